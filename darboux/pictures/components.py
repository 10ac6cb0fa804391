"""A family's components: in the complex plane of one parameter, or the real plane of two."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from flint import acb_poly

from darboux.pictures.picture import Picture
from darboux.tasks.algebra import numerics, points, singular
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import collect, numbered
from darboux.tasks.algebra.radicals import approximate, embedding
from darboux.tasks.core.wording import multiset, shortened
from darboux.tasks.language.written import read_back
from darboux.tasks.methods.homogeneous.answers import ComponentShown, ConditionsAnswer

_GRID = 600
_MARKERS = "osD^vP*X<>"


@dataclass(frozen=True)
class Drawn:
    points: list[tuple[complex, ...]] = field(default_factory=list)
    curve: dict[tuple[int, ...], complex] = field(default_factory=dict)  # exponents → coefficient


def shape(parameters: list[str], component: ComponentShown) -> Drawn:
    if not component.ideal:
        return Drawn()
    names = numbered("a", len(parameters))
    number_field, values = read_back(component.ideal, parameters, names)
    generators = [value.numerator for value in values]
    with numerics.precision(component.ideal):
        roots = embedding(number_field)
        if component.dimension:
            terms = collect(generators[0] / generators[0].leading_coefficient(), names)
            return Drawn(curve={m: complex(approximate(c, roots)) for m, c in terms.items()})
        found = []
        ideal = Ideal.of((*names, *number_field.names), [*generators, *number_field.relations])
        for point in points.solve(singular.groebner(ideal)):
            for theta in numerics.exact_roots(point.minimal_polynomial):
                below = acb_poly(point.denominator)(theta)
                at = {v: acb_poly(n)(theta) / below for v, n in point.numerators.items()}
                if all(at[g].overlaps(roots[g]) for g in roots):  # the other points are conjugates
                    found.append(tuple(complex(at[name]) for name in names))
    return Drawn(points=found)


def _is_real(value: complex) -> bool:
    return abs(value.imag) <= 1e-12 * max(abs(value), 1)


def components_picture(names: list[str], answer: ConditionsAnswer, is_complete: bool) -> Picture:
    """The components of a family whose parameters, one or two, have these names."""
    title = "Where the family can be integrable" if answer.components else "Never integrable"
    labels = names if len(names) == 2 else (f"Re {names[0]}", f"Im {names[0]}")
    picture = Picture(title if is_complete else "INCOMPLETE: the components found so far", *labels)
    axes, shapes = picture._axes, [shape(names, component) for component in answer.components]
    visible = [
        [(p[0].real, p[0].imag) for p in s.points]
        if len(names) == 1
        else [(a.real, b.real) for a, b in s.points if _is_real(a) and _is_real(b)]
        for s in shapes
    ]
    across, up = (_axis(axes, "xy"[j], [p[j] for group in visible for p in group]) for j in (0, 1))
    for j, component in enumerate(answer.components):
        label, colour = f"{j + 1}. {shortened(_origin(component, answer), 28)}", f"C{j % 10}"
        if component.implicit:
            axes.plot([], [], " ", label=f"{label}: too large to draw")
        elif not component.ideal:
            axes.axhspan(up[0], up[-1], color=colour, alpha=0.15, label=f"{label}: everywhere")
        elif shapes[j].curve:
            seen = _curve(axes, shapes[j].curve, across, up, colour)
            axes.plot(
                [], [], color=colour, label=label if seen else f"{label} (no real arc in view)"
            )
        else:
            hidden, dots = len(shapes[j].points) - len(visible[j]), np.reshape(visible[j], (-1, 2))
            label += f" ({hidden} not real)" if hidden else ""
            axes.plot(*dots.T, _MARKERS[j % 10], color=colour, label=label, zorder=3)
    picture._add_legend()
    return picture


def _origin(component: ComponentShown, answer: ConditionsAnswer) -> str:
    spectrum = None if component.exceptional else answer.strata[component.strata[0]].spectrum
    if spectrum is None:
        return "exceptional"
    return f"λ = {multiset(spectrum)}" if spectrum else "no Darboux point"


def _axis(axes: Any, letter: str, values: list[float]) -> Any:
    """Sets a range for the values, logarithmic if they are far apart; returns a grid on it."""
    low, high = min([-1.0, *values]), max([1.0, *values])
    if not any(values):
        low, high = -5.0, 5.0
    if high - low > 50:
        getattr(axes, f"set_{letter}scale")("symlog", linthresh=1)
        getattr(axes, f"{letter}axis").set_major_formatter("{x:g}")
        grid = np.sinh(np.linspace(np.arcsinh(2 * low), np.arcsinh(2 * high), _GRID))
    else:
        grid = np.linspace(low - (high - low) / 7, high + (high - low) / 7, _GRID)
    getattr(axes, f"set_{letter}lim")(grid[0], grid[-1])
    return grid


def _curve(
    axes: Any, terms: dict[tuple[int, ...], complex], across: Any, up: Any, colour: str
) -> bool:
    if not all(map(_is_real, terms.values())):
        return False  # an irreducible curve that is not real has finitely many real points
    a, b = np.meshgrid(across, up)
    height = sum((c.real * a**i * b**j for (i, j), c in terms.items()), 0 * a)
    if not height.min() < 0 < height.max():
        return False
    axes.contour(a, b, height, [0], colors=[colour])
    return True
