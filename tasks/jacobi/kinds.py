"""The job for a Jacobi equation: JSON in, JSON out."""

from flint import fmpq

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.formulas import collected, quotient_formula
from darboux.tasks.jacobi.solutions import EIGENVALUE, Factors, solve
from darboux.tasks.jobs import Json, Kind
from darboux.tasks.systems.notation import Notation
from darboux.tasks.systems.system import System


def _jacobi(arguments: Json, engines: Engines) -> Json:
    triple = System.from_json(arguments["system"])
    notation = Notation(triple.field, arguments["variables"], ())
    if arguments["generator"]:
        notation.fresh(arguments["generator"], triple.field.names[0])
    symbol = notation.fresh("t", EIGENVALUE)
    found = solve(triple)

    def written(factors: Factors) -> str:
        return quotient_formula(fmpq(1), [(notation.polynomial(p), e) for p, e in factors])

    return {
        "characteristic_polynomial": collected(found.characteristic, 1, notation.names),
        "eigenvalue_symbol": symbol,
        "jordan_type": str(found.jordan_type),
        "saturated": found.is_saturated,
        "linear": [notation.polynomial(p) for p in found.linear],
        "pencil": found.pencil and [written(side) for side in found.pencil],
    }


JACOBI = Kind("jacobi", 1, _jacobi)

ALL = (JACOBI,)
