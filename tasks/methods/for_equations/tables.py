"""Sets of parameters and algebraic numbers, as rows and as lists for exports."""

from collections.abc import Iterable, Iterator, Sequence

from darboux.tasks.core.data import Formula
from darboux.tasks.core.rows import CaseRow, IntegralRow, Listed
from darboux.tasks.dynamics.notation import AlgebraicNumber, ParameterSet

# The verdicts of every search for integrals.
FOUND, NONE_WITHIN_BOUND, NO_RATIONAL_INTEGRAL = (
    "integral found",
    "none within the bound",
    "no rational integral",
)


def case_rows(verdict: str, cases: Iterable[ParameterSet]) -> Iterator[CaseRow]:
    return (CaseRow(n, verdict, case.dimension, case.ideal) for n, case in enumerate(cases))


def integral_rows(
    general: Sequence[Formula], *of_cases: Sequence[Formula]
) -> Iterator[IntegralRow]:
    """The integrals of case 0 have the numbers from 100 on, those of case 1 from 200, and so on."""
    for hundred, integrals in enumerate((general, *of_cases)):
        yield from (IntegralRow(n, formula) for n, formula in enumerate(integrals, 100 * hundred))


def component_objects(
    name: str, title: str, components: Iterable[ParameterSet]
) -> Iterator[Listed]:
    for number, component in enumerate(components, 1):
        yield Listed(f"{name}_{number}", f"{title}, component {number}", component.ideal)


def algebraic_objects(
    name: str, title: str, numbers: Iterable[AlgebraicNumber]
) -> Iterator[Listed]:
    for position, number in enumerate(numbers, 1):
        words = f"{title}: the minimal polynomial of {number.symbol}"
        yield Listed(f"{name}_minimal_polynomial_{position}", words, [number.minimal_polynomial])
