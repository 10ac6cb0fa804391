"""From what a user gave, text or a SymPy expression, to trees with their definitions applied."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from flint import fmpz

from darboux.tasks.language.ambiguities import refuse_loose_exponents
from darboux.tasks.language.definitions import Definition, applied, parse_with_definitions
from darboux.tasks.language.derivatives import NAME, Scan
from darboux.tasks.language.faults import Edit, Fault
from darboux.tasks.language.functions import with_exponentials, with_waves
from darboux.tasks.language.heads import Head, check_captions
from darboux.tasks.language.labels import labelled
from darboux.tasks.language.names import (
    GREEK,
    WAVES,
    bare,
    identifier,
    momenta,
    parts_of,
    variable_of,
    without_brackets,
)
from darboux.tasks.language.occurrences import Formula
from darboux.tasks.language.spelling import Spelling, lost_marks
from darboux.tasks.language.syntax import Name, Node, Number, Sum
from darboux.tasks.language.tokens import screen


@dataclass(frozen=True)
class Typed:
    """A formula with what stood beside it."""

    formula: Formula
    text: Spelling
    head: Head
    written: Node  # before the definitions were applied
    defined: Sequence[Definition] = ()
    label: str | None = None
    moving: tuple[str, ...] = ()  # of a Lagrangian, whose velocities are spelt as their momenta
    time: str | None = None  # the s of dx/ds

    @property
    def arguments(self) -> list[str]:
        """The names in the head that no definition is about."""
        keys = {parts_of(name.word) for name, _ in self.defined}
        return [word for word in map(identifier, self.head.arguments) if parts_of(word) not in keys]

    def heading(self, variables: Iterable[str], constants: Iterable[str] = ()) -> str:
        """V(x, y; a) =, with the constants that the head has already."""
        kept = dict.fromkeys((*(self.head.constants or ()), *constants))
        has_momenta = any(word[0] == "p" for word in self.formula.keys - GREEK)
        name = self.head.name or ("E" if has_momenta else "V")
        return f"{name}({', '.join(variables)}{'; ' * bool(kept)}{', '.join(kept)}) ="

    def with_head(self, variables: Iterable[str], constants: Iterable[str] = ()) -> list[Edit]:
        """The edit that makes the head say what these names are."""
        if self.head.span is None:
            return []
        start, stop = self.head.span
        return [Edit(start, stop, self.heading(variables, constants) + " " * (start == stop))]


def typed_formula(source: Any) -> Typed:
    """A text may have a label, a head and definitions."""
    if not isinstance(source, str):
        return Typed(Formula(tree := untyped_tree(source, WAVES)), Spelling.of(""), Head(), tree)
    screen(source)
    found = labelled(source)
    text = replace(Spelling.of(source), parsed=found.formula).plain()
    is_lagrangian = check_captions(text.parsed, found.captions)
    scan = Scan(with_waves(text))
    spelt = _with_momenta(scan) if is_lagrangian else {}
    text = scan.text
    with text.placing():
        head, tree, defined = parse_with_definitions(text.parsed)
        formula = finished([tree], defined, text)
        formula = with_exponentials(formula, (*head.arguments, *(head.constants or ())))
        time = next(iter(scan.times), None)
        moving = tuple(v for v, p in spelt.items() if bare(p) in formula.keys)  # L(q, q') has none
        if is_lagrangian and not moving:
            raise Fault("this is a Lagrangian, and only its head holds a velocity")
        return Typed(formula, text, head, tree, defined, found.name, moving, time)


def _with_momenta(scan: Scan) -> dict[str, str]:
    """Write p_x for x', so that the names are read as a Hamiltonian's. It gives those momenta."""
    scan.run()
    if max(scan.orders.values(), default=0) != 1 or len(scan.times) > 1:
        raise Fault("a Lagrangian may hold only first derivatives, with respect to one time")
    spelt = {
        v: momenta([v])[0] if re.fullmatch(r"[xyz]|q_?\d*", v) else f"p_{v}" for v in scan.orders
    }
    taken = set(map(bare, spelt.values()))
    for word in re.finditer(NAME, scan.text.parsed):
        if bare(without_brackets(word[0]).replace("\\", "")) in taken:
            message = f"{word[0]} is a momentum, and a Lagrangian holds none: rename it"
            raise scan.text.place(Fault(message, word.start()))
    scan.rewrite(re.compile(r"(\w+)_derivative1"), lambda m: spelt.get(m[1], m[0]))
    return spelt


def spellings(sources: Iterable[Any]) -> list[Spelling]:
    """The text of each source, as a part of one line. That of an object is empty."""
    texts = Spelling.of_each([source if isinstance(source, str) else "" for source in sources])
    for text in texts:
        with text.placing():
            screen(text.parsed)
    return texts


def untyped_tree(source: Any, functions: Collection[str] = ()) -> Node:
    """The tree of a SymPy expression or of an integer."""
    if isinstance(source, int) and not isinstance(source, bool):
        return Sum([(1 if source >= 0 else -1, Number(str(fmpz(abs(source)))))])
    from darboux.tasks.language.expressions import tree_of  # loads SymPy

    return tree_of(source, functions)


def finished(trees: Sequence[Node], defined: Sequence[Definition], text: Spelling) -> Formula:
    """The trees of one text, with its definitions applied. Every reading begins with these."""
    formula = Formula(*trees)
    whole = Formula(*trees, *(value for _, value in defined)) if defined else formula
    refuse_loose_exponents(whole, text.parsed)
    _refuse_merged([*whole.names, *(name for name, _ in defined)], text)
    return applied(formula, defined)


def _refuse_merged(found: Sequence[Name], text: Spelling) -> None:
    r"""\bar{a} and a_bar, or \mathcal{E} and E, may be two constants, and would get one name."""
    distinct = {
        (name.text, text.typed_at(name.at, name.stop)): name
        for name in found
        if name.at is not None and name.stop is not None
    }
    first: dict[str, tuple[str, frozenset[str]]] = {}
    for (_, typed), name in distinct.items():
        word = variable_of(name.word)
        marks = lost_marks(typed, word)
        other, its_marks = first.setdefault(bare(word), (typed, marks))
        if marks != its_marks:
            raise Fault(
                f"ambiguous: {typed} is read as {word}, and that name is taken by {other}: spell "
                "them alike, or rename one",
                name.at,
            )
