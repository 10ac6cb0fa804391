"""Sets of parameters and algebraic numbers, as rows and as lists for exports."""

from collections.abc import Iterable, Iterator

from darboux.tasks.core.rows import CaseRow, Listed
from darboux.tasks.dynamics.notation import AlgebraicNumber, ParameterSet

# The verdicts of every search for integrals.
FOUND, NONE_WITHIN_BOUND, NO_RATIONAL_INTEGRAL = (
    "integral found",
    "none within the bound",
    "no rational integral",
)


def case_rows(verdict: str, cases: Iterable[ParameterSet]) -> Iterator[CaseRow]:
    return (CaseRow(n, verdict, case.dimension, case.ideal) for n, case in enumerate(cases))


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
