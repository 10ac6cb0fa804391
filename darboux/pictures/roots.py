"""The zeros, poles and Darboux points of F in the complex z plane."""

import math
from dataclasses import dataclass
from fractions import Fraction

from darboux.pictures.picture import Picture
from darboux.tasks.algebra import numerics
from darboux.tasks.methods.homogeneous.answers import NormalFormShown
from darboux.tasks.methods.homogeneous.verification.members import generator, member, samples_for


@dataclass(frozen=True)
class Marks:
    """What a picture marks: a `Member` in floating point."""

    roots: list[tuple[complex, int]]
    darboux: list[tuple[complex, complex]]
    choices: list[str]  # the values given to t and to free parameters


def marks(k: int, form: NormalFormShown) -> Marks:
    """The zeros, poles and Darboux points of one member of a normal form of degree k."""
    with numerics.precision([form.F, form.minimal_polynomial or ""]):
        found = member(k, form)
    choices = [f"{s} = {v}" for s, v in samples_for(form).items()]
    if form.minimal_polynomial:
        choices.append(f"{generator(form)} ≈ {_short(complex(found.values[generator(form)]))}")
    if form.implicit:
        choices.append(f"one of {form.implicit.members:,} members")
    return Marks(
        [(complex(r), m) for r, m in found.roots],
        [(complex(w), complex(v)) for w, v in found.darboux],
        choices,
    )


def _short(value: complex) -> str:
    if abs(value.imag) > 1e-6 * max(abs(value), 1):
        return f"{value.real:.3g}{value.imag:+.3g}i"
    near = Fraction(value.real).limit_denominator(200)
    return (
        str(near)
        if math.isclose(near, value.real, rel_tol=1e-6, abs_tol=1e-6)
        else f"{value.real:.4g}"
    )


def roots_picture(k: int, form: NormalFormShown) -> Picture:
    """Those marks in the z plane, with the unit circle of the real directions."""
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
            [(r, str(m) if m > 1 else "") for r, m in found.roots if m > 0],
        ),
        (
            "poles, with order if above 1",
            "X",
            "#c0392b",
            [(r, str(-m) if m < -1 else "") for r, m in found.roots if m < 0],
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
