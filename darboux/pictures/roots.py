"""The zeros, poles and Darboux points of F in the complex z plane."""

import math
from dataclasses import dataclass
from fractions import Fraction

from flint import ctx, fmpq

from darboux.language.written import read_back
from darboux.pictures import numerics
from darboux.pictures.picture import Picture
from darboux.tasks.algebra.polynomials import coefficients, degree, product, to_univariate
from darboux.tasks.algebra.radicals import embedding
from darboux.tasks.homogeneous.polar import order
from darboux.tasks.jobs import Json


@dataclass(frozen=True)
class Marks:
    roots: list[tuple[complex, int]]  # with multiplicities, negative for poles
    darboux: list[tuple[complex, complex]]  # with eigenvalues
    choices: list[str]  # the values given to t and to free parameters


def marks(k: int, form: Json) -> Marks:
    """Of one member of a normal form: a sample point of a curve, and one conjugate."""
    symbols = ["z", "t", *form["free"]]
    formulas = [form["F"], form["minimal_polynomial"] or "t"]
    field, (value, minimal) = read_back(formulas, symbols, symbols)
    samples: dict[str | int, fmpq] = {
        s: fmpq(7 + 11 * j * j, 3 + j) for j, s in enumerate(form["free"])
    }
    choices = [f"{s} = {v}" for s, v in samples.items()]
    if value.numerator.is_zero():
        return Marks([], [], choices)
    z, k0, blocks = value.numerator.context().gen(0), 0, []
    for sign, side in ((1, value.numerator), (-1, value.denominator)):
        side = side.subs(dict(samples.items()))
        low = order(coefficients(side, "z"))
        k0 += sign * low
        blocks += [
            (f, sign * int(m))
            for f, m in (side / z**low).factor_squarefree()[1]
            if degree(f, "z") > 0
        ]
    p = product((f for f, _ in blocks), z.context())
    d = k0 * p + z * sum((m * f.derivative("z") * (p / f) for f, m in blocks), 0 * z)
    with ctx.workprec(numerics.precision_for(formulas)):
        values = embedding(field)
        values["t"] = numerics.exact_roots(
            to_univariate(minimal.numerator.subs(dict(samples.items())), "t")
        )[0]
        choices += [f"t ≈ {_short(complex(values['t']))}"] * bool(form["minimal_polynomial"])
        roots = [(root, m) for f, m in blocks for root in numerics.roots(f, "z", values)]
        points = (
            [] if d.is_zero() else numerics.roots(d / z ** order(coefficients(d, "z")), "z", values)
        )
    # λ = k - z·L'(z), with L = k0 + Σ m·z/(z - r).
    darboux = [(w, k + sum(m * w * r / (w - r) ** 2 for r, m in roots)) for w in points]
    return Marks(roots, darboux, choices)


def _short(value: complex) -> str:
    if abs(value.imag) > 1e-6 * max(abs(value), 1):
        return f"{value.real:.3g}{value.imag:+.3g}i"
    near = Fraction(value.real).limit_denominator(200)
    return (
        str(near)
        if math.isclose(near, value.real, rel_tol=1e-6, abs_tol=1e-6)
        else f"{value.real:.4g}"
    )


def roots_picture(k: int, form: Json) -> Picture:
    found = marks(k, form)
    title = "Zeros, poles and Darboux points of F"
    picture = Picture(
        title + (f"\n{', '.join(found.choices[:5])}" if found.choices else ""), "Re z", "Im z"
    )
    axes = picture._axes
    turns = [math.tau * j / 200 for j in range(201)]
    axes.plot(
        list(map(math.cos, turns)),
        list(map(math.sin, turns)),
        color="0.75",
        lw=1,
        label="|z| = 1: real directions",
    )
    layers = (
        (
            "zeros, with multiplicity if above 1",
            "o",
            "#1f6fb2",
            [(r, f"{m}" * (m > 1)) for r, m in found.roots if m > 0],
        ),
        (
            "poles, with order if above 1",
            "X",
            "#c0392b",
            [(r, f"{-m}" * (m < -1)) for r, m in found.roots if m < 0],
        ),
        (
            "Darboux points, with eigenvalue",
            "*",
            "#b8740a",
            [(w, _short(v)) for w, v in found.darboux],
        ),
    )
    for label, marker, colour, points in layers:
        if points:
            axes.plot(
                [p.real for p, _ in points],
                [p.imag for p, _ in points],
                marker,
                ms=7 + 4 * (marker == "*"),
                color=colour,
                label=label,
            )
        for point, note in points:
            shift = (6, 5) if marker == "*" else (6, -11)
            axes.annotate(
                note,
                (point.real, point.imag),
                shift,
                textcoords="offset points",
                color=colour,
                fontsize=8,
            )
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.12)
    picture._add_legend()
    return picture
