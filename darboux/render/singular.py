"""The export for Singular, which has one algebraic extension at most, and no fractions in a ring.

So `I` and each root is a variable with its relation. For problem n, `ring_n` holds `components_n`,
a list of ideals in the parameters that include those relations. `field_n` has every symbol as a
transcendental, and holds all else in `problem_n`, as nested lists of keys and values.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any, ClassVar

from darboux.render.printing import Printer
from darboux.render.programs import Program, is_integer, quoted
from darboux.render.records import formulas_in, ideals_in
from darboux.tasks.core.data import Json
from darboux.tasks.language.syntax import Call, Node, Number, Power, bottom_up
from darboux.tasks.language.written import root_index

_plain = Printer(str)


class _Printer(Printer):
    """All roots of one radicand are powers of one variable, so that their relations hold."""

    def __init__(self, spell: Callable[[str], str], trees: Iterable[Node] = ()) -> None:
        super().__init__(spell)
        self.roots: dict[tuple[str, int], str] = {}
        self._indices = {"-1": 2}
        for node in (node for tree in trees for node in bottom_up(tree)):
            if isinstance(node, Power) and (index := root_index(node.exponent)):
                radicand = _plain(node.base)
                self._indices[radicand] = math.lcm(self._indices.get(radicand, 1), index[1])

    def fraction(self, above: list[Node], below: list[Node]) -> str:
        # x^2/3 would be read as x^(2/3), and (1)/(3) as a division of integers.
        cast = "number" if all(isinstance(node, Number) for node in above) else ""
        return f"{cast}({self.product(above)})/({self.product(below)})"

    def _power_of_root(self, radicand: str, index: int, exponent: int) -> str:
        name = "I" if (radicand, index) == ("-1", 2) else f"root{len(self.roots) + 1}"
        name = self.roots.setdefault((radicand, index), name)
        return name if exponent == 1 else f"({name}^({exponent}))"

    def root(self, base: Node, p: int, q: int) -> str:
        index = self._indices[_plain(base)]
        return self._power_of_root(self(base), index, p * index // q)

    def imaginary(self) -> str:
        return self._power_of_root("-1", self._indices["-1"], self._indices["-1"] // 2)

    def relations(self) -> list[str]:
        return [f"{name}^{index} - ({radicand})" for (radicand, index), name in self.roots.items()]


def _is_transcendental(node: Node) -> bool:
    if isinstance(node, Power):
        return not (is_integer(node.exponent) or root_index(node.exponent))
    return isinstance(node, Call)


class Singular(Program):
    constants: ClassVar[dict[Any, str]] = {True: "1", False: "0", None: '"none"'}
    brackets, braces, entry, comment = "list({})", "list({})", "list({}, {})", "// {}"
    reserved = frozenset("I Z".split())
    opening = "list campaign = {};\n"
    integer = "number({})"
    knows_roots = False
    string = staticmethod(quoted)

    def formula(self, tree: Node) -> str:
        """Singular has no function such as exp, no integral and no x^a: such a formula is text."""
        if any(map(_is_transcendental, bottom_up(tree))):
            return quoted(Printer(self.printer.spell)(tree))
        return super().formula(tree)

    def problem(
        self, number: int, data: Json, names: dict[str, str], trees: list[Node]
    ) -> Iterator[str]:
        components = ideals_in(data)
        if components is not None:
            data = data | {
                "components": [{k: v for k, v in c.items() if k != "ideal"} for c in components]
            }
        self.printer = everything = _Printer(names.__getitem__, trees)
        body = self.value(data)
        symbols = ", ".join(["0", *names.values(), *everything.roots.values()])
        yield f"ring field_{number} = ({symbols}), (unused), dp;\n"
        yield f"list relations_{number} = list({', '.join(everything.relations())});\n"
        yield f"list problem_{number} = {body};\n"
        if components is not None:
            yield from self._components(number, data, names, components)

    def _components(
        self, number: int, data: Json, names: dict[str, str], components: list[Json]
    ) -> Iterator[str]:
        used = formulas_in([data["field"], [c["ideal"] for c in components]])
        printer = _Printer(names.__getitem__, (formula.tree for formula in used))
        ideals = [[printer(f.tree) for f in formulas_in(c["ideal"])] for c in components]
        # A root's minimal polynomial may be a proper factor of its relation.
        minimal = [printer(formula.tree) for formula in data["field"]]
        relations = list(dict.fromkeys([*printer.relations(), *minimal]))
        variables = [names[p.text] for p in data["parameters"]] + list(printer.roots.values())
        yield f"ring ring_{number} = 0, ({', '.join(variables) or 'unused'}), dp;\n"
        yield f"list components_{number};\n"
        for j, generators in enumerate(ideals, 1):
            listed = ",\n  ".join(generators + relations) or "0"
            yield f"components_{number}[{j}] = ideal(\n  {listed});\n"
