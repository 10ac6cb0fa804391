"""The options with which a user gives a system of differential equations."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated

from darboux.tasks.core import requests as option
from darboux.tasks.core.requests import NameList, Request, Source
from darboux.tasks.errors import InputError

if TYPE_CHECKING:
    from darboux.tasks.language.first_order import Purpose, SystemReading

HIGHEST_ORDER = 1_000  # of a series, a weight, a degree or a determinant


def degree_within(monomials: int, dimension: int, highest: int) -> int:
    """The highest degree, from 1 to `highest`, up to which there are at most so many monomials."""
    fitting = (d for d in range(1, highest + 1) if math.comb(d + dimension, d) <= monomials)
    return max(fitting, default=1)


def limit_monomials(degree: int, dimension: int, most: int) -> None:
    """Refuse a degree up to which there are more monomials than a search takes."""
    if math.comb(degree + dimension, degree) > most:
        raise InputError(
            f"degree {degree} in {dimension} variables has more monomials than the limit of "
            f"{most:,}"
        )


@dataclass(frozen=True, kw_only=True)
class SystemRequest(Request):
    """A request about equations, typed or in a file."""

    equations: Annotated[Sequence[Source], option.Arguments(metavar="[EQUATION]...")] = ()
    parameters: Annotated[
        NameList,
        option.CommaList("Constants whose names suggest variables, such as y or t.", "A,B"),
    ] = None
    independent: Annotated[
        Source, option.Expression("The independent variable, if primes leave it open.", "NAME")
    ] = None
    file: Annotated[
        str | None, option.File("A file with one system; - is standard input.", "PATH")
    ] = None
    encoding: option.Encoding = None

    def reading(self, purpose: "Purpose") -> "SystemReading":
        """The system, from the equations or from the file, whose title is its label."""
        from darboux.tasks.language.equation_files import EquationFile
        from darboux.tasks.language.equations import read_equations

        if self.file is None:
            if self.encoding is not None:
                raise InputError("--encoding goes with --file")
            return read_equations(self.equations, self.parameters, self.independent, purpose)
        if self.equations:
            raise InputError("give either equations, in quotes, or --file")
        file = EquationFile.read(self.file, self.encoding)
        try:
            reading = read_equations([file.text], self.parameters, self.independent, purpose)
        except InputError as error:
            raise file.placed(error) from None
        return replace(reading, label=file.title)


@dataclass(frozen=True, kw_only=True)
class DynamicsRequest(SystemRequest):
    """The same, where a Hamiltonian or a potential may stand for the equations."""

    hamiltonian: Annotated[Source, option.Expression("Take Hamilton's equations.", "H")] = None
    potential: Annotated[
        Source, option.Expression("Take the equations of H = |p|²/2 + V.", "V")
    ] = None
    vars: Annotated[
        NameList, option.CommaList("The coordinates of H or V.  [default: x,y,z or q1,q2,…]", "U,V")
    ] = None

    def reading(self, purpose: "Purpose") -> "SystemReading":
        from darboux.tasks.language.general import read_hamiltonian

        energies = [given for given in (self.hamiltonian, self.potential) if given is not None]
        if len(energies) + bool(self.equations or self.file) > 1:
            raise InputError("give only one of: equations, --hamiltonian, --potential")
        if energies:
            if self.encoding is not None:
                raise InputError("--encoding goes with --file")
            names = (self.vars, self.parameters, self.independent)
            return read_hamiltonian(energies[0], self.hamiltonian is None, *names, purpose)
        if self.vars is not None:
            raise InputError(
                "--vars goes with --hamiltonian or --potential: equations name their own"
            )
        return super().reading(purpose)
