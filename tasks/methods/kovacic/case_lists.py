"""From the loci that the descent has examined to the cases of the answer."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from darboux.tasks.algebra import loci
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Poly,
    used_variables,
)
from darboux.tasks.core.descent import DecidedLocus
from darboux.tasks.dynamics.notation import Notation
from darboux.tasks.methods.kovacic import answers
from darboux.tasks.methods.kovacic.answers import KovacicAnswer, KovacicCase
from darboux.tasks.methods.kovacic.jobs import SpecialMembers
from darboux.tasks.methods.kovacic.only_if import ArithmeticEntry, Way, needed

_NO_EQUATION = "the equation is not of order two, or it or its change of variable is undefined"
_TOO_MANY = "the conditions on its parameters are too large to compute"
_ARITHMETIC = "its general member is not solvable, and these conditions ask for integers"


@dataclass(frozen=True)
class Examined:
    """The general member of a locus, and if that is not solvable, which others may be."""

    answer: KovacicAnswer | None
    special: SpecialMembers | None = None

    def words(self) -> str:
        if self.answer is None:
            return "no equation of order two"
        return f"the group is {self.answer.group}"

    @property
    def is_open(self) -> bool:
        return self.special is not None and self.special.entries != ()

    @property
    def entries(self) -> Sequence[ArithmeticEntry]:
        return (self.special and self.special.entries) or ()


Node: TypeAlias = DecidedLocus[Examined]


def _locus(node: Node) -> Ideal:
    return node.visit.locus.value


def _lies_in(node: Node, other: Node) -> bool:
    return node.visit.dimension < other.visit.dimension and loci.is_inside(
        _locus(node), _locus(other)
    )


def cases_of(
    nodes: Sequence[Node], followed: Sequence[Node], notation: Notation
) -> list[KovacicCase]:
    """The open cases, the solvable ones, the first members, and the sets that are left out."""
    solvable = [node for node in nodes if node.step.is_case]
    if any(n.step.witness.special and _lies_in(n, other) for n in nodes for other in solvable):
        raise ArithmeticError("a limit of solvable equations is not solvable")
    opened = [node for node in nodes if node.step.witness.is_open]
    undefined = [node for node in nodes if node.step.witness.answer is None]
    first = [node for node in followed if node.step.is_case]
    first = [
        node
        for node in first
        if not any(loci.is_inside(_locus(node), _locus(other)) for other in solvable)
        and not any(_lies_in(node, other) for other in first)
    ]

    def reason(node: Node) -> str:
        if any(_lies_in(node, other) for other in (*solvable, *opened)):
            return answers.SPECIAL
        return answers.ISOLATED if node.visit.origin else answers.GENERAL

    return [
        *(_open(node, nodes, notation) for node in _largest(opened)),
        *(_solvable(node, reason(node), notation) for node in solvable),
        *sorted((_solvable(node, answers.FIRST_MEMBER, notation) for node in first), key=_size),
        *(
            _case(node, notation, verdict="left out", reason=_NO_EQUATION)
            for node in _largest(undefined)
        ),
    ]


def _size(case: KovacicCase) -> tuple[int, int]:
    """Few equations and small numbers come first."""
    return len(case.ideal), sum(map(int, re.findall(r"(?<![\w*])\d+", " ".join(case.ideal))))


def _largest(nodes: Sequence[Node]) -> list[Node]:
    return [node for node in nodes if not any(_lies_in(node, other) for other in nodes)]


def _case(node: Node, notation: Notation, **fields: Any) -> KovacicCase:
    return KovacicCase(notation.equations(_locus(node).generators), node.visit.dimension, **fields)


def _solvable(node: Node, reason: str, notation: Notation) -> KovacicCase:
    keys = ("case", "group", "order", "abelian", "solutions", "algebraic")
    found = {key: getattr(node.step.witness.answer, key) for key in keys}
    return _case(node, notation, verdict="liouvillian", reason=reason, **found)


def _open(top: Node, nodes: Sequence[Node], notation: Notation) -> KovacicCase:
    if top.step.witness.special and top.step.witness.special.entries is None:
        return _case(top, notation, verdict="open", reason=_TOO_MANY)
    found = [
        (Way(_locus(node), entry), node)
        for node in (top, *(n for n in nodes if _lies_in(n, top)))
        for entry in node.step.witness.entries or _whole(node)
    ]
    ways = needed(way for way, _ in found)
    exactly = all(_is_sufficient(*pair, nodes, notation.field) for pair in found if pair[0] in ways)
    only_if = [way.shown(_locus(top), notation) for way in ways]
    return _case(
        top, notation, verdict="open", reason=_ARITHMETIC, only_if=only_if, exactly=exactly
    )


def _whole(node: Node) -> list[ArithmeticEntry | None]:
    return [None] if node.step.is_case or node.step.witness.is_open else []


def _is_sufficient(way: Way, node: Node, nodes: Sequence[Node], field: NumberField) -> bool:
    """Whether each of its members is solvable: section 7 of docs/proofs/kovacic.md."""
    special, entry = node.step.witness.special, way.entry
    if entry is None or special is None:
        return node.step.is_case
    is_flat = all(p.total_degree() == 1 or field.has(p) for p in way.locus.generators)
    is_monic = entry.integers == 1 and all(lead.is_constant() for lead in entry.leads)
    if not (special.is_rigid and (is_flat or is_monic)):
        return False
    doubtful = [
        _locus(n)
        for n in nodes
        if n.visit.locus in special.smaller and n.step.witness.answer and not n.step.is_case
    ]
    if entry.integers == 1:
        return not any(map(entry.holds_on, doubtful))
    held = _parameters(entry.equations.value.generators) - set(field.names)
    further = (loci.reduced(p, way.locus) for smaller in doubtful for p in smaller.generators)
    return held.isdisjoint(_parameters(further))


def _parameters(polynomials: Iterable[Poly]) -> set[str]:
    return {name for p in polynomials for name in used_variables(p)}
