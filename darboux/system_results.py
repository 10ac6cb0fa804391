"""What the functions for differential equations return."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from functools import cached_property
from typing import Any, Literal

import sympy

from darboux.language.expressions import expression_of
from darboux.reports.systems import summary
from darboux.results import Expression, _Answer, _latex_set, _rationals, _Result, _stacked
from darboux.tasks.jobs import Json


class _Part(_Result):
    def _all(self, formulas: Iterable[str]) -> tuple[Expression, ...]:
        return tuple(map(self._parse, formulas))


class Locus(_Part):
    """An irreducible set of parameters, by the reduced Gröbner basis of its prime ideal."""

    @cached_property
    def ideal(self) -> tuple[Expression, ...]:
        return self._all(self._data["ideal"])

    @property
    def dimension(self) -> int:
        return int(self._data["dimension"])

    def __repr__(self) -> str:
        return f"<Locus [{', '.join(self._data['ideal'])}]>"

    def _latex(self) -> str:
        equations = (f"{self._typeset(p)} = 0" for p in self._data["ideal"])
        return r",\quad ".join(equations) or r"\text{no condition}"


class Series(_Part):
    """A formal solution, to `order` powers of the time beyond its balance."""

    @property
    def direction(self) -> Literal["right", "left"]:
        return "right" if self._data["direction"] == "right" else "left"

    @property
    def order(self) -> Expression:
        return self._parse(self._data["order"])

    @cached_property
    def formulas(self) -> tuple[Expression, ...]:
        """One for each variable."""
        return self._all(self._data["formulas"])

    @property
    def constants(self) -> tuple[Expression, ...]:
        return self._all(self._data["constants"])

    @property
    def compatibility(self) -> dict[Expression, tuple[Expression, ...]]:
        """By exponent: the polynomials in the parameters that must vanish there."""
        entries = self._data["compatibility"]
        return {self._parse(e["exponent"]): self._all(e["conditions"]) for e in entries}

    @property
    def logarithm(self) -> Expression | None:
        """The exponent at which the series ends, because a logarithm enters."""
        return self._parse(self._data["logarithm"])

    def __repr__(self) -> str:
        return f"<Series {self.direction}, to order {self._data['order']}>"

    def _latex(self) -> str:
        return _stacked(rf"{self._typeset(f)} + \dots" for f in self._data["formulas"])


class Balance(_Part):
    """x_j ~ coefficients[j]·time^(-weights[j])"""

    @property
    def weights(self) -> tuple[Expression, ...]:
        return _rationals(self._data["weights"])

    @cached_property
    def coefficients(self) -> tuple[Expression, ...]:
        return self._all(self._data["coefficients"])

    @property
    def time(self) -> Expression:
        return self._parse(self._data["time"])

    @cached_property
    def algebraic(self) -> dict[Expression, Expression]:
        """The algebraic numbers in the coefficients, each with its minimal polynomial over those
        before it. Every choice of roots is a balance."""
        numbers = self._data["algebraic"]
        return {self._parse(n["symbol"]): self._parse(n["minimal_polynomial"]) for n in numbers}

    @property
    def free(self) -> tuple[Expression, ...]:
        return self._all(self._data["free"])

    @property
    def exponents(self) -> tuple[Expression, ...]:
        """The rational Kowalevski exponents, ascending."""
        return _rationals(self._data["exponents"])

    @property
    def other_exponents(self) -> tuple[Expression, ...]:
        """Polynomials in rho, whose roots are the other exponents."""
        return self._all(self._data["other_exponents"])

    @property
    def resonances(self) -> tuple[Expression, ...]:
        return _rationals(self._data["resonances"])

    @property
    def principal(self) -> bool:
        return bool(self._data["principal"])

    @property
    def verdict(self) -> str | None:
        """None if it has a left series only."""
        verdict: str | None = self._data["verdict"]
        return verdict

    @cached_property
    def series(self) -> tuple[Series, ...]:
        return tuple(Series(entry, self._symbols) for entry in self._data["series"])

    def __repr__(self) -> str:
        parts = (", ".join(self._data[key]) for key in ("coefficients", "exponents"))
        return "<Balance ({}); exponents {}>".format(*parts)

    def _latex(self) -> str:
        time = sympy.latex(self.time)
        leading = ",\\ ".join(
            rf"\left({self._typeset(c)}\right) {time}^{{{sympy.latex(-w)}}}"
            for c, w in zip(self._data["coefficients"], self.weights, strict=True)
        )
        where = "".join(
            rf",\quad {self._typeset(n['minimal_polynomial'])} = 0" for n in self._data["algebraic"]
        )
        return rf"{leading}{where};\quad \rho \in {_latex_set(self.exponents)}"


class _OfEquations(_Answer, _Part, ABC):
    def _parse(self, formula: str | None) -> Expression:
        return None if formula is None else expression_of(formula, self._own_symbols)

    @cached_property
    def _own_symbols(self) -> dict[str, Any]:
        """A variable may be named I."""
        return {name: sympy.Symbol(name) for name in self._data["variables"]} | dict(self._symbols)

    @property
    def variables(self) -> tuple[Expression, ...]:
        return self._all(self._data["variables"])

    @property
    def undecided(self) -> tuple[Json, ...]:
        return tuple(self._data["undecided"])

    @abstractmethod
    def _shown(self) -> list[str]: ...

    def _latex(self) -> str:
        found = [rf"\text{{{summary(self._data)}}}", *self._shown()] if self.complete else []
        return _stacked([*self._caveats(), *found])


class _OfSystem(_OfEquations):
    @property
    def parameters(self) -> tuple[Expression, ...]:
        return self._all(self._data["parameters"])

    @cached_property
    def equations(self) -> dict[Expression, Expression]:
        """The derivative of each variable, as the input was understood."""
        sides = (equation.partition(" = ")[2] for equation in self._data["equations"])
        return dict(zip(self.variables, self._all(sides), strict=True))


class Painleve(_OfSystem):
    """The balances of a system, and the Painlevé test."""

    @cached_property
    def balances(self) -> tuple[Balance, ...]:
        return tuple(Balance(entry, self._own_symbols) for entry in self._require("balances"))

    @property
    def verdict(self) -> str:
        """One of "passed", "weak", "failed", "depends on the parameters" and "no balance"."""
        return str(self._require("verdict"))

    @property
    def reason(self) -> str:
        return str(self._require("reason"))

    @cached_property
    def conditions(self) -> tuple[Locus, ...] | None:
        """Where all compatibility conditions hold. None if the verdict did not need them."""
        found = self._require("conditions")
        return None if found is None else tuple(Locus(c, self._own_symbols) for c in found)

    @property
    def nonzero(self) -> tuple[Expression, ...]:
        """Polynomials in the parameters that were assumed not to vanish."""
        return self._all(self._require("nonzero"))

    def _shown(self) -> list[str]:
        return [part._latex() for part in (*self.balances, *(self.conditions or ()))]


class Integrals(_OfSystem):
    """Independent first integrals, on which all in the ansatz depend."""

    @cached_property
    def integrals(self) -> tuple[Expression, ...]:
        return self._all(self._require("integrals"))

    @property
    def weight(self) -> Expression:
        return self._parse(self._require("weight"))

    @property
    def weights(self) -> tuple[Expression, ...]:
        """Of the variables."""
        return _rationals(self._require("ansatz")["weights"])

    @property
    def method(self) -> Literal["series", "direct"]:
        return "series" if self._require("method") == "series" else "direct"

    def _shown(self) -> list[str]:
        return list(map(self._typeset, self._data["integrals"]))


class RationalIntegral(_OfSystem):
    """A rational first integral, if there is one within the bound."""

    @cached_property
    def integral(self) -> Expression | None:
        return self._parse(self._require("integral"))

    @property
    def degree(self) -> int | None:
        degree: int | None = self._require("degree")
        return degree

    @property
    def impossible(self) -> bool:
        """Whether it is proved that there is none of any degree."""
        return bool(self._require("impossible"))

    def _shown(self) -> list[str]:
        return [self._typeset(self._data["integral"])] if self._data["integral"] else []


class Lagutinski(RationalIntegral):
    """Each tuple has one entry for each order, from 1 on."""

    @property
    def basis(self) -> tuple[Expression, ...]:
        return self._all(self._require("basis"))

    @cached_property
    def determinants(self) -> tuple[Expression, ...]:
        return self._all(self._require("determinants"))

    @property
    def indices(self) -> tuple[Expression, ...] | None:
        """None unless the derivation is contracting."""
        indices = self._require("indices")
        return None if indices is None else self._all(indices)

    @cached_property
    def ideals(self) -> tuple[tuple[Expression, ...], ...]:
        """The reduced Gröbner bases of the ideals Jn. Empty without parameters."""
        return tuple(self._all(entry["ideal"]) for entry in self._require("ideals"))

    @cached_property
    def components(self) -> tuple[tuple[Locus, ...], ...]:
        """Those of the ideals Jn."""
        groups = (entry["components"] for entry in self._require("ideals"))
        return tuple(tuple(Locus(c, self._own_symbols) for c in group) for group in groups)

    def _shown(self) -> list[str]:
        found = enumerate(self._data["determinants"], 1)
        return super()._shown() + [rf"\Delta_{{{n}}} = {self._typeset(p)}" for n, p in found]


class Jacobi(_OfEquations):
    """The algebraic solutions of a Jacobi equation."""

    @property
    def form(self) -> tuple[Expression, ...]:
        return self._all(self._data["form"])

    @property
    def matrix(self) -> Expression:
        """The canonical one, of trace zero."""
        return sympy.ImmutableMatrix([self._all(row) for row in self._data["matrix"]])

    @property
    def jordan_type(self) -> str:
        return str(self._require("jordan_type"))

    @property
    def saturated(self) -> bool:
        return bool(self._require("saturated"))

    @cached_property
    def linear(self) -> tuple[Expression, ...]:
        """Each is a line, or the product of conjugate lines."""
        return self._all(self._require("linear"))

    @cached_property
    def pencil(self) -> tuple[Expression, ...] | None:
        """Every combination of the two is a solution. They are lines unless it is saturated."""
        pencil = self._require("pencil")
        return None if pencil is None else self._all(pencil)

    def _shown(self) -> list[str]:
        shown = list(map(self._typeset, self._data["linear"]))
        if pencil := self._data["pencil"]:
            first, second = map(self._typeset, pencil)
            shown.append(rf"c_1 \left({first}\right) + c_2 \left({second}\right)")
        return shown


ANSWERS: dict[str, type[_Answer]] = {
    "painleve": Painleve,
    "integrals": Integrals,
    "rational-integral": RationalIntegral,
    "lagutinski": Lagutinski,
    "jacobi": Jacobi,
}
