"""The values of a query's filters, as people type them."""

import re
from collections.abc import Iterable, Sized
from fractions import Fraction
from typing import Any

from darboux.tasks import registry
from darboux.tasks.core.wording import is_one_line
from darboux.tasks.errors import InputError

_OF_STRATA = ("integrable", "not integrable", "open")
CERTAINTIES = ("proved", "probabilistic")
_MOST_VALUES = 2000  # of one filter, with its ranges and repetitions written out
_MOST_EIGENVALUES = 20  # each is a subquery
_LONGEST_TITLE = 500


def _words(value: object) -> list[str]:
    """From 3, "3/8, 45", "{45 ×2}" or a list of such. `45 ×2` is 45 twice."""
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [word for item in value for word in _words(item)]
    text = re.sub(r"[\[\]{}()\s]+", " ", str(value).replace("−", "-"))
    text = re.sub(r" ?([/×x]) ?", r"\1", text)
    words = []
    for word in re.split(r"[,;\s]+", text):
        repeated = re.fullmatch(r"(.+)[×x](\d{1,3})", word)
        if repeated:
            words += [repeated[1]] * int(repeated[2])
        elif word:
            words.append(word)
        _refuse_too_many(words)
    return words


def _refuse_too_many(values: Sized) -> None:
    if len(values) > _MOST_VALUES:
        raise InputError(f"a filter takes at most {_MOST_VALUES:,} values")


def rationals(value: object, what: str) -> tuple[str, ...]:
    found = []
    for word in _words(value):
        if not re.fullmatch(r"[+-]?[0-9]{1,200}(/0{0,9}[1-9][0-9]{0,200}|\.[0-9]{1,200})?", word):
            raise InputError(f"{what} takes rational numbers such as 27/8, not {word!r}")
        found.append(Fraction(word))
    return tuple(map(str, sorted(found)))


def integers(value: object, what: str, ranges: bool = False) -> tuple[int, ...]:
    found: list[int] = []
    for word in _words(value):
        match = re.fullmatch(r"([+-]?[0-9]{1,5})(?:(?:-|–|\.\.)([+-]?[0-9]{1,3}))?", word)
        if not match or (match[2] and not (ranges and len(match[1]) < 5)):
            raise InputError(
                f"{what} takes integers{', or ranges such as 3-9' * ranges}, not {word!r}"
            )
        low, high = sorted((int(match[1]), int(match[2] or match[1])))
        found += range(low, high + 1)
        _refuse_too_many(found)
    return tuple(found)


def integer(value: object, what: str) -> int:
    if len(found := integers(value, what)) != 1:
        raise InputError(f"{what} takes one integer, not {value!r}")
    return found[0]


def model(value: object) -> dict[str, Any]:
    """`k0,kinf:multiplicities`, or either half. With no colon, the multiplicities alone."""
    ends, colon, roots = str(value).rpartition(":") if isinstance(value, str) else ("", "", value)
    parts: dict[str, Any] = {}
    if ends.strip():
        if len(pair := integers(ends, "a model")) != 2:
            raise InputError("a model is written k0,kinf:multiplicities, as in -3,3:1,1,1")
        parts |= {"k0": pair[0], "kinf": pair[1]}
    if not colon or str(roots).strip():
        parts["multiplicities"] = roots
    return parts


def verdicts() -> tuple[str, ...]:
    """Every verdict that a stratum or a problem can have."""
    of_problems = (v for kind in registry.problem_kinds() for v in registry.method(kind).verdicts)
    return tuple(dict.fromkeys([*_OF_STRATA, *of_problems]))


def choice(value: object, allowed: tuple[str, ...], what: str) -> str:
    """One of some words, whatever their case, and with -, _ or a space between their parts."""

    def plain(word: object) -> str:
        return re.sub(r"[-_\s]+", " ", str(word).strip().lower())

    if found := next((word for word in allowed if plain(word) == plain(value)), None):
        return found
    raise InputError(f"{what} is one of {', '.join(map(repr, allowed))}, not {value!r}")


def yes_or_no(value: object, what: str) -> bool:
    return choice(value, ("yes", "no", "true", "false"), what) in ("yes", "true")


def _eigenvalues(value: object) -> tuple[str, ...]:
    if len(set(found := rationals(value, "the eigenvalue"))) > _MOST_EIGENVALUES:
        raise InputError(f"at most {_MOST_EIGENVALUES} different eigenvalues can be sought at once")
    return found


def _title(value: object) -> str:
    if not is_one_line(text := str(value).strip()) or len(text) > _LONGEST_TITLE:
        raise InputError(
            f"the title to look for must be one line of at most {_LONGEST_TITLE:,} characters"
        )
    return text


def is_blank(value: object) -> bool:
    """Whether a filter is not given."""
    return value is None or (isinstance(value, str) and not value.strip())


def read_filters(**given: Any) -> dict[str, Any]:
    """The fields of a `Filter`, but for the campaign."""
    given = {key: value for key, value in given.items() if not is_blank(value)}
    given |= model(given.pop("model")) if "model" in given else {}
    readers = {
        "degree": lambda v: tuple(dict.fromkeys(integers(v, "the degree", ranges=True))),
        "eigenvalue": _eigenvalues,
        "spectrum": lambda v: rationals(v, "the spectrum"),
        "k0": lambda v: integer(v, "k0"),
        "kinf": lambda v: integer(v, "kinf"),
        "multiplicities": lambda v: tuple(sorted(integers(v, "a model"), reverse=True)),
        "exceptional": lambda v: yes_or_no(v, "exceptional"),
        "verdict": lambda v: v if v in _OF_STRATA else choice(v, verdicts(), "the verdict"),
        "kind": lambda v: choice(v, tuple(registry.problem_kinds()), "the kind"),
        "title": _title,
        "certainty": lambda v: choice(v, CERTAINTIES, "the certainty"),
    }
    if unknown := sorted(set(given) - set(readers)):
        known = ", ".join(["contains", "vars", "polar", "campaign", "model", *readers])
        raise InputError(f"unknown filter {unknown[0]!r}: there are {known}")
    plural = {"degree": "degrees", "eigenvalue": "eigenvalues"}
    return {plural.get(key, key): readers[key](value) for key, value in given.items()}  # type: ignore[no-untyped-call]
