"""What to try when a search for polynomial or rational integrals finds none."""

from collections.abc import Iterator

from darboux.tasks.core.blocks import NextStep
from darboux.tasks.methods.for_equations.questions import SystemQuestion

_LONGEST_LINE = 200


def try_invariants(question: SystemQuestion) -> Iterator[NextStep]:
    """The command `invariants` for the same system, unless that does not take it."""
    system = question.system.value
    if max(system.roots) > 1 or system.dimension > len(question.variables):
        return
    equations, options = list(question.equations), []
    if (clock := f"{question.independent}' = 1") in equations:
        equations.remove(clock)
        options.append(f"--independent {question.independent}")
    if question.parameters:
        options.append(f"--parameters {','.join(question.parameters)}")
    arguments = " ".join([*(f'"{e}"' for e in equations), *options]).replace("**", "^")
    yield NextStep(
        "For integrals with logarithms, exponentials or the time",
        f"invariants {arguments if len(arguments) <= _LONGEST_LINE else 'EQUATION…'}",
        takes_campaign=False,
    )
