"""Never a wrong theorem: no integrable system is ruled out, and no family loses such a member."""

import pytest
import sympy as sp

from support import integrable
from support.classifications import faults_of_classification
from support.hamiltonians import DEGENERATE
from support.integrable import (
    calogero,
    liouville,
    magnetic,
    revolution,
    rotating,
    separated,
    sporadic,
    staeckel,
    toda,
)
from support.judging import are_integrals, is_kept, wrong_integrals
from support.questions import question
from support.systems import solved_here, walked


def seeded(seeds):
    """The seeds of each kind are among the quicker ones."""
    pairs = [(kind, seed) for kind, own in seeds.items() for seed in own]
    return pytest.mark.parametrize(("kind", "seed"), pairs)


def has_its_integrals(planted, member=None):
    q, p = (list(map(str, names[: planted.freedom])) for names in (integrable.Q, integrable.P))
    return are_integrals(planted.energy, planted.integrals, q, p, member)


@seeded(
    {
        liouville: [2],
        revolution: [1, 2],
        toda: [1],
        magnetic: [1, 2],
        rotating: [1, 2],
        calogero: [1],
        separated: [2],
        sporadic: [0, 3, 5],
    }
)
def test_no_obstruction_is_found(kind, seed):
    """With no search for integrals, nothing shields a system from the obstructions."""
    planted = integrable.system(kind, seed)
    assert has_its_integrals(planted)
    assert is_kept(solved_here(question("classify", planted.text, momenta=0, order=5)), {})


@seeded(
    {staeckel: [2]} | {k: [1, 2] for k in (liouville, revolution, magnetic, rotating, separated)}
)
def test_the_integrals_are_found(kind, seed):
    planted = integrable.system(kind, seed)
    found = walked(question("classify", planted.text))
    assert has_its_integrals(planted)
    assert [case.verdict for case in found.answer.cases] == ["integrable"]
    assert not wrong_integrals(planted.text, found.to_json())
    assert not faults_of_classification(found.question, found.answer)


@seeded({liouville: [0], revolution: [1], magnetic: [0, 1], separated: [0], sporadic: [0, 1]})
def test_a_perturbed_system_keeps_its_unperturbed_members(kind, seed):
    planted, members = integrable.family(kind, seed)
    answer = solved_here(question("classify", planted.text, momenta=2, order=5))
    for member in members:
        if not planted.energy.xreplace(member).has(sp.zoo, sp.nan):
            values = {str(symbol): value for symbol, value in member.items()}
            assert is_kept(answer, values), values


@pytest.mark.parametrize(("energy", "members"), DEGENERATE.items())
def test_a_family_keeps_the_members_at_which_it_degenerates(energy, members):
    answer = solved_here(question("classify", f"H = {energy}", momenta=2, order=5))
    values = [dict(zip("ab", member.split(), strict=False)) for member in members]
    assert [member for member in values if not is_kept(answer, member)] == []
