"""A problem as nested data whose formulas are marked, for the writers of programs."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from darboux.exports.printing import tree_of
from darboux.language.syntax import Node
from darboux.tasks.jobs import Json


@dataclass(frozen=True)
class Formula:
    text: str

    @cached_property
    def tree(self) -> Node:
        return tree_of(self.text)


@dataclass(frozen=True)
class Generators:
    """Those of an ideal in the parameters."""

    formulas: list[Formula]


def _formulas(value: Any) -> Any:
    if isinstance(value, list):
        return [_formulas(item) for item in value]
    return None if value is None else Formula(value)


def _picked(source: Json, plain: tuple[str, ...], formulas: tuple[str, ...] = ()) -> Json:
    picked = {key: source[key] for key in plain if key in source}
    return picked | {key: _formulas(source[key]) for key in formulas if key in source}


def _implicit(implicit: Json | None) -> Json:
    if implicit is None:
        return {}
    return {"implicit": _picked(implicit, ("members",), ("unknowns", "equations"))}


def objects_of(problem: Json) -> list[Json]:
    """The named lists of formulas of a system. A variable I is written I_, as I is the unit."""
    listed: list[Json] = problem.get("objects") or []
    variables = problem.get("variables", ())
    if "I" not in variables:
        return listed
    name = "I_"
    while name in (*variables, *problem.get("parameters", ())):
        name += "_"
    return [o | {"formulas": [re.sub(r"\bI\b", name, f) for f in o["formulas"]]} for o in listed]


def record(problem: Json) -> Json:
    """With the keys of the JSON document."""
    plain = (
        "kind",
        "title",
        "complete",
        "certainty",
        "degree",
        "equations",
        "verdict",
        "impossible",
        "weight",
    )
    found = _picked(problem, plain)
    if problem["kind"] in ("conditions", "check", "spectra"):
        found |= _picked(
            problem,
            ("polar", "criteria", "verdict", "reason", "count"),
            ("potential", "parameters", "field", "spectrum", "integral", "sum", "spectra"),
        )
    if others := problem.get("other_eigenvalues"):
        found["other_eigenvalues"] = [
            _picked(e, ("multiplicity",), ("minimal_polynomial",)) for e in others
        ]
    if "strata" in problem:
        found["strata"] = [
            _picked(s, ("k0", "kinf", "multiplicities", "exceptional", "verdict"), ("spectrum",))
            | {
                "normal_forms": [
                    _picked(
                        f,
                        ("verdict", "reason"),
                        ("F", "potential", "minimal_polynomial", "free", "integral"),
                    )
                    | _implicit(f["implicit"])
                    for f in s["normal_forms"]
                ]
            }
            for s in problem["strata"]
        ]
        found["components"] = [
            {"ideal": Generators(_formulas(c["ideal"]))}
            | _picked(c, ("dimension", "exceptional"))
            | (_picked(c, ("implicit", "strata")) if c["implicit"] else {})
            for c in problem["components"]
        ]
    for entry in objects_of(problem):
        found[entry["name"]] = _formulas(entry["formulas"])
    gap_keys = ("step", "state", "cause", "k0", "kinf", "multiplicities")
    found["undecided"] = [
        _picked(gap, gap_keys, ("spectrum",)) for gap in problem.get("undecided", ())
    ]
    return found


def formulas_in(value: Any) -> Iterator[Formula]:
    if isinstance(value, Formula):
        yield value
    elif isinstance(value, Generators):
        yield from value.formulas
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from formulas_in(item)


def notice(heading: Json) -> str:
    """What every export begins with. It holds no text of the user's."""
    state = "complete" if heading["complete"] else "INCOMPLETE (results may be missing)"
    certainty = heading["certainty"] + " so far" * (not heading["complete"])
    return f"Darboux campaign {heading['campaign']}: {state}, {certainty}."
