"""Complex values of exact objects. Coefficients cancel heavily, so they are formed in balls."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from flint import acb, fmpq_poly

from darboux.tasks.algebra.polynomials import Poly, coefficients
from darboux.tasks.algebra.radicals import approximate


def precision_for(formulas: Iterable[str]) -> int:
    return 200 + min(sum(map(len, formulas)), 20_000)


def exact_roots(p: fmpq_poly) -> list[acb]:
    """The real ones first."""
    isolated: Any = p.complex_roots()
    return [root for root, _ in isolated]


def roots(p: Poly, name: str, values: Mapping[str, acb]) -> list[complex]:
    row = [approximate(c, dict(values)) for c in coefficients(p, name)]
    if len(row) < 2:
        return []
    return [complex(root) for root in np.roots([complex(c / row[-1]) for c in reversed(row)])]
