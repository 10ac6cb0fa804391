"""The one job for a Jacobi equation. Its result is the answer."""

from flint import fmpq

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.formulas import collected, quotient_formula
from darboux.tasks.core.data import Data, Formula, Shown, Stored
from darboux.tasks.core.jobs import kind
from darboux.tasks.dynamics.notation import Notation
from darboux.tasks.dynamics.system import System
from darboux.tasks.methods.jacobi.solutions import EIGENVALUE, Factors, solve


class JacobiJob(Data, frozen=True):
    """The canonical vector field, with the user's names."""

    system: Stored[System]
    variables: list[str]
    generator: str | None


class JacobiAnswer(Shown, frozen=True):
    """All irreducible algebraic solutions. docs/jacobi.md explains each key."""

    characteristic_polynomial: Formula
    eigenvalue_symbol: Formula
    jordan_type: str
    saturated: bool  # whether P, Q and R have no common factor
    linear: list[Formula]  # each is a line, or the product of conjugate lines
    pencil: list[Formula] | None  # every combination of these two is a solution


@kind("jacobi", version=2)
def solve_jacobi(asked: JacobiJob, engines: Engines) -> JacobiAnswer:
    """All algebraic solutions of the equation, as formulas in the user's names."""
    triple = asked.system.value
    notation = Notation(triple.field, asked.variables, ())
    if asked.generator:
        notation.fresh(asked.generator, triple.field.names[0])
    symbol, found = notation.fresh("t", EIGENVALUE), solve(triple)

    def written(factors: Factors) -> str:
        return quotient_formula(fmpq(1), [(notation.polynomial(p), e) for p, e in factors])

    return JacobiAnswer(
        characteristic_polynomial=collected(found.characteristic, 1, notation.names),
        eigenvalue_symbol=symbol,
        jordan_type=str(found.jordan_type),
        saturated=found.is_saturated,
        linear=[notation.polynomial(p) for p in found.linear],
        pencil=list(map(written, found.pencil)) if found.pencil else None,
    )


KINDS = (solve_jacobi,)
