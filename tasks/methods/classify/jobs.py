"""The jobs of `classify`."""

from darboux.tasks.methods.classify.hamiltonians.across_planes import seek_planes
from darboux.tasks.methods.classify.hamiltonians.along_planes import seek_formal_integrals
from darboux.tasks.methods.classify.hamiltonians.higher_orders import seek_normal_form
from darboux.tasks.methods.classify.hamiltonians.infinite_masses import find_infinite_masses
from darboux.tasks.methods.classify.hamiltonians.jobs import GENERAL_KINDS
from darboux.tasks.methods.classify.hamiltonians.low_degrees import bound_degree
from darboux.tasks.methods.classify.hamiltonians.monodromy import seek_loops
from darboux.tasks.methods.classify.hamiltonians.polynomials import POLYNOMIAL_KINDS
from darboux.tasks.methods.classify.hamiltonians.simpler import find_equivalent, find_limits
from darboux.tasks.methods.classify.hamiltonians.special_members import seek_special
from darboux.tasks.methods.classify.homogeneous_jobs import HOMOGENEOUS_KINDS

KINDS = (
    *HOMOGENEOUS_KINDS,
    *GENERAL_KINDS,
    find_infinite_masses,
    seek_special,
    *POLYNOMIAL_KINDS,
    seek_planes,
    bound_degree,
    seek_loops,
    find_equivalent,
    find_limits,
    seek_normal_form,
    seek_formal_integrals,
)
