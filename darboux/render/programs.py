"""Exports that another system runs: SymPy, Sage, Maple and Mathematica.

Each defines `campaign`, and a list `problems` of tables with the keys of the JSON document.
"""

import keyword
import re
from collections.abc import Collection, Iterable, Iterator
from typing import Any, ClassVar

from flint import fmpz

from darboux.render.printing import Printer, safe_names
from darboux.render.records import Generators, Parsed, formulas_in, ideals_in, record
from darboux.tasks.core.data import Json
from darboux.tasks.core.method import AnySolved
from darboux.tasks.language.syntax import Call, Name, Node, Number, Power, bottom_up
from darboux.tasks.language.written import root_index, signed_terms, symbols_in

_LONGEST_PYTHON_SUM = 50  # terms; Python's compiler recurses over a chain of +
_LONGEST_PYTHON_INTEGER = 4000  # digits; Python refuses a longer decimal literal


class Program:
    """Writes nested data. A subclass gives the punctuation, and what comes around a problem."""

    constants: ClassVar[dict[Any, str]] = {True: "True", False: "False", None: "None"}
    brackets, braces, entry, comment = "[{}]", "{{{}}}", "{}: {}", "# {}"
    reserved: ClassVar[Collection[str]] = ()
    has_underscore = True
    printer_class: ClassVar[type[Printer]] = Printer
    opening = ""  # takes what is known of the campaign
    statement = "problems.append({problem})\n"
    closing = ""  # takes the number of problems
    integer = "{}"  # a formula that is one integer, and must divide exactly like any other
    knows_roots = True  # else it needs their relations, and one spelling for each

    def write(self, notice: str, about: Json, problems: Iterable[AnySolved]) -> Iterator[str]:
        """`about` is what the program knows of the campaign."""
        yield self.comment.format(notice) + "\n"
        yield self.opening.format(self.value(about))
        number = 0
        for number, problem in enumerate(problems, 1):
            data = record(problem, expanded=not self.knows_roots)
            if self.knows_roots:
                data.pop("field", None)
            trees = [formula.tree for formula in formulas_in(data)]
            names = safe_names(symbols_in(trees), self.reserved, self.has_underscore)
            self.printer = self.printer_class(names.__getitem__)
            yield "\n"
            for old, new in names.items():
                if old != new:
                    yield self.comment.format(f"{_spelled_out(old)} is written {new}") + "\n"
            yield from self.problem(number, data, names, trees)
        yield self.closing.format(number)

    def problem(
        self, number: int, data: Json, names: dict[str, str], trees: list[Node]
    ) -> Iterator[str]:
        """`names` has the spelling of each symbol in the `trees`, which are all its formulas."""
        yield self.statement.format(number=number, problem=self.value(data))

    def value(self, value: Any, indent: str = "") -> str:
        match value:
            case bool() | None:
                return self.constants[value]
            case int():
                return str(value)
            case str():
                return self.string(value)
            case Parsed():
                return self.formula(value.tree)
            case Generators(formulas):
                return self.ideal(self.value(formulas, indent))
        inner = indent + "  "
        if isinstance(value, list):
            items, around = [self.value(item, inner) for item in value], self.brackets
        else:
            items = [self.entry.format(self.string(k), self.value(value[k], inner)) for k in value]
            around = self.braces
        if sum(map(len, items)) < 80:
            return around.format(", ".join(items))
        return around.format(f"\n{inner}" + f",\n{inner}".join(items))

    def formula(self, tree: Node) -> str:
        text = self.printer(tree)
        return self.integer.format(text) if re.fullmatch(r"-?[0-9]\w*", text) else text

    def ideal(self, generators: str) -> str:
        return generators

    def string(self, text: str) -> str:
        return ascii(text)


def _spelled_out(text: str) -> str:
    """The other systems differ on encodings."""
    return text.encode("ascii", "backslashreplace").decode()


def quoted(text: str) -> str:
    """In double quotes, as Maple, Mathematica and Singular read it."""
    return '"' + _spelled_out(text).replace("\\", "\\\\").replace('"', '\\"') + '"'


def is_integer(node: Node) -> bool:
    """Whether a folded formula is one."""
    return [type(term) for _, term in signed_terms(node)] == [Number]


class _PythonPrinter(Printer):
    raise_sign = "**"
    long_sum: str  # of its terms, with commas between them

    def __call__(self, node: Node) -> str:
        if len(terms := signed_terms(node)) > _LONGEST_PYTHON_SUM:
            return self.long_sum.format(", ".join(self.sum([term]) for term in terms))
        return self.sum(terms)

    def number(self, digits: str) -> str:
        return digits if len(digits) < _LONGEST_PYTHON_INTEGER else hex(int(fmpz(digits)))


class _SympyPrinter(_PythonPrinter):
    long_sum = "Add({})"

    def fraction(self, above: list[Node], below: list[Node]) -> str:
        if all(isinstance(node, Number) for node in (*above, *below)):
            return f"Rational({self.product(above)}, {self.product(below)})"
        return super().fraction(above, below)

    def root(self, base: Node, p: int, q: int) -> str:
        return (
            f"sqrt({self(base)})" if (p, q) == (1, 2) else f"{self.atom(base)}**Rational({p}, {q})"
        )


class Sympy(Program):
    reserved = frozenset(keyword.kwlist)
    printer_class = _SympyPrinter
    integer = "Integer({})"
    opening = (
        "from sympy import Add, I, Integer, Rational, Symbol, sqrt\n\ncampaign = {}\nproblems = "
        "[]\n"
    )

    def problem(
        self, number: int, data: Json, names: dict[str, str], trees: list[Node]
    ) -> Iterator[str]:
        if calls := {n.function for tree in trees for n in bottom_up(tree) if isinstance(n, Call)}:
            yield f"from sympy import {', '.join(sorted(calls))}\n"
        yield from (f"{new} = Symbol({old!a})\n" for old, new in names.items())
        yield from super().problem(number, data, names, trees)


class _SagePrinter(_PythonPrinter):
    long_sum, unit = "sum([{}])", "QQbar.gen()"
    antiderivative = "integrate(SR({}), SR({}), hold=True)"

    def power(self, base: Node, exponent: Node) -> str:
        if is_integer(exponent):
            return super().power(base, exponent)
        return f"SR({self(base)})**SR({self(exponent)})"  # a polynomial has no such power

    def root(self, base: Node, p: int, q: int) -> str:
        ring = "SR" if symbols_in([base]) else "QQbar"
        return f"{ring}({self(base)})**({p}/{q})"

    def call(self, function: str, argument: Node) -> str:
        return f"{function}(SR({self(argument)}))"


def _is_algebraic(trees: Iterable[Node]) -> bool:
    return any(
        (isinstance(node, Name) and node.text == "I")
        or (isinstance(node, Power) and root_index(node.exponent))
        for tree in trees
        for node in bottom_up(tree)
    )


class Sage(Program):
    """Formulas are rational functions over Q, or over QQbar if they need it. Ideals are ideals."""

    reserved = frozenset(keyword.kwlist)
    printer_class = _SagePrinter
    opening = "campaign = {}\nproblems = []\n"

    def problem(
        self, number: int, data: Json, names: dict[str, str], trees: list[Node]
    ) -> Iterator[str]:
        def ring(symbols: list[str], used: Iterable[Node]) -> str:
            return (
                f"PolynomialRing({'QQbar' if _is_algebraic(used) else 'QQ'}, {len(symbols)}, "
                f"{symbols})"
            )

        if names:
            yield f"{', '.join(names.values())}, = {ring(list(names.values()), trees)}.gens()\n"
        if (ideals := ideals_in(data)) is not None:
            self._parameters = [names[p.text] for p in data["parameters"]] or ["unused"]
            yield f"ring = {ring(self._parameters, (f.tree for f in formulas_in(ideals)))}\n"
        yield from super().problem(number, data, names, trees)

    def ideal(self, generators: str) -> str:
        return f"ring.ideal((lambda {', '.join(self._parameters)}: {generators})(*ring.gens()))"


class _MaplePrinter(Printer):
    functions: ClassVar = {"atan": "arctan"}
    antiderivative = "Int({}, {})"


class Maple(Program):
    printer_class = _MaplePrinter
    constants: ClassVar[dict[Any, str]] = {True: "true", False: "false", None: "FAIL"}
    braces, entry = "table([{}])", "{} = {}"
    reserved = frozenset("D I O Pi gamma Beta Zeta Psi Chi".split())
    opening = "campaign := {}:\nproblems := table():\n"
    statement = "problems[{number}] := {problem}:\n"
    closing = "\nproblems := [seq(eval(problems[position]), position = 1 .. {})]:\n"
    string = staticmethod(quoted)


class _MathematicaPrinter(Printer):
    antiderivative = "Inactive[Integrate][{}, {}]"

    def root(self, base: Node, p: int, q: int) -> str:
        return f"Sqrt[{self(base)}]" if (p, q) == (1, 2) else super().root(base, p, q)

    def call(self, function: str, argument: Node) -> str:
        return f"{'ArcTan' if function == 'atan' else function.capitalize()}[{self(argument)}]"


class Mathematica(Program):
    """An underscore would be a pattern, and all built-in names begin with a capital."""

    constants: ClassVar[dict[Any, str]] = {True: "True", False: "False", None: "Null"}
    brackets, braces, entry, comment = "{{{}}}", "Association[{}]", "{} -> {}", "(* {} *)"
    reserved = frozenset("C D E I K N O Pi Beta Gamma Zeta".split())
    has_underscore = False
    printer_class = _MathematicaPrinter
    opening = "campaign = {};\nproblems = {{}};\n"
    statement = "AppendTo[problems, {problem}];\n"
    string = staticmethod(quoted)
