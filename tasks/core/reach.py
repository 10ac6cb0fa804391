"""Whether a problem is within reach, by a count that is known before it runs.

Every threshold of a warning is here. None forecasts a time, stops a run or enters a result.
"""

import math
from dataclasses import dataclass

# The degrees whose sweeps have been run to their end. The next on either side has 10^20 candidates.
SWEPT = range(-10, 16)
# Of a search for spectra: a hundred times those of the sweep of degree 13, which takes hours.
MOST_CANDIDATES = 1e18
# These two are formed one by one in Python, where the sieve strikes out candidates in bulk. A
# partial sum costs some twenty times as much as a candidate for the first of only two terms.
MOST_PARTIAL_SUMS = 1e9
MOST_UNSIEVED = 2e10
# The eigenvalues at n Darboux points are the roots of one resultant, whose cost grows like n^6. An
# irrational coefficient is one more unknown in it.
MOST_POINTS = 250
MOST_POINTS_IF_IRRATIONAL = 70
# In settling. The search for an integral grows like the sixth power of its degree in the momenta,
# and so do the variational equations with their order. Both are far above the defaults, 10 and 7.
MOST_MOMENTA = 75
MOST_ORDER = 18
# Of a determinant of Lagutinski's, whose coefficients have thousands of digits by then.
MOST_TERMS = 1e6
# Each balance is examined, and none in less than a millisecond or so.
MOST_BALANCES = 1e7
# In an ansatz for an integral. The method of series solves a dense system with so many unknowns.
MOST_MONOMIALS_BY_SERIES = 10_000


@dataclass(frozen=True)
class Reach:
    """What a count has to say. With nothing to say, a question returns None instead."""

    beyond: bool  # whether it passes one of the thresholds
    cause: str = ""  # what is too large, with its size: one or two plain sentences
    advice: str = ""  # what to do instead, with the option or command to type
    candidates: float | None = None  # the size of a search for spectra, if there is one


def roughly(size: float) -> str:
    """A size as an estimate knows it: "4,200" or "10^19"."""
    return f"{int(float(f'{size:.2g}')):,}" if size < 1e7 else f"10^{math.log10(size):.0f}"
