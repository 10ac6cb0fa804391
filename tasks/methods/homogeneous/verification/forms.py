"""A normal form or a potential against what is stored of it: spectrum, integral, commutator."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from flint import acb, acb_series, arb, fmpq

from darboux.tasks.algebra.polynomials import rational
from darboux.tasks.core.data import Formula
from darboux.tasks.language.balls import coefficient, is_zero, value_of
from darboux.tasks.methods import spot_checks
from darboux.tasks.methods.homogeneous.answers import CheckAnswer, NormalFormShown, StratumShown
from darboux.tasks.methods.homogeneous.verification.commutators import is_obstruction
from darboux.tasks.methods.homogeneous.verification.members import BallMember, member


def has_shape(found: BallMember, stratum: StratumShown) -> bool:
    """Each root and Darboux point in z² is two in z."""
    if (found.k0, sorted(m for _, m in found.roots)) != (
        stratum.k0,
        sorted(stratum.multiplicities * 2),
    ):
        return False
    return stratum.spectrum is None or has_spectrum(found, stratum.spectrum)


def has_spectrum(found: BallMember, spectrum: Sequence[Fraction]) -> bool:
    """Whether the eigenvalues at the member's Darboux points are those of the spectrum."""
    values = sorted((value for _, value in found.darboux), key=lambda value: float(value.real))
    expected = [rational(value) for value in spectrum for _ in range(2)]
    return len(values) == len(expected) and all(
        is_zero(v - e, abs(e) + 1) for v, e in zip(values, expected, strict=True)
    )


def _member(k: int, form: NormalFormShown) -> BallMember:
    """The conjugate of which the form's evidence speaks, if it has any."""
    near = form.evidence and form.evidence.t
    return member(k, form, complex(*map(float, near)) if near else None)


def faults_of_form(k: int, stratum: StratumShown, form: NormalFormShown) -> Iterator[str]:
    """The two formulas must agree, and have the zeros, poles and eigenvalues of the stratum."""
    if stratum.k0 is None:
        return
    found = _member(k, form)
    z = acb(fmpq(5, 7), fmpq(1, 3))
    plane = found.values | {"x": (z + 1 / z) / 2, "y": (z - 1 / z) / acb(0, 2)}
    polar = value_of(form.F, found.values | {"z": z})
    if not is_zero(value_of(form.potential, plane) - polar, polar):
        yield "F is not the polar form of the potential"
    if form.implicit:
        blur = acb(arb(1, 1e-50), arb(0, 1e-50))
        near = {name: value * blur for name, value in found.values.items()}
        if not all(value_of(p, near).contains(0) for p in form.implicit.equations):
            yield "its sample does not satisfy its equations"
        error = acb(arb(0, 1e-28), arb(0, 1e-28))
        found = replace(found, darboux=[(w, v + error * (abs(v) + 1)) for w, v in found.darboux])
    if not has_shape(found, stratum):
        yield "it does not have the model and the eigenvalues of its stratum"


def faults_of_form_verdict(k: int, form: NormalFormShown) -> Iterator[str]:
    values = _member(k, form).values
    yield from faults_of_verdict(k, form, form.potential, ("x", "y", "px", "py"), values)


def faults_of_verdict(
    k: int,
    facts: NormalFormShown | CheckAnswer,
    potential: Formula,
    names: Sequence[str],
    values: Mapping[str, Any],
) -> Iterator[str]:
    """`names` are the coordinates and the momenta, and `values` those of all other symbols."""
    x, y, px, py = names

    def v(first: Any, second: Any) -> Any:
        return value_of(potential, {**values, x: first, y: second})

    if facts.verdict == "integrable":
        energy = f"({px}**2 + {py}**2)/2 + ({potential})"
        point = {**values, **spot_checks.random_point(names)}
        yield from spot_checks.faults_of_involution(energy, [facts.integral or "0"], point, names)
    elif facts.verdict == "not integrable" and (evidence := facts.evidence):
        if not (evidence.u and evidence.order and evidence.words) or evidence.eigenvalue is None:
            yield "its evidence is incomplete"
            return
        z = acb(*map(float, evidence.u)).sqrt()
        for _ in range(4):  # Newton's method, from the stored digits
            f = _angular_series(v, z, 3)
            z = (z * (acb(0, -1) * f[1] / (2 * f[2])).exp()).mid()
        f = _angular_series(v, z, evidence.order + 2)
        if abs(complex(k + 2 * f[2]) - evidence.eigenvalue) > 1e-9:
            yield "its evidence names no Darboux point with that eigenvalue"
        elif not is_obstruction(k, list(map(complex, f)), evidence.words, evidence.order):
            yield "its commutator is not confirmed"


def _angular_series(v: Any, z: acb, length: int) -> list[acb]:
    """Of V(cos, sin) at the angle of z plus θ, over its value at z."""
    turned = acb_series([0, acb(0, 1)], prec=length).exp() * z
    value = v((turned + 1 / turned) / 2, (turned - 1 / turned) / acb(0, 2))
    return [coefficient(value, n) / coefficient(value, 0) for n in range(length)]
