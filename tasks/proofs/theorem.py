"""The statement of a theorem, with its hypotheses and its cases."""

from collections.abc import Iterator

from darboux.tasks.algebra import formulas
from darboux.tasks.checker import certificate as c
from darboux.tasks.core.blocks import Block, Equation, Listing, Math, Paragraph, Text, vanishing
from darboux.tasks.proofs.sentences import listed, own, point, said, symbols


def statement(problem: c.CertifiedProblem) -> Iterator[Block]:
    yield Paragraph([*_subject(problem), *_members(problem)])
    yield Paragraph(_meaning(problem))
    good = "solvable" if problem.equation else "integrable"
    if not problem.cases:
        claim = f"Then it is not {good}{' for any member' * bool(problem.parameters)}."
    elif any(case.verdict in ("open", "left out") for case in problem.cases):
        claim = f"Then it is not {good} outside these cases, and is in each that has no remark."
    elif not (problem.sweep or problem.cases[0].ideal):
        claim = f"Then it is {good}{' for all members' * bool(problem.parameters)}."
    else:
        claim = f"Then it is {good} exactly in these cases."
    further = (
        " Where it is not, it has no such integrals that are meromorphic near the orbits either."
    )
    yield Paragraph(claim + further * problem.meromorphic)
    for number, case in enumerate(problem.cases, 1):
        yield _case(number, case)


def _subject(problem: c.CertifiedProblem) -> list[Text]:
    if sweep := problem.sweep:
        numbers = "real" if sweep.real else "complex"
        what = "the inverse of " * (sweep.degree < 0) + f"a {numbers} "
        what += (
            "homogeneous " * (not sweep.lower_terms) + f"polynomial of degree {abs(sweep.degree)}"
        )
        motions = "translation, " * sweep.lower_terms + "rotation, reflection and factor"
        return [
            said("Let $H = (px**2 + py**2)/2 + V$, where $V$ is {} in $x$ and $y$.", what),
            f" A case stands for all that a {numbers} {motions} make of it",
            ", plus a constant" * sweep.lower_terms + f". Its symbols take all {numbers} values.",
        ]
    if problem.equation:
        return said(
            "Consider {}, in the variable ${}$.", _equation(problem.equation), *problem.variables
        )
    names = symbols(problem.variables), symbols(problem.momenta)
    return said(
        "Let $H = {}$, with the coordinates {} and the momenta {}.",
        str(problem.hamiltonian),
        *names,
    )


def _members(problem: c.CertifiedProblem) -> list[Text]:
    words = [" A member is any complex value of ", symbols(problem.parameters)]
    return [words, " at which that is defined."] if problem.parameters else []


def _meaning(problem: c.CertifiedProblem) -> Text:
    if problem.equation:
        return (
            "Call it solvable if it has a Liouvillian solution other than zero: one that is built "
            "by algebraic functions, integrals and exponentials."
        )
    others = len(problem.variables) - 1
    count = f"{others} further first integrals that commute, and are"
    count = "a further first integral that is" if others == 1 else count
    has_exponentials = any(
        f"{f}(" in str(problem.hamiltonian) for f in ("exp", "sin", "cos", "tan", "h")
    )
    kinds = "the coordinates, the momenta, and its exponentials, sines and cosines"
    kinds = kinds if has_exponentials else "the coordinates and the momenta"
    return said(
        "Call $H$ integrable if it has {} independent of $H$ and algebraic in {}.", count, kinds
    )


def _equation(equation: c.Linear) -> Text:
    def side(coefficients: list[str], terms: tuple[str, ...]) -> str:
        pairs = zip(coefficients, terms, strict=True)
        return formulas.signed_sum(formulas.product(a, [own(y)]) for a, y in pairs if a != "0")

    given = equation.coefficients
    if equation.form == "system":
        sides = (side(given[j : j + 2], ("y1", "y2")) for j in (0, 2))
        return said("$y1' = {}$ and $y2' = {}$", *sides)
    if equation.form == "riccati":
        return said("$y' = {}$", side(given, ("", "y", "y**2")))
    return Equation(side(given, ("y''", "y'", "y")), "0")


def _case(number: int, case: c.ClaimedCase) -> Block:
    members: list[Text] = [
        *[said("$V = {}$", case.potential or "")] * bool(case.potential),
        *map(vanishing, case.ideal),
    ]
    remark = f" ({case.verdict})" * (case.verdict in ("open", "left out"))
    words: list[Text] = [
        f"Case {number}{remark}: ",
        listed(members) if members else "all members",
        ".",
    ]
    if len(case.integrals) == 1:
        words += said(" The integral is $J = {}$.", *case.integrals)
    elif case.integrals:
        integrals = (Equation(own(f"J{j}"), f) for j, f in enumerate(case.integrals, 1))
        words += [" The integrals are ", listed(integrals), "."]
    if case.solutions:
        solutions = listed(Math(s[0]) if len(s) == 1 else point(s) for s in case.solutions)
        roots = [said(", where ${}$ is a root of ${}$", *pair) for pair in case.algebraic.items()]
        words += [" It is solved by ", solutions, roots, "."]
    if not case.only_if:
        return Paragraph(words)
    caption = " A member of it that lies in no other case must meet one of these conditions:"
    return Listing([words, caption], list(map(_condition, case.only_if)), numbered=True)


def _condition(way: c.IntegerCondition) -> Text:
    integers: list[Text] = [
        Equation(j, "0", "≥") if j in way.nonnegative else Math(j) for j in way.integers
    ]
    some = ", for some integers " if len(integers) > 1 else ", for an integer " * len(integers)
    return [listed(map(vanishing, way.equations)), some, listed(integers), "."]
