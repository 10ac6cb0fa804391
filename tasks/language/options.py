"""What the options --vars, --parameters and --independent say about the names of a formula."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Self

from darboux.tasks.errors import InputError
from darboux.tasks.language import limits
from darboux.tasks.language.faults import Fault
from darboux.tasks.language.names import bare, identifier, momenta
from darboux.tasks.language.spelling import Spelling
from darboux.tasks.language.syntax import Name
from darboux.tasks.language.tokens import screen

Names = str | Iterable[Any] | None


@dataclass(frozen=True)
class Declarations:
    """The options, and whether the command says that the formula is a Hamiltonian."""

    coordinates: tuple[str, ...] = ()
    constants: tuple[str, ...] = ()
    time: str | None = None
    is_hamiltonian: bool | None = None  # None leaves it to the formula

    @classmethod
    def of(
        cls, variables: Names, declared: Names = None, time: object = None, kind: bool | None = None
    ) -> Self:
        """From --vars, --parameters and --independent."""
        constants = name_list(declared, "--parameters")
        chosen = name_list(variables, "--vars", check_coordinates)
        if time is None:
            return cls(chosen, constants, None, kind)
        name, *others = name_list(str(time), "--independent")
        if others:
            raise InputError("--independent takes one name: partial derivatives are not taken")
        if name in constants:
            raise InputError(f"{name} is named by both --independent and --parameters: drop one")
        return cls(chosen, constants, name, kind)

    @property
    def words(self) -> list[str]:
        """As they are typed."""
        time = (self.time,) if self.time else ()
        listed = {"--vars": self.coordinates, "--independent": time, "--parameters": self.constants}
        return [word for key, given in listed.items() if given for word in (key, ",".join(given))]


def name_list(
    given: Names, option: str, check: Callable[[Sequence[str]], None] = lambda found: None
) -> tuple[str, ...]:
    """The names in an option such as --vars, which may be a text or a list of symbols."""
    words = re.split(r"[,\s]+(?![^{]*\})", given.strip()) if isinstance(given, str) else given or ()
    try:
        found = tuple(map(symbol, words))
        if len(set(map(bare, found))) < len(found):
            raise InputError(f"{option} names a symbol twice")
        check(found)
    except Fault as fault:
        raise InputError(f"{option}: {fault.message}") from None
    return found


def symbol(word: Any) -> str:
    r"""The name that a word of an option has in a formula: a_bar for \bar{a}."""
    screen(text := str(word))
    if (plain := Spelling.of(text).plain().parsed) != text or "\\" in text or "{" in text:
        from darboux.tasks.language.grammar import parse  # Lark is slow to load

        tree = parse(plain)
        text = tree.text if isinstance(tree, Name) else text
    return identifier(text)


def check_coordinates(coordinates: Sequence[str]) -> None:
    """Refuse names that cannot be the coordinates of a Hamiltonian."""
    if len(set(map(bare, coordinates))) < len(coordinates):
        raise Fault("a coordinate is named twice")
    if {"I", "i"} & set(coordinates):
        raise Fault("I and i are the imaginary unit")
    limits.check(len(coordinates), limits.COORDINATES, "more coordinates than")
    taken = {bare(p) for c in coordinates for p in momenta([c]) if p != "p"}
    if clash := [word for word in coordinates if bare(word) in taken]:
        raise Fault(f"name the coordinates only: {clash[0]} is a momentum")
