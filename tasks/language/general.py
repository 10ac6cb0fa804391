"""A user's potential or Hamiltonian with roots, masses and any number of coordinates."""

import contextlib
import re
from collections.abc import Sequence
from typing import Any

from darboux.tasks.errors import InputError
from darboux.tasks.language import advice, reading
from darboux.tasks.language.algebraic import GeneralReading, expanded, understand
from darboux.tasks.language.coordinates import (
    NeedsCoordinates,
    named_coordinates,
)
from darboux.tasks.language.expansion import is_form
from darboux.tasks.language.grammar import Formula, parse
from darboux.tasks.language.kinetic import OtherKineticEnergy
from darboux.tasks.language.labels import labelled
from darboux.tasks.language.reading import PotentialReading, Variables
from darboux.tasks.language.syntax import Fault

__all__ = ["GeneralReading", "parameter_note", "read_any_potential", "read_general"]

_FUNCTION = re.compile(r"the function (\w+) is not allowed(?:: a (?:formula|potential) is .*)?")


def read_general(source: Any, *, variables: Variables = None) -> GeneralReading:
    """Read text or a SymPy expression: V, or Σ p²/(2m) + V."""
    chosen = _chosen_coordinates(variables)
    return reading.read_with_advice(
        source, lambda parsed: understand(parsed, chosen), lambda f: _advised(source, f, chosen)
    )


def read_any_potential(
    source: Any,
    *,
    polar: bool = False,
    degree: int | None = None,
    variables: Variables = None,
    family: bool = True,
) -> PotentialReading | GeneralReading:
    """A homogeneous rational potential in the plane with unit masses, or else a general one.

    In a `family`, z is a parameter if the formula is homogeneous in x and y and not in x, y and z.
    The same holds for q3, q4, … beside q1 and q2. `parameter_note` tells the user.
    """
    if polar:
        return reading.read_potential(source, polar=True, degree=degree, variables=variables)
    if degree is not None:
        reading.check_degree(degree)
    chosen = _chosen_coordinates(variables)

    def either(parsed: Formula) -> PotentialReading | GeneralReading:
        if len(chosen) < 3:
            with contextlib.suppress(Fault):
                planar = reading.understand(parsed, False, None, chosen, True)
                if chosen or not _is_in_space(planar, parsed, family):
                    return _of_degree(planar, degree)
        general = understand(parsed, chosen)
        potential = general.potential
        if potential.dimension == 2 and potential.has_unit_masses and not potential.roots:
            # Its roots may have cancelled, or its momenta have other names.
            sides = (potential.numerator, potential.denominator)
            if all(map(is_form, sides)):
                with contextlib.suppress(Fault):
                    plain = parse(expanded(general))
                    planar = reading.understand(plain, False, None, general.coordinates, False)
                    return _of_degree(planar, degree)
        if degree is not None:
            raise InputError(
                "--degree is for a homogeneous rational potential in the plane: leave it out"
            )
        return general

    return reading.read_with_advice(source, either, lambda f: _advised(source, f, chosen))


def parameter_note(coordinates: Sequence[str], parameters: Sequence[str]) -> str:
    """A sentence for the report if a parameter is named like a coordinate, a radius or the time."""
    if extra := _further_coordinates(coordinates, parameters):
        listed = ",".join((*coordinates, *extra))
        return (
            f"Here {', '.join(extra)} is a parameter of a potential in the plane. To make it a "
            f"coordinate, add --vars {listed}."
        )
    if "r" in parameters:
        square = " + ".join(f"{name}^2" for name in coordinates)
        return f"Here r is a parameter. For the distance from the origin, write sqrt({square})."
    return "Here t is a constant parameter, and not the time." if "t" in parameters else ""


def _chosen_coordinates(variables: Variables) -> tuple[str, ...]:
    """The names of --vars, if it is given."""
    return () if variables is None else named_coordinates(reading.listed_names(variables))


def _of_degree(planar: PotentialReading, degree: int | None) -> PotentialReading:
    if degree not in (None, planar.potential.k):
        raise InputError(
            f"the potential has degree {planar.potential.k}, not the degree {degree} that was given"
        )
    return planar


def _further_coordinates(coordinates: Sequence[str], parameters: Sequence[str]) -> list[str]:
    patterns = {("x", "y"): "z", ("q1", "q2"): r"q_?(?:[3-9]|[1-9]\d)"}
    pattern = patterns.get((coordinates[0], coordinates[-1]), "")
    return [name for name in parameters if re.fullmatch(pattern, name)]


def _is_in_space(planar: PotentialReading, parsed: Formula, family: bool) -> bool:
    """Whether a formula that is homogeneous in two coordinates has more of them."""
    extra = _further_coordinates(planar.coordinates, planar.parameters)
    if not extra or len(parsed.arguments) == 2:
        return False
    if not family or set(extra) & set(parsed.arguments):
        return True
    places = [2 + planar.parameters.index(name) for name in extra]
    sides = (planar.potential.numerator, planar.potential.denominator)
    return all(len({sum(m[j] for j in places) for m in p.monoms()}) == 1 for p in sides)


def _advised(source: Any, fault: Fault, chosen: tuple[str, ...]) -> tuple[Fault, str]:
    """The fault in the words of a general potential, and the commands to type instead."""
    if function := _FUNCTION.fullmatch(fault.message):
        message = (
            f"the function {function[1]} is not allowed: a potential is built from rational "
            "operations and rational powers. 'darboux integrals' and 'darboux painleve' take the "
            "equations of motion if new variables make them polynomial, as u = exp(x) may"
        )
        return Fault(message, fault.at), ""
    if not isinstance(source, str):
        return fault, ""
    if isinstance(fault, NeedsCoordinates) and len(fault.likely) > 1:
        text, options = labelled(source).formula, ["--vars", ",".join(fault.likely)]
        if advice.is_general(text, fault.likely):
            return fault, f", as in\n  {advice.command_line('classify', [text], options)}"
    if isinstance(fault, OtherKineticEnergy) and not chosen:
        is_standard = all(re.fullmatch(r"[xyz]|q\d+", name) for name in fault.coordinates)
        chosen = () if is_standard else fault.coordinates
    return fault, advice.other_commands(source, fault, chosen)
