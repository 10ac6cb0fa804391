import os

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from darboux.tasks.algebra import msolve, points, primes, programs, singular
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import graded_ring, product, read
from darboux.tasks.errors import EngineError

both_engines = pytest.mark.parametrize("engine", [singular, msolve], ids=["Singular", "msolve"])


def ideal(variables, *generators):
    names = variables.split()
    return Ideal.of(names, (read(text, graded_ring(*names)) for text in generators))


def cyclic(n):
    ring = graded_ring(*(f"x{j}" for j in range(n)))
    xs = ring.gens() * 2
    sums = [
        sum((product(xs[i : i + d], ring) for i in range(n)), ring.constant(0)) for d in range(1, n)
    ]
    return Ideal.of(ring.names(), [*sums, product(xs[:n], ring) - 1])


@both_engines
def test_a_fraction_is_not_misread(engine):
    (point,) = points.solve(engine.groebner(ideal("x y", "x/2 - y", "y - 3")))
    assert point.coordinates() == {"x": 6, "y": 3}


@both_engines
@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("2*x + 3*y - x", "x + 3*y"),
        ("x*x - y", "x^2 - y"),
        ("(x + y)*(x - y)", "x^2 - y^2"),
        (f"{2**70 + 1}*x - y", f"{2**70 + 1}*x - y"),
    ],
)
def test_a_polynomial_means_what_it_says(engine, written, meant):
    assert engine.groebner(ideal("x y", written)) == ideal("x y", meant)


@both_engines
def test_a_zero_generator_changes_nothing(engine):
    assert engine.groebner(ideal("x y", "0", "y - 1", "x - x", "x^2 - 2")) == ideal(
        "x y", "y - 1", "x^2 - 2"
    )
    assert engine.groebner(ideal("x y", "0")) == ideal("x y")


@both_engines
def test_elimination_gives_the_implicit_equation(engine):
    graph = ideal("x y z w a b c d", "x - a*c", "y - a*c*d", "z - a*c^2 - b", "w - a*c^2*d - b*d")
    assert engine.groebner(graph, "a b c d".split()) == ideal("x y z w", "y*z - x*w")


@both_engines
def test_no_solution_and_every_solution_differ(engine):
    assert engine.groebner(ideal("x y", "x - y", "x - y + 1")).is_unit
    assert engine.groebner(ideal("x y", "x - y"), ["x"]) == ideal("y")
    assert engine.groebner(ideal("x", "x", "x - 1"), ["x"]).is_unit
    assert engine.groebner(ideal("x", "x^2 + 1"), ["x"]) == ideal("")


@both_engines
def test_names_that_an_engine_reserves_are_harmless(engine):
    system = ideal("quit system ring", "quit - 2*system", "ring - 1")
    assert engine.groebner(system) == ideal("quit system ring", "ring - 1", "quit - 2*system")


def test_an_undeclared_variable_is_refused():
    with pytest.raises(ValueError, match="lacks"):
        Ideal.of(["x"], [read("x + y", graded_ring("x", "y"))])


def test_an_error_among_singulars_results_is_an_error():
    with pytest.raises(EngineError, match="reported an error"):
        singular.run_script('print("@1"); no_such_procedure(2); print("@2");')
    assert singular.run_script('int n=1; int n=2; print("// notice"); print("@"+string(n));') == [
        "2"
    ]


def test_a_script_that_ends_early_is_an_error():
    with pytest.raises(EngineError, match="before the end"):
        singular.run_script('print("@1"); quit;')


def test_a_setting_chooses_the_program(monkeypatch, tmp_path):
    (own := tmp_path / "msolve").write_text("#!/bin/sh\necho nonsense\n")
    own.chmod(0o755)
    monkeypatch.setenv("DARBOUX_MSOLVE", os.fspath(own))
    with pytest.raises(EngineError, match="printed no basis"):
        msolve.groebner(ideal("x", "x - 1"))
    monkeypatch.setenv("DARBOUX_MSOLVE", os.fspath(tmp_path / "missing"))
    with pytest.raises(EngineError, match="DARBOUX_MSOLVE"):
        programs.locate("msolve")


def test_an_engine_is_stopped_at_its_budget():
    with pytest.raises(programs.OverBudget), programs.capped(0.1):
        singular.groebner(cyclic(8))


def test_a_modular_result_is_labelled_and_never_serves_a_proof():
    modular, exact = Engines(budget=0), Engines(budget=0, proof=True)
    assert modular.groebner(cyclic(5)) == exact.groebner(cyclic(5))
    assert modular.used_msolve and modular.provenance()["seed"] == msolve.SEED
    assert not exact.used_msolve and "msolve" not in exact.provenance()


monomials = st.sampled_from(["1", "x", "y", "z", "x*y", "y*z", "x^2", "z^2"])
factors = st.lists(st.tuples(st.integers(-3, 3), monomials), min_size=1, max_size=3).map(
    lambda terms: "(" + "+".join(f"({c})*{m}" for c, m in terms) + ")"
)
systems = st.lists(st.lists(factors, min_size=1, max_size=2).map("*".join), min_size=1, max_size=3)


@settings(max_examples=40)
@given(systems, st.sampled_from([(), ("x",)]))
def test_the_engines_and_the_factorised_basis_agree(generators, eliminate):
    system = ideal("x y z", *generators)
    basis, pieces = singular.groebner(system, eliminate), singular.pieces(system, eliminate)
    assert msolve.groebner(system, eliminate) == basis
    assert primes.has_components(basis, pieces) if pieces else basis.is_unit


@pytest.mark.parametrize("factor", [1, 32003])
def test_a_basis_over_the_parameters_keeps_generators_that_agree_at_one_value(factor):
    found = singular.lex_basis_over(ideal("x y a", f"x + {factor}*a*y", "x + y"), ["x", "y"], ["a"])
    assert sorted(map(str, found)) == ["x", "y"]


def test_the_zero_ideal_is_its_own_piece():
    assert singular.pieces(ideal("x y"), ["x"]) == [ideal("y")]


def test_a_session_answers_as_a_fresh_singular_does_and_survives_an_error():
    x, y = graded_ring("x", "y").gens()
    ideal = Ideal.of(["x", "y"], [x * y * (x - 1), y * (y**2 - 2)])

    def answers():
        return singular.proposed_primes(ideal, "minAssGTZ"), singular.pieces(ideal, ["x"])

    fresh = answers()
    with singular.session():
        singular.run_script("int kept=1;option(prot);")
        with pytest.raises(EngineError, match="reported an error"):
            singular.run_script("print(kept+1);")
        assert answers() == fresh
        with pytest.raises(EngineError, match="stopped before the end"):
            singular.run_script("quit;")
