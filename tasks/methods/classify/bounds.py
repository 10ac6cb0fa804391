"""How far `classify` and `check` search by default, if a potential is not homogeneous."""

GENERAL_MOMENTA = 6  # the degree of an integral in the momenta
GENERAL_ORDER = 11  # of the variational equations
