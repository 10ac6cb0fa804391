"""The export for Singular, which has one algebraic extension at most, and no fractions in a ring.

So `I` and each root is a variable with its relation. For problem n, `ring_n` holds `components_n`,
a list of ideals in the parameters that include those relations. `field_n` has every symbol as a
transcendental, and holds all else in `problem_n`, as nested lists of keys and values.
"""

from collections.abc import Iterator
from typing import Any, ClassVar

from darboux.render.printing import Printer
from darboux.render.programs import Program, functions_in, quoted
from darboux.render.records import Parsed, formulas_in, ideals_in
from darboux.tasks.core.data import Json
from darboux.tasks.language.syntax import Node, Number


class _Printer(Printer):
    def __init__(self, spell: Any) -> None:
        super().__init__(spell)
        self.roots: dict[tuple[str, int], str] = {}

    def fraction(self, above: list[Node], below: list[Node]) -> str:
        # x^2/3 would be read as x^(2/3), and (1)/(3) as a division of integers.
        cast = "number" if all(isinstance(node, Number) for node in above) else ""
        return f"{cast}({self.product(above)})/({self.product(below)})"

    def _root(self, radicand: str, index: int) -> str:
        name = "I" if (radicand, index) == ("-1", 2) else f"root{len(self.roots) + 1}"
        return self.roots.setdefault((radicand, index), name)

    def root(self, base: Node, p: int, q: int) -> str:
        name = self._root(self(base), q)
        return name if p == 1 else f"{name}^({p})"

    def imaginary(self) -> str:
        return self._root("-1", 2)

    def relations(self) -> list[str]:
        return [f"{name}^{index} - ({radicand})" for (radicand, index), name in self.roots.items()]


class Singular(Program):
    constants: ClassVar[dict[Any, str]] = {True: "1", False: "0", None: '"none"'}
    brackets, braces, entry, comment = "list({})", "list({})", "list({}, {})", "// {}"
    reserved = frozenset("I Z".split())
    printer_class = _Printer
    opening = "list campaign = {};\n"
    needs_field = True
    string = staticmethod(quoted)

    def value(self, value: Any, indent: str = "") -> str:
        """Singular has no log, exp or atan, so a formula with one of them is text."""
        if isinstance(value, Parsed) and functions_in([value.tree]):
            return quoted(Printer(self.printer.spell)(value.tree))
        return super().value(value, indent)

    def problem(
        self, number: int, data: Json, names: dict[str, str], trees: list[Node]
    ) -> Iterator[str]:
        components = ideals_in(data)
        if components is not None:
            data = data | {
                "components": [{k: v for k, v in c.items() if k != "ideal"} for c in components]
            }
        self.printer = everything = _Printer(names.__getitem__)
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
        printer = _Printer(names.__getitem__)
        ideals = [[printer(f.tree) for f in formulas_in(c["ideal"])] for c in components]
        # A root's minimal polynomial may be a proper factor of its relation.
        minimal = [printer(formula.tree) for formula in data["field"]]
        relations = list(dict.fromkeys([*printer.relations(), *minimal]))
        variables = [names[p.text] for p in data["parameters"]] + list(printer.roots.values())
        yield f"ring ring_{number} = 0, ({', '.join(variables) or 'unused'}), dp;\n"
        yield f"list components_{number};\n"
        for j, generators in enumerate(ideals, 1):
            yield (
                f"components_{number}[{j}] = ideal(\n  "
                + (",\n  ".join(generators + relations) or "0")
                + ");\n"
            )
