"""Whether a recording is contained in today's output.

Keys, options and columns may be added. Prose, and what differs from run to run, keeps only its
type. A new campaign may also write its formulas in another way, and choose other normal forms and
other bases of integrals, by jobs with other keys.
It may decide an exceptional stratum, and prove its order2 rules at once. A stored one may not.
"""

import re

import sympy

PROSE = {"reason", "label", "note", "title", "cause", "completeness", "error", "fault", "origin"}
VOLATILE = {"darboux_version", "submitted_at", "finished_at", "seconds", "provenance", "slowest"}
VOLATILE |= {"checked", "unchecked", "failures", "work"}
COUNTED = {"jobs"}
# These are free in a new campaign: a formula or None. `potential` is free in a normal form only.
CHOSEN = {"F", "polar_form", "minimal_polynomial", "free", "integral", "evidence", "potential"}
VERDICT = {"verdict", "integral", "evidence"}
GROWING = {"objects", "children", "undecided", "estimates"}  # lists that may gain entries


def differences(recorded, today, *, stored, path="", key=None):
    """A line for each place where `today` lacks something of `recorded`."""

    def below(old, new, step, key=key):
        return differences(old, new, stored=stored, path=f"{path} > {step}", key=key)

    if key in PROSE | VOLATILE or (key in COUNTED and not stored):
        return _other_types(recorded, today, path)
    if type(recorded) is not type(today):
        same = False
    elif isinstance(recorded, dict):
        found = [f"{path}: {name!r} is gone" for name in recorded if name not in today]
        free = set() if stored else _chosen(recorded)
        decided = set() if stored or not _was_untested(recorded) else VERDICT
        for name in filter(today.__contains__, recorded):
            if name in decided or (name == "certified" and not stored and not recorded[name]):
                continue
            if name not in free:
                found += below(recorded[name], today[name], name, key=name)
            elif None not in (recorded[name], today[name]) or name not in _MAY_BE_NULL:
                found += _other_types(recorded[name], today[name], f"{path} > {name}", keys=False)
        return found
    elif key == "names":
        return [f"{path}: {name!r} is gone" for name in recorded if name not in today]
    elif key in ("leading columns", "leading arguments"):
        same = today[: len(recorded)] == recorded
    elif (isinstance(recorded, list) and key in GROWING) or (
        key == "normal_forms" and not stored and _equally_long(recorded, today)
    ):
        return _unmatched(recorded, today, below)
    elif _equally_long(recorded, today):
        pairs = enumerate(zip(recorded, today, strict=True))
        return [line for j, (old, new) in pairs for line in below(old, new, j)]
    else:
        same = recorded == today or (not stored and _equal_formulas(recorded, today))
    return [] if same else [f"{path}: {recorded!r:.200} is now {today!r:.200}"]


_MAY_BE_NULL = {"minimal_polynomial", "job"}  # another normal form may need no algebraic number


def _equally_long(recorded, today):
    return isinstance(recorded, list) and len(recorded) == len(today)


def _was_untested(entry):
    """Whether this is an exceptional stratum or normal form, which the release left open."""
    is_exceptional = entry.get("exceptional") or "exceptional stratum" in str(entry.get("reason"))
    return entry.get("verdict") == "open" and bool(is_exceptional)


def _chosen(entry):
    """The keys of this dictionary whose values a new campaign may choose in another way."""
    if "F" in entry or "polar_form" in entry:
        return CHOSEN
    if re.fullmatch(r"integrals?|case_\d+_integrals", str(entry.get("name"))):
        return {"formulas"}
    return {"integral", "integrals", "job"}


def _unmatched(recorded, today, compare):
    """Each recorded entry needs one of today's to itself, in any order."""
    left, found = list(today), []
    for j, old in enumerate(recorded):
        tried = []
        for new in left:
            tried.append(compare(old, new, j))
            if not tried[-1]:
                left.remove(new)
                break
        else:
            found += min(tried, key=len, default=compare(old, None, j))
    return found


def _other_types(recorded, today, path, keys=True):
    """Compares types alone; with `keys`, also those of the entries of dictionaries."""
    if type(recorded) is not type(today) or _is_sympy(recorded) != _is_sympy(today):
        return [f"{path}: {recorded!r:.200} is now of another type: {today!r:.200}"]
    if isinstance(recorded, dict):
        found = [f"{path}: {name!r} is gone" for name in recorded if name not in today]
        for name in filter(today.__contains__, recorded if keys else ()):
            found += _other_types(recorded[name], today[name], f"{path} > {name}")
        return found
    if isinstance(recorded, list) and recorded and today:
        return _other_types(recorded[0], today[0], f"{path} > 0", keys)
    return []


def _is_sympy(value):
    return isinstance(value, str) and value.startswith("sympy: ")


def _equal_formulas(recorded, today):
    """Also of two equations, side by side."""
    if not isinstance(recorded, str) or _is_sympy(recorded) != _is_sympy(today):
        return False
    old, new = (text.removeprefix("sympy: ").split(" = ") for text in (recorded, today))
    try:
        return all(
            a == b or sympy.cancel(sympy.expand(_read(a) - _read(b))) == 0
            for a, b in zip(old, new, strict=True)
        )
    except (ValueError, TypeError, SyntaxError, AttributeError):
        return False


def _read(formula):
    names = set(re.findall(r"[^\W\d]\w*", formula)) - {"I", "sqrt"}
    return sympy.sympify(formula, {name: sympy.Symbol(name) for name in names})
