"""Where the names of a formula stand. The tree is walked once, for all that is asked about them."""

import functools
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from darboux.tasks.language.faults import Edit
from darboux.tasks.language.names import GREEK, bare
from darboux.tasks.language.syntax import (
    Name,
    Node,
    Power,
    Product,
    Sum,
    base_of,
    bottom_up,
    children,
    is_two,
    names_in,
    unsigned,
    with_names,
)


class Formula:
    """A tree, or the sum of several, with its names from left to right."""

    def __init__(self, *trees: Node) -> None:
        self.trees = trees
        self.tree = trees[0] if len(trees) == 1 else Sum([(1, tree) for tree in trees])
        self.nodes = list(bottom_up(self.tree))
        self.names = [node for node in self.nodes if isinstance(node, Name)]
        self.products = [node for node in self.nodes if isinstance(node, Product)]
        self.powers = [node for node in self.nodes if isinstance(node, Power)]
        self.distinct = first_of_each(self.names)
        self.raised = {power.base.text for power in self.powers if isinstance(power.base, Name)}

    @cached_property
    def keys(self) -> set[str]:
        return {name.key for name in self.distinct}

    @cached_property
    def squares(self) -> dict[Name, Power]:
        """The names that are squared."""
        return {p.base: p for p in self.powers if isinstance(p.base, Name) and is_two(p.exponent)}

    @cached_property
    def divisors(self) -> list[Name]:
        """The names that stand directly below a fraction bar, alone or raised to a power."""
        below = (unsigned(f) for product in self.products for e, f, _ in product.factors if e < 0)
        return [name for name in map(base_of, below) if isinstance(name, Name)]

    def holds(self, variable: str, others: Iterable[str]) -> bool:
        """Whether it holds a variable, alone or run together with others, as in zw."""
        variables = (variable, *others)
        return any(variable in factors(name, variables) for name in self.distinct)

    def idle(self, variables: Sequence[str]) -> list[Name]:
        """The names in the terms that hold none of the variables, as w is in (x² + w²)/2.

        Such a term is a constant, which has no effect on the motion. So its writer may have meant
        something else. The x0 of k (x - x0) is not among them.
        """
        spellings = {name.text for name in self.distinct if factors(name, variables)}
        if len(spellings) == len(self.distinct):
            return []
        moving = {id(name) for name in self.names if name.text in spellings}
        for node in self.nodes:
            if not (isinstance(node, Name) or moving.isdisjoint(map(id, children(node)))):
                moving.add(id(node))
        found, waiting = [], [(self.tree, True)]
        while waiting:
            node, is_outermost = waiting.pop()
            if id(node) not in moving:
                found += names_in(node) if is_outermost or not isinstance(node, Name) else []
            elif isinstance(node, Sum):
                waiting += [(term, is_outermost) for _, term in reversed(node.terms)]
            elif isinstance(node, Product):
                held = [(e, factor) for e, factor, _ in node.factors if id(factor) in moving]
                waiting += [(held[0][1], False)] if len(held) == 1 and held[0][0] > 0 else []
        return found

    def with_names(self, values: Mapping[str, Node | str]) -> "Formula":
        """With other nodes, or other spellings, in the place of some names."""
        return Formula(*(with_names(tree, values) for tree in self.trees)) if values else self

    def respelt(self, spellings: Mapping[str, str]) -> list[Edit]:
        """The edits that give some typed names other spellings."""
        found = (name for name in self.names if name.text in spellings)
        return [edit for name in found for (edit,) in name.fixes(spellings[name.text])]


def first_of_each(found: Iterable[Name]) -> list[Name]:
    """The first occurrence of each spelling."""
    first: dict[str, Name] = {}
    for name in found:
        first.setdefault(name.text, name)
    return list(first.values())


def factors(name: Name, variables: Sequence[str]) -> tuple[str, ...]:
    """The variables that a name is made of, as xy is, or nothing if it holds anything else."""
    parts = _parts(name.word, tuple(variables))
    return () if len(parts) > 1 and (name.literal or name.word in GREEK) else parts


@functools.lru_cache(maxsize=1024)
def _parts(word: str, variables: tuple[str, ...]) -> tuple[str, ...]:
    if word not in variables and "_" in re.sub(r"_(?=\d)", "", word):
        return ()  # q_1 is q1, but x_y is a name of its own
    by_spelling = {bare(v): v for v in sorted(variables, key=len, reverse=True)}
    parts = re.findall("|".join(map(re.escape, by_spelling)) or "(?!)", bare(word))
    return tuple(by_spelling[part] for part in parts) if "".join(parts) == bare(word) else ()
