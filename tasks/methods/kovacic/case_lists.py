"""From the loci that the descent has examined to the cases of the answer."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from darboux.tasks.algebra import loci
from darboux.tasks.algebra.formulas import formula
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Poly,
    graded_ring,
    move,
    primitive,
    used_variables,
)
from darboux.tasks.core.blocks import vanishing
from darboux.tasks.core.descent import DecidedLocus
from darboux.tasks.core.wording import readable
from darboux.tasks.dynamics.notation import Notation
from darboux.tasks.methods.kovacic import answers
from darboux.tasks.methods.kovacic.answers import KovacicAnswer, KovacicCase, OnlyIf
from darboux.tasks.methods.kovacic.conditions import ArithmeticEntry
from darboux.tasks.methods.kovacic.jobs import SpecialMembers

_NO_EQUATION = (
    "there the equation is not of order two, or it or its change of variable is undefined"
)
_TOO_MANY = "its exponents lie in a field of too high a degree to give conditions"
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
    conditions = _Conditions(nodes, notation)

    def reason(node: Node) -> str:
        if any(_lies_in(node, other) for other in (*solvable, *opened)):
            return answers.SPECIAL
        return answers.ISOLATED if node.visit.origin else answers.GENERAL

    return [
        *map(conditions.case, _largest(opened)),
        *(_solvable(node, reason(node), notation) for node in solvable),
        *(_solvable(node, answers.FIRST_MEMBER, notation) for node in first),
        *(
            _case(node, notation, verdict="left out", reason=_NO_EQUATION)
            for node in _largest(undefined)
        ),
    ]


def _largest(nodes: Sequence[Node]) -> list[Node]:
    return [node for node in nodes if not any(_lies_in(node, other) for other in nodes)]


def _case(node: Node, notation: Notation, **fields: Any) -> KovacicCase:
    return KovacicCase(notation.equations(_locus(node).generators), node.visit.dimension, **fields)


def _solvable(node: Node, reason: str, notation: Notation) -> KovacicCase:
    keys = ("case", "group", "order", "abelian", "solutions", "algebraic")
    found = {key: getattr(node.step.witness.answer, key) for key in keys}
    return _case(node, notation, verdict="liouvillian", reason=reason, **found)


class _Conditions:
    """An open case takes in all below it, so that its `only_if` holds for each of its members."""

    def __init__(self, nodes: Sequence[Node], notation: Notation) -> None:
        self.nodes, self.notation = nodes, notation
        most = max((e.integers for node in nodes for e in node.step.witness.entries), default=0)
        self.single = notation.fresh("j")
        self.several = [notation.fresh(f"j{n + 1}") for n in range(most)]

    def case(self, top: Node) -> KovacicCase:
        if top.step.witness.special and top.step.witness.special.entries is None:
            return _case(top, self.notation, verdict="open", reason=_TOO_MANY)
        kept: list[tuple[Node, ArithmeticEntry | None]] = []
        for node in (top, *(n for n in self.nodes if _lies_in(n, top))):
            witness = node.step.witness
            whole: list[ArithmeticEntry | None] = [None] * (node.step.is_case or witness.is_open)
            own = witness.entries or whole
            kept += [(node, e) for e in own if not any(_implies(node, e, *known) for known in kept)]
        exactly = all(self._is_sufficient(*pair) for pair in kept)
        only_if = [self._shown(top, *pair) for pair in kept]
        return _case(
            top, self.notation, verdict="open", reason=_ARITHMETIC, only_if=only_if, exactly=exactly
        )

    def _is_sufficient(self, node: Node, entry: ArithmeticEntry | None) -> bool:
        """Whether each member that meets it is solvable: section 7 of docs/proofs/kovacic.md."""
        special, locus = node.step.witness.special, _locus(node)
        if entry is None or special is None:
            return node.step.is_case
        equations = entry.equations.value
        is_flat = all(p.total_degree() == 1 or self.notation.field.has(p) for p in locus.generators)
        if not (special.is_rigid and (is_flat or all(lead.is_constant() for lead in entry.leads))):
            return False
        doubtful = [
            _locus(n)
            for n in self.nodes
            if n.visit.locus in special.smaller and n.step.witness.answer and not n.step.is_case
        ]
        if entry.integers == 1:
            return not any(map(entry.holds_on, doubtful))
        held = _parameters(equations.generators) - set(self.notation.field.names)
        further = (loci.reduced(p, locus) for smaller in doubtful for p in smaller.generators)
        return not doubtful or (is_flat and held.isdisjoint(_parameters(further)))

    def _shown(self, top: Node, node: Node, entry: ArithmeticEntry | None) -> OnlyIf:
        further = [p for p in _locus(node).generators if not loci.vanishes(p, _locus(top))]
        equations = self.notation.equations(further)
        words = [readable(f"{e.left} = {e.right}") for e in map(vanishing, equations)]
        if entry is None:
            return OnlyIf(equations, [], [], " and ".join(words))
        ideal = entry.equations.value
        own, integers = ideal.variables[: entry.integers], self.several[: entry.integers]
        integers = [self.single] if entry.integers == 1 else integers
        names = self.notation.names | dict(zip(own, integers, strict=True))
        ring = graded_ring(*ideal.variables[entry.integers :], *own)
        equations += [formula(primitive(move(p, ring)), names) for p in ideal.generators]
        return OnlyIf(
            equations, integers, integers * entry.is_ray, " and ".join([*words, entry.words])
        )


def _parameters(polynomials: Iterable[Poly]) -> set[str]:
    return {name for p in polynomials for name in used_variables(p)}


def _implies(
    node: Node, entry: ArithmeticEntry | None, larger: Node, known: ArithmeticEntry | None
) -> bool:
    """Whether the members of a locus that meet an entry are among those of a larger one."""
    if not _lies_in(node, larger):
        return False
    if known is None:
        return True
    if not known.is_defined_on(_locus(node)):
        return False
    return known.follows_from(entry, _locus(node)) if entry else known.holds_on(_locus(node))
