"""Any potential or Hamiltonian, as the commands ask for it: the narrowings of one `Energy`."""

import contextlib
import functools
from collections.abc import Sequence
from typing import Any, TypeVar

from darboux.tasks.dynamics.potentials import LOW_DEGREES
from darboux.tasks.errors import InputError
from darboux.tasks.language import advice, reading
from darboux.tasks.language.algebraic import GeneralReading, exact
from darboux.tasks.language.coordinates import is_standard
from darboux.tasks.language.corrections import command_line
from darboux.tasks.language.energy import Energy
from darboux.tasks.language.faults import Fault
from darboux.tasks.language.first_order import Purpose, SystemReading
from darboux.tasks.language.hamiltonians import flow
from darboux.tasks.language.limits import one_budget
from darboux.tasks.language.options import Declarations, Names
from darboux.tasks.language.reading import PotentialReading

R = TypeVar("R", PotentialReading, GeneralReading)


def read_any_potential(
    source: Any,
    *,
    polar: bool = False,
    degree: int | None = None,
    variables: Names = None,
    family: bool = True,
) -> PotentialReading | GeneralReading:
    """A homogeneous rational potential in the plane with unit masses, or else a general one.

    Unless it may be a `family`, it is refused if it has a parameter.
    """
    if degree is not None:
        reading.check_degree(degree)
    options = Declarations.of(variables)

    def checked(found: R, given: Any) -> R:
        if found.parameters and not family:
            is_planar = isinstance(found, PotentialReading) and found.potential.k not in LOW_DEGREES
            command = "conditions" if is_planar else "classify"
            words = ["--polar", "--degree", str(degree)] * polar + options.words
            text = given if isinstance(given, str) and given else _formula(found)
            raise InputError(
                "the command takes one potential, and this is a family in "
                f"{', '.join(found.parameters)}: give the parameters values, or use '{command}'"
                + advice.listed("", [command_line(command, [text], words)])
            )
        return found

    def either(energy: Energy) -> PotentialReading | GeneralReading:
        if not family and energy.presumed != ("t",):  # with t it is refused as a family
            energy.refuse_presumed()
        energy, given = energy.autonomous(), energy.typed.text.typed
        general = functools.cache(lambda: exact(energy))
        with contextlib.suppress(Fault):
            return checked(reading.homogeneous(energy, degree, lambda _: general()), given)
        if general() and degree is not None:
            raise InputError(
                "--degree is for a homogeneous rational potential in the plane: leave it out"
            )
        return checked(general(), given)

    if polar:
        found = reading.read_potential(source, polar=True, degree=degree, variables=variables)
        return checked(found, source)
    with one_budget():
        return advice.read_energy(source, options, either)


def _formula(found: PotentialReading | GeneralReading) -> str:
    return found.hamiltonian if isinstance(found, GeneralReading) else found.text


def read_hamiltonian(
    source: Any,
    is_potential: bool,
    variables: Names = None,
    declared: Names = None,
    independent: object = None,
    purpose: Purpose = Purpose.INTEGRALS,
) -> SystemReading:
    """Hamilton's equations. A potential V stands for H = |p|²/2 + V. Either may hold the time."""
    options = Declarations.of(variables, declared, independent, not is_potential)
    return advice.read_energy(source, options, lambda energy: flow(energy, purpose, options.time))


def parameter_note(coordinates: Sequence[str], parameters: Sequence[str]) -> str:
    """A sentence for the report if a parameter is named like a coordinate, a radius or the time."""
    extra = list(filter(is_standard, parameters))
    if extra and len(coordinates) == 2 and all(map(is_standard, coordinates)):
        return (
            f"Here {', '.join(extra)} is a parameter of a potential in the plane. To make it a "
            f"coordinate, add --vars {','.join((*coordinates, *extra))}."
        )
    if "r" in parameters:
        square = " + ".join(f"{name}^2" for name in coordinates)
        return f"Here r is a parameter. For the distance from the origin, write sqrt({square})."
    return "Here t is a constant parameter, and not the time." if "t" in parameters else ""
