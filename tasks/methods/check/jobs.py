"""`check` has no jobs of its own: it uses those of `homogeneous` and `classify`."""

KINDS = ()
