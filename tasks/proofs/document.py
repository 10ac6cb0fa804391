"""A proof for a reader: the theorem, the kinds of argument, the steps, and what is quoted."""

from collections.abc import Iterator, Sequence

from darboux.tasks.checker import certificate as c
from darboux.tasks.checker import sweeps
from darboux.tasks.checker.covers import ends
from darboux.tasks.checker.theorems import Quoted
from darboux.tasks.core.blocks import Block, Details, Listing, Paragraph, Section, Text
from darboux.tasks.proofs.arguments import explanations
from darboux.tasks.proofs.narration import narrated
from darboux.tasks.proofs.outcomes import outcomes
from darboux.tasks.proofs.sentences import all_vanish, beside, listed, said
from darboux.tasks.proofs.theorem import statement
from darboux.tasks.proofs.verifying import Proof
from darboux.tasks.version import VERSION

_STEPS = (
    "Each step takes the members that solve the equations in its title, and rules out all but "
    "some. Those lie in later steps or in cases. An argument fails where something vanishes by "
    "which it divides, such as a leading part, a discriminant or a pivot, and those members go on "
    "too. Step 1 takes all members, so no other is left. The certificate, a file that goes with "
    "this proof, has each such inclusion as an identity of polynomials."
)


def written_proof(proof: Proof) -> list[Section]:
    """With the steps one after another."""
    with beside(_names(proof.problem)):
        return _sections(proof, [Section(_title(s), list(_step(proof, s))) for s in _steps(proof)])


def as_tree(proof: Proof) -> list[Block]:
    """With each step folded inside the first one that leads to it."""
    waiting = {step.name: step for step in _steps(proof)}

    def folded(step: c.ProofStep) -> Details:
        names = [end.step for leaf in step.leaves for end in ends(leaf.cover)]
        names += step.witness.steps if isinstance(step.witness, c.Families) else ()
        below = [waiting.pop(name) for name in list(waiting) if name in names]
        return Details(_title(step), [*_step(proof, step), *map(folded, below)])

    steps: list[Block] = []
    with beside(_names(proof.problem)):
        while waiting:
            steps.append(folded(waiting.pop(next(iter(waiting)))))
        theorem, *others = _sections(proof, steps)
    return [theorem, *(s if s.title == "Proof" else Details(s.title, s.blocks) for s in others)]


def _names(problem: c.CertifiedProblem) -> list[str]:
    free = [name for case in problem.cases for name in case.free]
    return free if problem.sweep else [*problem.parameters, *problem.variables, *problem.momenta]


def _steps(proof: Proof) -> list[c.ProofStep]:
    return [step for step in proof.problem.steps if not isinstance(step.witness, c.IsCase)]


def _quoted(proof: Proof) -> list[Quoted]:
    theorems = {theorem for own in proof.checked.assumed.values() for theorem in own}
    return sorted(theorems, key=lambda theorem: (not theorem.is_published, theorem.name))


def _sections(proof: Proof, steps: list[Block]) -> list[Section]:
    found = [Section("Theorem", [*_status(proof), *statement(proof.problem)])]
    if kinds := list(explanations(proof.problem)):
        found.append(Section("The arguments that the steps use", kinds))
    found.append(Section("Proof", [*_of_cases(proof), *steps]))
    own = f"Not refereed by a journal; proved in the program Darboux {VERSION}, "
    items: list[Block] = [
        Paragraph(f"[{n}] {name}. {words} {own * (not is_published)}{source}.")
        for n, (name, words, source, is_published) in enumerate(_quoted(proof), 1)
    ]
    return found + [Section("Theorems that are quoted", items)] * bool(items)


def _status(proof: Proof) -> Iterator[Block]:
    """It stands before the theorem, so that nobody cites one that is not proved."""
    captions = "THIS PROOF FAILS. Do not cite the theorem:", "INCOMPLETE. This proof does not show:"
    for caption, notes in zip(
        captions, (proof.checked.faults, proof.checked.unchecked), strict=True
    ):
        if notes:
            yield Listing(caption, [f"({name}) {note}." for name, note in notes])


def _citations(proof: Proof, names: Sequence[str]) -> str:
    own = {theorem for name in names for theorem in proof.checked.assumed.get(name, ())}
    return ", ".join(f"{t.name} [{n}]" for n, t in enumerate(_quoted(proof), 1) if t in own)


def _of_cases(proof: Proof) -> Iterator[Block]:
    problem, words = proof.problem, []
    if any(case.integrals for case in problem.cases):
        words.append("In each integrable case the Poisson brackets expand to zero, and the ")
        words.append("gradients are independent at a point. ")
    if any(case.solutions for case in problem.cases):
        words.append("Each solution is confirmed by putting it into the equation. ")
    cited = _citations(proof, [s.name for s in problem.steps if isinstance(s.witness, c.IsCase)])
    if cited and (problem.parameters or problem.sweep):
        words.append(f"Where a formula degenerates, a limit takes its place: {cited}. ")
    yield Paragraph(
        [
            words,
            _STEPS
            * any(step.leaves for step in _steps(proof) if problem.parameters or problem.sweep),
        ]
    )


def _title(step: c.ProofStep) -> Text:
    family = "" if step.family is None else f", in family {step.family + 1}"
    members = all_vanish(step.equations) if step.equations else "all members"
    return [step.name.capitalize(), family, ": ", members]


def _families(sweep: c.Swept, starts: Sequence[str]) -> Text:
    values = (
        said("${}$ (family {})", str(value), str(n + 1))
        for n, (value, *_) in enumerate(sweeps.tops(sweep))
        if value is not None
    )
    start = "The part of highest degree $k$ of an integrable $V$ "
    if sweep.real:
        start += "has a real Darboux point with an eigenvalue of at most $k$. The table leaves {}."
    else:
        start += (
            "is an integrable monomial in $x + I*y$ and $x - I*y$, as in the last families, or "
        )
        start += "has the least eigenvalue {}."
    words = said(start + " Turn that point onto the $x$ axis, and scale.", listed(values, " or "))
    if sweep.lower_terms:
        words += said(" A translation removes the term $x**(k - 1)$, and unless that eigenvalue")
        words += said(" is 0 also $x**(k - 2)*y$.")
    return [words, " The families start at ", listed(starts), "."]


def _step(proof: Proof, step: c.ProofStep) -> Iterator[Block]:
    problem = proof.problem
    if faults := [fault for name, fault in proof.checked.faults if name == step.name]:
        yield Paragraph(f"THIS STEP FAILS: {faults[0]}.")
    elif isinstance(step.witness, c.Unproved):
        yield Paragraph(f"NOT SHOWN: {step.witness.reason}.")
    else:
        if isinstance(step.witness, c.Families) and problem.sweep:
            yield Paragraph(_families(problem.sweep, step.witness.steps))
        yield from narrated(problem, step)
        yield from outcomes(problem, step)
        if cited := _citations(proof, [step.name]):
            yield Paragraph(f"Quoted: {cited}.")
