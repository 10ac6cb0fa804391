import functools
import json
from fractions import Fraction

import pytest
import sympy as sp
from flint import fmpq_poly

import darboux
from darboux.tasks.errors import InputError
from darboux.tasks.methods.classify.degrees import members
from darboux.tasks.methods.classify.degrees.branches import LeastEigenvalue, branches, ends
from darboux.tasks.methods.classify.degrees.candidates import by_short_cut, by_triangular_system
from darboux.tasks.methods.classify.degrees.cases import SweepCase
from darboux.tasks.methods.classify.degrees.deciding import cases_of, classify_degree

from support import mathematics as m

x, y, s = m.x, m.y, sp.Symbol("s")
classified = functools.cache(classify_degree)


def on_line(potential):
    return sp.expand(potential.subs(x, 1))


@pytest.mark.parametrize("k", [3, 4, 5, 6, 7, -3, -4, -5, -6])
def test_every_solution_of_the_relation_has_its_least_eigenvalue_in_a_branch(k):
    powers = {branch.eigenvalue: branch.isotropic_power for branch in branches(k)}
    seen = set()
    for k0, kinf in ends(k):
        for count in range(1, min(abs(kinf - k0) // 2, 4) + 1):
            for spectrum in m.plain_search(k, count, (Fraction(1, k0) - Fraction(1, kinf)) / 2):
                assert powers[spectrum[0]] <= max(abs(k + k0), abs(k - kinf)) // 2
                seen.add(spectrum[0])
    assert 0 in seen


@pytest.mark.parametrize("k", [6, 7, 16, 33])
def test_a_high_degree_has_four_branches(k):
    assert [b.eigenvalue for b in branches(k)] == [0, Fraction(k - 1, 2), k, k * (k - 1)]
    assert [b.eigenvalue for b in branches(-k)] == [-k, Fraction(-k - 1, 2), 0, k * (k - 2)]


@pytest.mark.parametrize("k", [5, 6, 7, 8, 13, 16, 41, 100])
def test_a_polynomial_is_integrable_only_if_it_separates_or_is_a_known_monomial(k):
    parabolic = m.parabolic(k).subs({x: y, y: x}, simultaneous=True) / 2**k
    limit = (x + sp.I * y) ** (k - 1) * (x - (k - 1) * sp.I * y)
    central = [(x**2 + y**2) ** (k // 2)] if k % 2 == 0 else []
    exponents = [5, 6, 7] if k == 7 else [k - 1, k]
    monomials = [(x + sp.I * y) ** a * (x - sp.I * y) ** (k - a) for a in exponents]
    expected = [x**k + s * y**k, parabolic, *central, limit, *monomials]
    assert [sp.sympify(case.potential) for case in classified(k)] == expected
    assert {case.verdict for case in classified(k)} == {"integrable"}
    assert classified(k)[0].spectrum == (0, 0, *[k * (k - 1)] * (k - 2))
    assert classified(k)[1].spectrum == (Fraction(k - 1, 2), *[k * (k + 2)] * (k - 1))


@pytest.mark.parametrize("k", [-3, -4, -5, -6, -7, -12, -41, -100])
def test_an_inverse_is_integrable_only_if_a_momentum_is_conserved(k):
    central = [(x**2 + y**2) ** (k // 2)] if k % 2 == 0 else []
    expected = [*central, x**k, (x + sp.I * y) ** k]
    assert [sp.sympify(case.potential) for case in classified(k)] == expected
    assert {case.verdict for case in classified(k)} == {"integrable"}


def test_the_cubics_and_quartics_with_a_quartic_integral_are_those_of_the_literature():
    cases = [case for k in (3, 4) for case in classified(k) if "degree 4" in case.reason]
    found = {on_line(sp.sympify(case.potential)) for case in cases}
    cubic = 1 + y**2 / 2 + sp.sqrt(-3) * y**3 / 18
    assert found == {1 + 3 * y**2 / 16, cubic, 1 + 3 * y**2 / 4 + y**4 / 8}


@pytest.mark.parametrize("k", [3, 4, 7, 16, -4, -7])
def test_each_printed_integral_commutes_with_its_printed_potential(k):
    for case in classified(k):
        m.assert_second_integral(sp.sympify(case.potential), sp.sympify(case.integral), s=5)


@pytest.mark.parametrize("k", [5, 6, 7, -5])
def test_the_short_cut_and_the_triangular_system_agree(k):
    for branch in branches(k):
        if (short := by_short_cut(branch)) is None:
            continue
        long = by_triangular_system(branch, 8 if k > 0 else -2 * k)
        if any(member.parameters for member in short.members):
            (curve,) = long.unsolved
            assert sorted(map(str, curve.generators)) == [f"c{n}" for n in range(3, k)]
        else:
            assert not long.unsolved
            assert cases_of(branch, long) == cases_of(branch, short)


@pytest.mark.parametrize("k", [*range(3, 13), *range(-9, -2)])
def test_the_integrable_potentials_are_those_of_sweep_and_settle(k, shared):
    (problem,) = darboux.settle(darboux.sweep(k, **shared).id, **shared).problems
    assert "open" not in {stratum.verdict for stratum in problem.strata}
    integrable = [t for t in problem.strata if t.verdict == "integrable" and t.k0 is not None]
    cases = darboux.classify(sweep=k, **shared).cases
    assert {case.verdict for case in cases} == {"integrable"}
    # The monomial r^k·z^k0 is a multiple of z^k0 on the unit circle.
    monomials = [case.potential for case in cases if case.spectrum in ((), (k,))]
    exponents = [sp.cancel(m.polar(v)).as_coeff_exponent(m.z)[1] for v in monomials]
    assert sorted(map(abs, exponents)) == sorted(
        {abs(t.k0) for t in integrable if not t.multiplicities}
    )
    swept = {t.spectrum for t in integrable if t.spectrum}
    ours = {tuple(Fraction(str(e)) for e in case.spectrum) for case in cases} - {(), (k,)}
    if k > 0:
        # In a sweep, x^k + s·y^k has strata of their own at s = 0 and where x + iy divides it.
        symbol = fmpq_poly([0, 1])
        row = [symbol**0, *[0 * symbol] * (k - 1), symbol]
        for factor, _ in (symbol * (symbol**2 - (-1) ** k)).factor()[1]:
            ours.add(members.spectrum(members.at_root(k, row, factor)))
    assert {tuple(map(Fraction, map(str, spectrum))) for spectrum in swept} - {(k,)} == ours


def test_what_a_low_order_leaves_is_an_open_case_that_says_why():
    branch = LeastEigenvalue(4, Fraction(3, 2))
    (case,) = cases_of(branch, by_triangular_system(branch, 3))
    assert (case.verdict, case.free, case.integral) == ("open", ("c3", "c4"), None)
    assert case.reason.endswith("up to the order 2 do not rule it out where c3 = 0")
    branch = LeastEigenvalue(-3, Fraction(-2), 1)
    (case,) = cases_of(branch, by_triangular_system(branch, 4))
    assert (case.verdict, case.spectrum) == ("open", (-2,))
    assert "no integral was found up to degree 6" in case.reason


def test_branches_and_cases_travel_as_json():
    for kind, values in ((LeastEigenvalue, branches(-7)), (SweepCase, classified(3))):
        assert [kind.from_json(json.loads(json.dumps(v.to_json()))) for v in values] == values


@pytest.mark.parametrize("k", [-2, -1, 0, 1, 2])
def test_a_low_degree_is_refused(k):
    with pytest.raises(InputError, match="at least 3 or at most -3"):
        classify_degree(k)
