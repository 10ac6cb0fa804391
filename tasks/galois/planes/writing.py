"""A plane and its variable as formulas in the user's names."""

from collections.abc import Sequence
from dataclasses import replace

from darboux.tasks.algebra import formulas
from darboux.tasks.algebra.function_fields import Scalar
from darboux.tasks.algebra.polynomials import Poly, move, used_variables, variable
from darboux.tasks.dynamics.generators import Exponential
from darboux.tasks.dynamics.printing import function_formula
from darboux.tasks.galois.planes.flows import ALONG, composed
from darboux.tasks.galois.planes.lines import Line
from darboux.tasks.galois.planes.sheets import PlaneSheet
from darboux.tasks.galois.planes.surfaces import Surface, held
from darboux.tasks.galois.planes.variations import Equality, Plane


class PlaneWriter:
    """`along` is the parameter x of the plane, as a linear form."""

    def __init__(self, orbit: Surface, sheet: PlaneSheet, along: Scalar) -> None:
        self._orbit, self._sheet, self._field = orbit, sheet, orbit.field
        self._whole = orbit.flow.reduction.whole
        self._names = self._whole.spelling(sheet.names)
        for j, (s, root) in enumerate(zip(self._whole.root_names, self._whole.roots, strict=True)):
            symbol = variable(self._whole.ring, s)
            self._names[f"r{j}"] = function_formula(symbol, root.below, self._whole, sheet.names)
        self._along = self._unreduced(along)
        self._exponents = {y: c * self._along for y, c in orbit.frequencies.items()}
        self._names |= {y: f"exp({self._plain(f)})" for y, f in self._exponents.items()}

    def plane(self, line: Line, typed: Sequence[Poly]) -> Plane:
        """`typed` are the user's equations, if it is theirs."""
        orbit, whole, names = self._orbit, self._whole, self._sheet.names
        equations = [self._equality(*equation) for equation in line.equations]
        equations += [(function_formula(p, p**0, whole, names), "0") for p in typed]
        momenta = (
            (
                function_formula(*integral, whole, names),
                self._plain(orbit.values.get(p, self._field.generator(p))),
            )
            for p, integral in zip(
                orbit.flow.cyclic, orbit.flow.reduction.integrals.values(), strict=True
            )
        )
        roots = (
            (self._names[f"r{j}"], self.function(value))
            for j, (s, root) in enumerate(zip(whole.root_names, whole.roots, strict=True))
            for value in [orbit.values[s] / orbit.value(root.below)]
            if root.index > 1 and f"r{j}" not in orbit.radicands
        )
        numbers = (formulas.formula(p, self._names) for p in self._sheet.relations.values())
        return Plane(tuple(equations), tuple(momenta), tuple(roots), tuple(numbers))

    def function(self, f: Scalar) -> str:
        """One of x, its exponentials and the roots. A real one has sines and cosines."""
        field, whole, lifted = self._field, self._whole, self._sheet.lifted
        f = composed(field, field.take(f), {ALONG: self._along})
        growths, own = sorted(held(f) & self._exponents.keys()), set(whole.ring.names())
        if len(growths) == 1 and held(f).isdisjoint(self._orbit.radicands):
            exponent = self._exponents[growths[0]]
            if (
                exponent.denominator.is_one()
                and {*used_variables(lifted(exponent.numerator))} <= own
            ):
                alone = Exponential(move(lifted(exponent.numerator), whole.ring))
                f = composed(field, f, {growths[0]: field.generator("e0")})
                host = replace(whole, roots=(), exponentials=(alone,))
                return function_formula(
                    lifted(f.numerator), lifted(f.denominator), host, self._sheet.names
                )
        return self._plain(f)

    def _equality(self, form: Scalar, value: Scalar, is_exponent: bool) -> Equality:
        field = self._field
        form, value = self._unreduced(form), field.take(value)
        if is_exponent and value != field.one:
            for name in (g for g in self._whole.field.names if self._names[g] == "I"):
                unit = field.generator(name)
                waves = {-field.one: ("cos", "-1"), unit: ("sin", "1"), -unit: ("sin", "-1")}
                if value in waves and name not in held(angle := form / unit):
                    return f"{waves[value][0]}({self._plain(angle)})", waves[value][1]
            return f"exp({self._plain(form)})", self._plain(value)
        occurring = (name for name in self._orbit.flow.rates if form.derivative(name))
        first = min(occurring, key=lambda name: name in held(self._along))
        offset = field.zero if is_exponent else value
        rest = field.generator(first) - (form - offset) / form.derivative(first)
        return self._names[first], self._plain(rest)

    def _unreduced(self, form: Scalar) -> Scalar:
        """A linear form in the kept coordinates, in all those of the user."""
        field, flow, coordinates = self._field, self._orbit.flow, self._whole.coordinates
        total = form = field.take(form)
        for k, w in flow.reduction.directions.items():
            for q, entry in zip(coordinates, w, strict=True):
                ratio = field.take(flow.scalar(entry) / flow.scalar(w[k]))
                total -= form.derivative(q) * ratio * field.generator(coordinates[k])
        return total

    def _plain(self, f: Scalar) -> str:
        above, below = map(self._sheet.lifted, (f.numerator, f.denominator))
        return formulas.fraction_formula(above, below, self._names)
