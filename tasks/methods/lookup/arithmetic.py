"""Whether given values of the parameters can meet the arithmetic conditions of an open case."""

import re
from collections.abc import Mapping

from darboux.tasks.algebra.polynomials import numbered, to_univariate, used_variables
from darboux.tasks.core.data import Formula
from darboux.tasks.language.written import read_back
from darboux.tasks.methods.classify.answers import Case


def is_excluded(case: Case, values: Mapping[str, Formula]) -> bool:
    """True proves that this member of the case is not integrable. `values` has every parameter."""
    return bool(case.only_if) and all(
        any(_has_no_solution(equation, entry.integers, values) for equation in entry.equations)
        for entry in case.only_if or ()
    )


def _has_no_solution(equation: Formula, integers: list[str], values: Mapping[str, Formula]) -> bool:
    """Only a number, or a polynomial over Q in one of the integers, is examined."""
    text = re.sub(r"\w+", lambda n: f"({values[n[0]]})" if n[0] in values else n[0], equation)
    own = numbered("j", len(integers))
    _, (value,) = read_back([text], integers, own)
    unknowns = used_variables(p := value.numerator)
    if not set(unknowns) & set(own):
        return not p.is_zero()
    return len(unknowns) == 1 and all(r.q != 1 for r, _ in to_univariate(p, unknowns[0]).roots())
