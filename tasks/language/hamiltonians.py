"""A user's Hamiltonian or potential as Hamilton's equations."""

import re
from dataclasses import replace
from typing import Any

from darboux.tasks.algebra.polynomials import degree, numbered
from darboux.tasks.algebra.relations import collect
from darboux.tasks.errors import InputError
from darboux.tasks.language import derivatives, names
from darboux.tasks.language.derivatives import bare, words_of
from darboux.tasks.language.expansion import Quotient
from darboux.tasks.language.first_order import (
    IF_CONSTANT,
    MOST_VARIABLES,
    Names,
    Purpose,
    SystemReading,
    assembled,
    independent_name,
    misspelt,
    name_list,
)
from darboux.tasks.language.independent import mentions
from darboux.tasks.language.labels import labelled
from darboux.tasks.language.monomials import evaluate_together
from darboux.tasks.language.slips import refuse_slips
from darboux.tasks.language.syntax import Name, bottom_up
from darboux.tasks.language.system_size import check_derivatives


def read_hamiltonian(
    source: Any,
    is_potential: bool,
    variables: Names = None,
    declared: Names = None,
    independent: object = None,
    purpose: Purpose = Purpose.INTEGRALS,
) -> SystemReading:
    """A potential V stands for H = |p|²/2 + V. Either may hold the time: t, or `independent`."""
    tree, text = derivatives.formula(source, may_have_label=True)
    parameters = name_list(declared, "--parameters")
    words = words_of(tree) - set(map(bare, parameters))
    named = independent_name(independent, parameters)
    coordinates = name_list(variables, "--vars") or _coordinates(words - {named})
    momenta = tuple(
        "p" + name[1:] if re.fullmatch(r"q(_?\d+)?", name) else f"p{name}" for name in coordinates
    )
    if momenta == ("px",) and "p" in words and not is_potential:
        if "px" in words:
            raise InputError(
                "ambiguous: is the momentum p or px? Write p*x, or name p with --parameters"
            )
        momenta = ("p",)
    written = {names.identifier(n) for n in bottom_up(tree) if isinstance(n, Name)}
    momenta = tuple(f"p_{p[1:]}" if f"p_{p[1:]}" in written else p for p in momenta)
    if both := sorted(set(parameters) & {*coordinates, *momenta}):
        raise InputError(
            f"--parameters: {both[0]} is a variable here; name the coordinates with --vars"
        )
    if 2 * len(coordinates) > MOST_VARIABLES:
        raise InputError(f"more variables than the limit of {MOST_VARIABLES}")
    if clash := set(coordinates) & set(momenta):
        raise InputError(f"--vars names the coordinates only, and {clash.pop()} is a momentum")
    strays = (word for word in words if re.fullmatch(r"p[xyz]|[pq]\d+", word))
    listed = ", ".join((*coordinates, *momenta))
    forbidden = dict.fromkeys(strays, f"{{}} is none of the variables {listed}{IF_CONSTANT}")
    forbidden |= misspelt(words, (*coordinates, *momenta), parameters)
    state = (*coordinates, *momenta)
    if named in state:
        raise InputError(
            f"--independent: {named} is a variable here; name the coordinates with --vars"
        )
    refuse_slips([(tree, text)], (*state, named or "t"), parameters)
    time: str | None = named or "t"
    if time in (*state, *parameters) or not mentions([tree], named or "t", state):
        time = None
    values = evaluate_together([(tree, text)], (*state, time) if time else state, forbidden)
    n, value = len(coordinates), values.quotients[0]
    check_derivatives(value, 2 * n)
    above, below, ring = value.numerator, value.denominator, value.numerator.context()
    used = [
        p for j, p in enumerate(momenta, n) if max(degree(f, f"x{j}") for f in (above, below)) > 0
    ]
    if is_potential:
        if used:
            raise InputError(f"{used[0]} is a momentum: give the potential, or use --hamiltonian")
        above += below * sum((p * p for p in ring.gens()[n : 2 * n]), ring.constant(0)) / 2
    elif not used:
        raise InputError(
            f"the Hamiltonian holds no momentum ({', '.join(momenta)}): for a potential, use "
            "--potential"
        )
    internal = numbered("x", 2 * n + bool(time and purpose != Purpose.SERIES))
    shifts = collect(below, internal)
    if len(shifts) > 1 and not purpose.takes_any_divisor:
        what = "potential" if is_potential else "Hamiltonian"
        raise InputError(
            f"the {what} is outside the method's class: it divides by a sum, and it must be a sum "
            "of monomials in the variables. The command 'integrals' takes it"
        )

    def partial(j: int, sign: int) -> Quotient:
        q = values.roots[j]
        slope = below.derivative(j)
        common = below.gcd(slope) if len(shifts) > 1 else below**0
        top = above.derivative(j) * (below / common) - above * (slope / common)
        bottom = below * (below / common) * ring.gen(j) ** (q - 1) * q
        common = top.gcd(bottom) if len(shifts) > 1 else common
        return Quotient(top * sign / common, bottom / common)

    sides = [partial(n + j, 1) for j in range(n)] + [partial(j, -1) for j in range(n)]
    energy = []
    if len(shifts) == 1:
        (shift,) = shifts
        monomials = collect(above, internal)
        energy = [tuple(e - s for e, s in zip(m, shift, strict=True)) for m in monomials]
    label = labelled(source).name if isinstance(source, str) else None
    reading = assembled(values, state, sides, time, purpose)
    return replace(
        reading, energy=tuple(energy), label=label, hidden_time=None if time else named or "t"
    )


def _coordinates(words: set[str]) -> tuple[str, ...]:
    """x, y, z as far as they are used; or q1, q2, …; or q."""
    cartesian = "".join(w.lstrip("p") for w in words if re.fullmatch(r"p?[xyz]|[xyz]+", w))
    indices = [
        int(j) for w in words if re.fullmatch(r"([qp][1-9]\d?)+", w) for j in re.findall(r"\d+", w)
    ]
    if cartesian and any(re.fullmatch(r"q\d+", w) for w in words):
        raise InputError("the formula has both x, y and q1, q2: name the coordinates with --vars")
    if cartesian:
        return tuple("xyz"[: "xyz".index(max(cartesian)) + 1])
    if indices:
        return tuple(f"q{j + 1}" for j in range(max(indices)))
    if "q" in words:
        return ("q",)
    raise InputError(
        "the formula holds none of x, y, z, q1, q2, …: name the coordinates with --vars"
    )
