"""Where the members go that a step leaves, in words."""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction

from darboux.tasks.checker import certificate as c
from darboux.tasks.checker.covers import ends
from darboux.tasks.checker.work import LOST
from darboux.tasks.core.blocks import Block, Listing, Multiset, Paragraph, Text
from darboux.tasks.proofs.narration import KINDS_OF_GROUP
from darboux.tasks.proofs.sentences import all_vanish, listed, said

_MOST_SHOWN = 8  # conditions of Kovacic's algorithm that are written out
_Goal = tuple[str, int]  # the name of a step, and the number of one of its conditions or 0
_CAUSES = {
    "brackets": "The brackets vanish",
    "no further eigenvalue": "$chi$ has no further root, or vanishes identically,",
    LOST: "The argument fails",
    "central": "It is central",
    "real": "They do so",
    "inside": "A member is",
}


def _eigenvalues(cause: str) -> Text:
    return Multiset(list(map(Fraction, cause.removeprefix("eigenvalues ").split(", "))), True)


def outcomes(problem: c.CertifiedProblem, step: c.ProofStep) -> Iterator[Block]:
    """Leaves of one sort that lead to the same steps share a line."""
    if isinstance(step.witness, c.IsCase | c.Families | c.Unproved | c.LikeCase | c.IsUndefined):
        return
    steps = {later.name: later for later in problem.steps}

    def goals(leaves: Sequence[c.Leaf]) -> tuple[_Goal, ...]:
        found = (end for leaf in leaves for end in ends(leaf.cover))
        reached = {(end.step or "", end.way[0] + 1 if end.way else 0) for end in found}
        return tuple(sorted(reached, key=lambda goal: (list(steps).index(goal[0]), goal[1])))

    def where(goal: _Goal) -> Text:
        name, way = goal
        new = [e for e in steps[name].equations if e not in step.equations]
        if way or not new:
            return f"in {name}" + f", under its condition {way}" * bool(way)
        return ["where ", all_vanish(new), f" ({name})"]

    def outcome(reached: Sequence[_Goal]) -> Text:
        return (
            [" only ", listed(map(where, reached), " or "), "."] if reached else " for no member."
        )

    items: list[Text] = []
    choices = step.witness.choices if isinstance(step.witness, c.AllPoints) else []
    lists = {f"eigenvalues {', '.join(choice)}": () for choice in choices}
    spectra = lists | {
        s.cause: goals([s]) for s in step.leaves if s.cause.startswith("eigenvalues")
    }
    for reached in dict.fromkeys(spectra.values()):
        own = [_eigenvalues(cause) for cause in spectra if spectra[cause] == reached]
        items.append([listed(own), " occur" if len(own) > 1 else " occurs", outcome(reached)])
    arithmetic = [leaf for leaf in step.leaves if leaf.cause.startswith("case")]
    for leaf in arithmetic if len(arithmetic) <= _MOST_SHOWN else ():
        kinds = re.sub(r"case (\d)", lambda match: KINDS_OF_GROUP[match[1]], leaf.cause)
        needs = [f"A group that is {kinds} needs ", all_vanish(leaf.equations)]
        items.append([needs, ". That holds", outcome(goals([leaf]))])
    if len(arithmetic) > _MOST_SHOWN:
        both = ", for all planes at once," * (" and " in arithmetic[0].cause)
        items.append([f"The conditions on integers can be met{both}", outcome(goals(arithmetic))])
    for cause, words in _CAUSES.items():
        leaves = [leaf for leaf in step.leaves if leaf.cause == cause]
        if goals(leaves) or (leaves and cause == "brackets"):
            is_told = cause == "brackets" and len(leaves[0].equations) > 1
            needs = [", which needs ", all_vanish(leaves[0].equations), ","] if is_told else []
            items.append([said(words), needs, outcome(goals(leaves))])
    if goals(step.leaves):
        yield Listing("", items)
    else:
        yield from [Listing("", items)] if items else []
        yield Paragraph("So no member is left.")
