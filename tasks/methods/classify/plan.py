"""The plan of `classify`. It chooses a route, and turns the members that it finds into cases.

A homogeneous rational potential in the plane takes one of the `homogeneous_routes`. Any other takes
the descent of `hamiltonians`, which uses those routes for its extreme parts.
"""

from darboux.tasks.core.data import Stored
from darboux.tasks.core.plans import Inquiry
from darboux.tasks.dynamics.potentials import Potential
from darboux.tasks.methods.classify import case_lists
from darboux.tasks.methods.classify.answers import Case, Classification
from darboux.tasks.methods.classify.homogeneous_routes import BY_SWEEP, by_check, ruled_sets, sweep
from darboux.tasks.methods.classify.questions import ClassifyQuestion


async def classify(question: ClassifyQuestion, inquiry: Inquiry) -> Classification | None:
    """While a job has no result there is no answer, since a list of cases could lack one."""
    inquiry.tree.label = question.subject[:200]
    if question.general is not None:
        answer = await case_lists.of_potential(question, inquiry)
    elif question.lower_terms:
        swept = await sweep(question.degree, inquiry)
        answer = await case_lists.of_degree(question, swept, inquiry)
    elif question.potential is None:
        swept = await sweep(question.degree, inquiry)
        answer = Classification.of(list(map(Case.of_sweep, swept)), BY_SWEEP)
    else:
        answer = await _family(question, question.potential, inquiry)
    return None if inquiry.undecided else answer


async def _family(
    question: ClassifyQuestion, potential: Stored[Potential], inquiry: Inquiry
) -> Classification:
    bounds = question.search_bounds
    sets, reason = await ruled_sets(potential, bounds, inquiry)
    if sets is None:
        typed = (question.coordinates, question.subject)
        return await by_check(*typed, potential.value, bounds, inquiry)
    cases = await case_lists.of_homogeneous(question, potential, sets, inquiry)
    return Classification.of(cases, reason)
