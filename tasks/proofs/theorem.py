"""A proof for a reader: the theorem, the kinds of argument, the steps, and what is quoted."""

from collections.abc import Iterator

from darboux.tasks.checker import certificate as c
from darboux.tasks.checker import sweeps
from darboux.tasks.checker.covers import ends
from darboux.tasks.checker.theorems import Quoted
from darboux.tasks.core.blocks import (
    Block,
    Details,
    Equation,
    Listing,
    Math,
    Paragraph,
    Section,
    Text,
    joined,
    vanishing,
)
from darboux.tasks.proofs.arguments import explanations
from darboux.tasks.proofs.narration import all_vanish, beside, listed, narrated, said
from darboux.tasks.proofs.verifying import Proof


def written_proof(proof: Proof) -> list[Section]:
    """With the steps one after another."""
    with beside(proof.problem):
        steps = (Section(_title(step), list(_step(proof, step))) for step in _steps(proof))
        return _sections(proof, list(steps))


def as_tree(proof: Proof) -> list[Block]:
    """With each step folded inside the first one that leads to it."""
    waiting = {step.name: step for step in _steps(proof)}

    def folded(step: c.ProofStep) -> Details:
        names = [end.step for leaf in step.leaves for end in ends(leaf.cover)]
        names += step.witness.steps if isinstance(step.witness, c.Families) else ()
        below = [waiting.pop(name) for name in list(waiting) if name in names]
        return Details(_title(step), [*_step(proof, step), *map(folded, below)])

    steps: list[Block] = []
    with beside(proof.problem):
        while waiting:
            steps.append(folded(waiting.pop(next(iter(waiting)))))
        sections = _sections(proof, steps)
    return [s if s.title == "Proof" else Details(s.title, s.blocks) for s in sections]


def _steps(proof: Proof) -> list[c.ProofStep]:
    return [step for step in proof.problem.steps if not isinstance(step.witness, c.IsCase)]


def _quoted(proof: Proof) -> list[Quoted]:
    theorems = {theorem for own in proof.checked.assumed.values() for theorem in own}
    return sorted(theorems, key=lambda theorem: (not theorem.is_published, theorem.name))


def _sections(proof: Proof, steps: list[Block]) -> list[Section]:
    found = [Section("Theorem", [*_status(proof), *_theorem(proof.problem)])]
    if kinds := list(explanations(proof.problem)):
        found.append(Section("The arguments that the steps use", kinds))
    found.append(Section("Proof", [*_of_cases(proof), *steps]))
    items: list[Block] = [
        Paragraph(
            f"[{n}] {theorem.name}. {theorem.statement} "
            + (
                f"{theorem.source}."
                if theorem.is_published
                else f"Darboux's own, and not refereed by a journal: {theorem.source}."
            )
        )
        for n, theorem in enumerate(_quoted(proof), 1)
    ]
    return found + [Section("Theorems that are quoted", items)] * bool(items)


def _status(proof: Proof) -> Iterator[Block]:
    """It stands before the theorem, so that nobody cites one that is not proved."""
    found = proof.checked
    if found.faults:
        yield Listing(
            "THIS PROOF FAILS. Do not cite the theorem:",
            [f"{name}: {fault}." for name, fault in found.faults],
        )
    if found.unchecked:
        caption = "This proof is NOT COMPLETE. It does not show:"
        yield Listing(caption, [f"({name}) {note}." for name, note in found.unchecked])


def _theorem(problem: c.CertifiedProblem) -> Iterator[Block]:
    names = listed([*map(Math, problem.parameters)])
    if sweep := problem.sweep:
        numbers = "real" if sweep.real else "complex"
        what = f"a {numbers}{' homogeneous' * (not sweep.lower_terms)} polynomial of degree {abs(sweep.degree)}"
        start = said(
            "Let $H = (px**2 + py**2)/2 + V$, where $V$ is {}{} in $x$ and $y$.",
            "the inverse of " * (sweep.degree < 0),
            what,
        )
        motions = "translation, rotation" if sweep.lower_terms else "rotation"
        start.append(
            f" Each case stands for all that a {numbers} {motions}, reflection and factor make of it{', plus a constant' * sweep.lower_terms}. Its symbols take all {numbers} values."
        )
    elif problem.equation:
        start = said(
            "Consider the equation {}, in the variable ${}$.",
            _equation(problem.equation),
            problem.variables[0],
        )
    else:
        start = said(
            "Let $H = {}$, with the coordinates {} and the momenta {}.",
            str(problem.hamiltonian),
            listed([*map(Math, problem.variables)]),
            listed([*map(Math, problem.momenta)]),
        )
    if problem.parameters:
        start += [" A member is any complex value of ", names, " at which that is defined."]
    yield Paragraph(start)
    good = "solvable" if problem.equation else "integrable"
    if problem.equation:
        yield Paragraph(
            "Call it solvable if it has a Liouvillian solution other than zero: one built by algebraic functions, integrals and exponentials."
        )
    else:
        others = len(problem.variables) - 1
        count = (
            "a further first integral that is"
            if others == 1
            else f"{others} further first integrals that commute, and are"
        )
        yield Paragraph(
            said(
                "Call $H$ integrable if it has {} independent of $H$ and algebraic in the coordinates, the momenta and any exponentials, sines and cosines in $H$.",
                count,
            )
        )
    is_open = any(case.verdict == "open" for case in problem.cases)
    if not problem.cases:
        claim = f"Then it is not {good}{' for any member' * bool(problem.parameters)}."
    elif is_open or any(case.verdict == "left out" for case in problem.cases):
        claim = f"Then it is {good} in each case below that is neither open nor left out, and is not {good} outside the cases."
    elif not (problem.sweep or problem.cases[0].ideal):
        claim = f"Then it is {good}{' for all members' * bool(problem.parameters)}."
    else:
        claim = f"Then it is {good} exactly in these cases."
    yield Paragraph(
        claim
        + " Where it is not, it has no meromorphic such integrals either." * problem.meromorphic
    )
    for number, case in enumerate(problem.cases, 1):
        yield from _case(number, case)


def _equation(equation: c.Linear) -> Text:
    if equation.form == "system":
        return said("$Y1' = {}*Y1 + {}*Y2$, $Y2' = {}*Y1 + {}*Y2$", *equation.coefficients)
    if equation.form == "riccati":
        return said("$Y' = {} + {}*Y + {}*Y**2$", *equation.coefficients)
    terms = (
        f"({a})*Y{primes}"
        for a, primes in zip(equation.coefficients, ("''", "'", ""), strict=True)
        if a != "0"
    )
    return Equation(" + ".join(terms).replace("(1)*", ""), "0")


def _case(number: int, case: c.ClaimedCase) -> Iterator[Block]:
    members: list[Text] = [Equation("V", case.potential)] if case.potential else []
    members += map(vanishing, case.ideal)
    words: list[Text] = [
        f"Case {number}",
        f" ({case.verdict})" * (case.verdict in ("open", "left out")),
        ": ",
        joined(members) or "all members",
        ".",
    ]
    names = (
        ["J"] if len(case.integrals) == 1 else [f"J{j}" for j in range(1, len(case.integrals) + 1)]
    )
    if case.integrals:
        words += [
            " The integral is " if len(names) == 1 else " The integrals are ",
            listed(list(map(Equation, names, case.integrals))),
            ".",
        ]
    if case.solutions:
        solutions = [
            Math(s[0]) if len(s) == 1 else ["(", joined(map(Math, s)), ")"] for s in case.solutions
        ]
        roots = [
            said(", where ${}$ is a root of ${}$", name, p) for name, p in case.algebraic.items()
        ]
        words += [" It is solved by ", listed(solutions), roots, "."]
    if not case.only_if:
        yield Paragraph(words)
        return
    ways = [
        [
            joined(map(vanishing, way.equations)),
            [
                [", for an integer ", Equation(j, "0", "≥") if j in way.nonnegative else Math(j)]
                for j in way.integers
            ],
            ".",
        ]
        for way in case.only_if
    ]
    yield Listing(
        [words, " A member that lies in no other case must meet one of these conditions:"],
        ways,
        numbered=True,
    )


def _citations(proof: Proof, names: list[str]) -> str:
    own = {theorem for name in names for theorem in proof.checked.assumed.get(name, ())}
    numbers = [str(n) for n, theorem in enumerate(_quoted(proof), 1) if theorem in own]
    return f"[{', '.join(numbers)}]" if numbers else ""


def _of_cases(proof: Proof) -> Iterator[Block]:
    problem = proof.problem
    cited = _citations(proof, [s.name for s in problem.steps if isinstance(s.witness, c.IsCase)])
    limits = (
        f" At a member for which a formula degenerates, a limit takes its place {cited}."
        * bool(cited and (problem.parameters or problem.sweep))
    )
    if any(case.integrals for case in problem.cases):
        yield Paragraph(
            "In each integrable case the Poisson brackets expand to zero, and the gradients are independent at a point."
            + limits
        )
    if any(case.solutions for case in problem.cases):
        yield Paragraph("Each solution is confirmed by putting it into the equation." + limits)
    if len(_steps(proof)) > 1:
        yield Paragraph(
            "Each step takes the members that solve the equations in its title. It rules out all but some, "
            "and those lie in later steps or in cases. Step 1 takes all members, so no other is left. The "
            "certificate has each such inclusion as an identity of polynomials."
        )


def _title(step: c.ProofStep) -> Text:
    family = "" if step.family is None else f", in family {step.family + 1}"
    return [
        step.name.capitalize(),
        family,
        ": ",
        all_vanish(step.equations) if step.equations else "all members",
    ]


def _step(proof: Proof, step: c.ProofStep) -> Iterator[Block]:
    problem = proof.problem
    if faults := [fault for name, fault in proof.checked.faults if name == step.name]:
        yield Paragraph(f"THIS STEP FAILS: {faults[0]}.")
        return
    if isinstance(step.witness, c.Unproved):
        yield Paragraph(f"NOT SHOWN: {step.witness.reason}.")
        return
    if isinstance(step.witness, c.Families) and problem.sweep:
        values = [*map(Math, map(str, sweeps.least_eigenvalues(problem.sweep)))]
        point = (
            "has a real Darboux point whose eigenvalue is at most $k$, and so is"
            if problem.sweep.real
            else "is an integrable monomial in $x + I*y$ and $x - I*y$, or has the least eigenvalue"
        )
        words = said(
            f"The part of highest degree of an integrable $V$ {point} {{}}. Turn that point onto the $x$ axis, and scale.",
            listed(values, " or "),
        )
        if problem.sweep.lower_terms:
            words += said(
                " A translation removes the term $x**(k - 1)$, and unless the eigenvalue is 0 also $x**(k - 2)*y$."
            )
        yield Paragraph(
            [
                words,
                " That gives one family for each, which starts at ",
                listed(step.witness.steps),
                ".",
            ]
        )
    yield from narrated(problem, step)
    if cited := _citations(proof, [step.name]):
        yield Paragraph(f"This step quotes {cited}.")
