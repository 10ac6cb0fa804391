"""The searches' names for the ring of functions."""

from darboux.tasks.dynamics.poisson import Derivation, Graded
from darboux.tasks.dynamics.poisson import PoissonAlgebra as FunctionAlgebra
from darboux.tasks.dynamics.ring import Orders, OverPoles, common_orders

__all__ = ["Derivation", "FunctionAlgebra", "Graded", "Orders", "OverPoles", "common_orders"]
