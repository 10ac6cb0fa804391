"""Every kind of step is found, checked and written, with nothing left unchecked."""

import subprocess
from pathlib import Path

import msgspec
import pytest

from darboux.render import latex
from darboux.tasks.checker.certificate import CertifiedProblem
from darboux.tasks.proofs.verifying import Proof

from support.hamiltonians import ATWOOD, FAMILIES, INTEGRABLE, NOT_INTEGRABLE
from support.programs import require
from support.proofs import HENON_HEILES, SPRING, certified, checked

BIANCHI = (
    "H = (q1 p1 - q2 p2 - q3 p3)^2 - 4 q2 q3 p2 p3"
    " + (q1^2 + q2^2 + q3^2 - 2 q1 q2 - 2 q1 q3 - 2 q2 q3)/4"
)
POTENTIALS = {
    HENON_HEILES: {"spectrum", "eigenvalue", "normal form"},
    "(a x^2 + b y^2)/2 + c x^4/4 + d y^4/4 + e x^2 y^2/2": {"spectrum", "normal form"},
    "16 x^5 + 16 x^3 y^2 + 3 x y^4 + a x^3 + b x y^2 + c x^2 + d y^2": {"normal form"},
    "-1/sqrt(x^2 + m y^2)": {"spectrum"},
    "px^2/(2 m) + py^2/2 + (x^2 + y^2)^2": {"undefined"},
    "x^3 + a x y^2 + b y^3": {"spectrum"},  # whose steps need i
    "x^2 y^2 + y^2 z^2 + z^2 x^2": {"eigenvalue"},
    "(x^2 + y^2)^2 + (x + I y)^4": {"spectrum"},
    "x/y": {"spectrum"},
    "(2 x + 3 + 4 x^2 + 3 y^2)/y^(2/3)": {"case"},
    "-a/sqrt((x - c)^2 + y^2) - b/sqrt((x + c)^2 + y^2)": {"case"},
    BIANCHI: {"planes"},
}
SYSTEMS = [*NOT_INTEGRABLE, *INTEGRABLE[:3], *FAMILIES, ATWOOD]
EQUATIONS = [
    "y'' = x y",
    "y'' = exp(x) y",
    "v' = v^2 + x",
    "y'' = (1/x - 3/(16 x^2)) y",
    "y'' = (-3/(16 x^2) - 2/(9 (x - 1)^2) + 3/(16 x (x - 1))) y",
    "y'' = (x^2 - a) y",
    "x^2 y'' + x y' + (x^2 - n^2) y = 0",
    "y'' + (a + b cos(2 x)) y = 0",
]


def is_proved(problem):
    found = checked(problem)
    assert (found.faults, found.unchecked) == ([], [])
    return {step["witness"]["rule"] for step in problem["steps"]}


@pytest.mark.parametrize("potential", POTENTIALS)
def test_a_classification_is_proved(potential):
    assert is_proved(certified("classify", potential)) >= POTENTIALS[potential]


@pytest.mark.parametrize("system", SYSTEMS, ids=lambda system: system.name)
def test_a_named_system_is_proved(system):
    assert is_proved(certified("classify", system.text))


@pytest.mark.parametrize("k", ["3", "4"])
def test_the_real_cubics_and_quartics_are_proved(k):
    rules = is_proved(certified("classify", sweep=k, lower_terms=True, real=True))
    assert rules >= {"families", "like a case", "normal form", "spectrum"}


@pytest.mark.parametrize("k", ["3", "8", "-6"])
def test_a_homogeneous_sweep_is_proved(k):
    assert "like a case" in is_proved(certified("classify", sweep=k))


def test_a_sweep_beyond_the_checker_says_so_and_has_its_integrals_checked():
    found = checked(problem := certified("classify", sweep="16"))
    assert not found.faults and [name for name, _ in found.unchecked] == ["step 1"]
    problem["cases"][0]["integrals"][0] += " + x"
    assert [name for name, _ in checked(problem).faults] == ["case 1"]


@pytest.mark.parametrize("potential", ["x y^2", "x^3 + 3 x y^2/16", "x^2 + y^2 + x y^3"])
def test_a_verdict_of_check_is_proved(potential):
    assert is_proved(certified("check", potential))


@pytest.mark.parametrize("equation", EQUATIONS)
def test_solvability_is_proved_and_the_names_of_groups_are_not(equation):
    found = checked(certified("kovacic", equation))
    assert not found.faults and {name for name, _ in found.unchecked} <= {"the answer"}


def test_the_own_theorems_are_told_from_the_published_ones():
    assumed = checked(certified("classify", HENON_HEILES)).assumed
    quoted = {theorem.name: theorem.is_published for own in assumed.values() for theorem in own}
    assert (quoted["Morales-Ramis table"], quoted["Normal form"]) == (True, False)
    own = (t for step in assumed.values() for t in step if not t.is_published)
    root = Path(__file__).parents[2]
    assert all((root / theorem.source.split(",")[0]).is_file() for theorem in own)


def document_of(*problems):
    proofs = [Proof.of(msgspec.convert(problem, CertifiedProblem)) for problem in problems]
    return "".join(latex.proofs(None, proofs, []))


def pages(text):
    require("pdflatex")
    Path("proof.tex").write_text(text)
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "proof.tex"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-1500:]
    return int(done.stdout.split("proof.pdf (")[1].split()[0])


def test_henon_heiles_takes_three_pages_in_its_own_symbols():
    text = document_of(certified("classify", HENON_HEILES))
    assert pages(text) == 3
    words = " ".join(text.split())
    for phrase in ("Step 2: $C + 16 d = 0$", r"\lambda = 45", "$16 A - B = 0$ (case 4)", "Kimura"):
        assert phrase in words


def test_every_kind_of_step_compiles():
    problems = [certified("classify", text) for text in (*POTENTIALS, *(s.text for s in SYSTEMS))]
    problems += [certified("kovacic", equation) for equation in EQUATIONS]
    problems += [certified("classify", sweep="3", lower_terms=True, real=True)]
    assert pages(document_of(*problems, certified("classify", sweep="3"))) > len(problems)


def test_a_symbol_of_the_arguments_gives_way_to_the_users():
    text = document_of(certified("classify", "x^4 + k x^2 y^2 + y^4"))
    assert r"\tilde{k} = 4" in text and "$k = 4" not in text


def test_a_proof_with_a_gap_or_a_fault_says_so_before_its_theorem():
    gap, wrong = certified("classify", sweep="16"), certified("classify", SPRING)
    wrong["cases"][0]["integrals"] = ["p_r"]
    for problem, warning in ((gap, "INCOMPLETE"), (wrong, "THIS PROOF FAILS")):
        text = document_of(problem)
        assert text.index(warning) < text.index("Let $H")
