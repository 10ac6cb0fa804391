"""The zeros, poles and Darboux points of F in the complex z plane."""

import math
from fractions import Fraction
from typing import Any

import numpy as np
from flint import acb

from darboux.pictures.picture import Picture
from darboux.tasks.algebra import numerics
from darboux.tasks.methods.homogeneous.answers import NormalFormShown
from darboux.tasks.methods.homogeneous.verification.members import generator, member, samples_for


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
    """For one member of a normal form of degree k, with the unit circle of the real directions."""
    with numerics.precision([form.F, form.minimal_polynomial or ""]):
        found = member(k, form)
    choices = [f"{s} = {v}" for s, v in samples_for(form).items()]
    if form.minimal_polynomial:
        choices.append(f"{generator(form)} ≈ {_short(complex(found.values[generator(form)]))}")
    if form.implicit:
        choices.append(f"one of {form.implicit.members:,} members")
    title = f"Zeros, poles and Darboux points of F\n{', '.join(choices[:5])}"
    picture = Picture(title.strip(), "Re z", "Im z")
    axes, circle = picture._axes, np.exp(np.linspace(0, 1j * math.tau, 201))
    axes.plot(circle.real, circle.imag, color="0.75", lw=1, label="|z| = 1: real directions")
    zeros = [(root, str(m) if m > 1 else "") for root, m in found.roots if m > 0]
    poles = [(root, str(-m) if m < -1 else "") for root, m in found.roots if m < 0]
    points = [(point, _short(complex(value))) for point, value in found.darboux]
    _mark(axes, zeros, "o", "#1f6fb2", "zeros, with multiplicity if above 1")
    _mark(axes, poles, "X", "#c0392b", "poles, with order if above 1")
    _mark(axes, points, "*", "#b8740a", "Darboux points, with eigenvalue")
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.12)
    picture._add_legend()
    return picture


def _mark(axes: Any, noted: list[tuple[acb, str]], marker: str, colour: str, label: str) -> None:
    """Points, each with a note beside it."""
    size, shift = (11, (6, 5)) if marker == "*" else (7, (6, -11))
    places = [(float(point.real), float(point.imag)) for point, _ in noted]
    if places:
        axes.plot(*np.transpose(places), marker, ms=size, color=colour, label=label)
    for place, (_, note) in zip(places, noted, strict=True):
        axes.annotate(note, place, shift, textcoords="offset points", color=colour, fontsize=8)
