"""Observing the names of `darboux.__all__`: signatures, attributes and calls."""

import dataclasses
import inspect
import typing
from collections.abc import Mapping, Sequence

import sympy

import darboux

_PROTOCOLS = ("__len__", "__getitem__", "__iter__", "__bool__", "__enter__", "_repr_latex_")
_PROTOCOLS += ("_repr_html_", "_repr_svg_")


def signatures():
    """Of every function and method; and each class's public bases and protocols."""
    found = {}
    for name in darboux.__all__:
        thing = getattr(darboux, name)
        if not inspect.isclass(thing):
            found[name] = _signature(thing)
            continue
        bases = [b.__name__ for b in thing.__mro__[1:-1] if _is_public(b) or b in _FOREIGN_BASES]
        found[name] = {"names": bases + [p for p in _PROTOCOLS if hasattr(thing, p)]}
        for method, function in inspect.getmembers(thing, inspect.isfunction):
            if not method.startswith("_") and function.__module__.startswith("darboux"):
                found[f"{name}.{method}"] = _signature(function)
    return found


_FOREIGN_BASES = (Exception, ValueError, Sequence)


def _is_public(kind):
    return kind.__name__ in darboux.__all__ and getattr(darboux, kind.__name__) is kind


def _signature(function):
    positional, keywords, required, defaults = [], [], [], {}
    for name, p in inspect.signature(function).parameters.items():
        if p.kind == p.VAR_KEYWORD:
            unpacked = typing.get_args(p.annotation)
            keywords += list(unpacked[0].__annotations__) if unpacked else []
        elif p.kind == p.VAR_POSITIONAL:
            positional.append("*")
        elif name != "self":
            (keywords if p.kind == p.KEYWORD_ONLY else positional).append(name)
            if p.default is p.empty:
                required.append(name)
            else:
                defaults[name] = repr(p.default)
    return {
        "leading arguments": positional,
        "names": sorted({*positional, *keywords} - {"*"}),
        "required": required,
        "defaults": defaults,
    }


def described(value):
    """A value as JSON that shows its type. A tuple is a list, and a result is its class's name."""
    if isinstance(value, sympy.MatrixBase):
        return {type(value).__name__: described(tuple(map(tuple, value.tolist())))}
    if isinstance(value, sympy.Basic):
        return f"sympy: {value}"
    if isinstance(value, tuple):
        return list(map(described, value))
    if isinstance(value, list):
        return {"list": list(map(described, value))}
    if isinstance(value, Mapping):
        return {described(key): described(entry) for key, entry in value.items()}
    if value is None or isinstance(value, str | int | float):
        return value
    return f"<{next(filter(_is_public, type(value).__mro__), type(value)).__name__}>"


def attributes(result):
    """Every public attribute that is no method, or the error that it raises."""
    names = set(dir(result))
    if dataclasses.is_dataclass(result):
        names |= {field.name for field in dataclasses.fields(result)}
    found = {"class": described(result)}
    for name in sorted(name for name in names if not name.startswith("_")):
        try:
            value = getattr(result, name)
        except darboux.DarbouxError as error:
            found[name] = f"raises {described(error)}"
        except KeyError:  # a fault of 0.2.0, in the model of an incomplete Check, and no promise
            continue
        else:
            if isinstance(value, sympy.Basic) or not callable(value):
                found[name] = described(value)
    if isinstance(result, Sequence) and result.complete:
        found["items"] = described(tuple(result))
    return found


def results(scenario):
    """Instances of every class, from the store in the current folder."""
    with darboux.open() as store:
        found = scenario.instances(store)
        frames = {
            f"{name} as a data frame": {"leading columns": list(table.to_dataframe().columns)}
            for name, table in found.items()
            if name in ("strata", "rows")
        }
        return {name: attributes(result) for name, result in found.items()} | frames


def verified(scenario):
    """The campaigns that pass `verify`."""
    chosen = [s for s in darboux.status() if s.complete and s.name not in scenario.SLOW_TO_VERIFY]
    return [s.campaign for s in chosen if darboux.verify(s.campaign)]


def implicit(scenario):
    """A stratum with too many members to write out."""
    (stratum,) = darboux.query(spectrum=scenario.IMPLICIT, k0=-5)
    return {"json": stratum.to_json(), "attributes": attributes(stratum.normal_forms[0])}


def calls(scenario, **cluster):
    """Each function that runs a campaign, on problems whose jobs are stored."""
    found = scenario.calls(**cluster)
    summary = {
        name: {"class": described(r), "complete": r.complete, "names": sorted(r.to_json())}
        for name, r in found.items()
    }
    return summary | {"cancel": darboux.cancel()}
