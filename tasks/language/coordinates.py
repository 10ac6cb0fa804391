"""Which names of a general potential are its coordinates and momenta.

A name that is neither becomes a parameter. So those are refused that a reader would take for
something else, such as a radius.
"""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from darboux.tasks.errors import InputError
from darboux.tasks.language import limits, names
from darboux.tasks.language.grammar import Formula
from darboux.tasks.language.slips import lost_powers
from darboux.tasks.language.syntax import Edit, Fault, Name, Node, Power, bottom_up
from darboux.tasks.language.tokens import GREEK
from darboux.tasks.language.written import signed_terms

_CARTESIAN = ("x", "y", "z")
_ANGLES = {"theta", "vartheta", "phi", "varphi", "θ", "φ"}
_MOMENTUM = re.compile(r"p(?:[xyz]|[1-9]\d*)")


@dataclass(frozen=True)
class PhaseNames:
    """The coordinates and their momenta."""

    coordinates: tuple[str, ...]
    momenta: tuple[str, ...]
    typed_momenta: dict[str, str]  # each spelling in the formula → its momentum


class NeedsCoordinates(Fault):
    """The formula holds no coordinate. `likely` are the names that look like coordinates."""

    def __init__(self, likely: Sequence[str]) -> None:
        super().__init__(
            "the formula holds none of x, y, z, q1, q2, …: name the coordinates with --vars"
        )
        self.likely = tuple(likely)


def named_coordinates(words: Sequence[str]) -> tuple[str, ...]:
    """The names of --vars, or of a head, checked."""
    if len({word.replace("_", "") for word in words}) != len(words) or len(words) < 2:
        raise InputError("--vars takes two or more different names, as in u,v or u,v,w")
    if {"I", "i"} & set(words):
        raise InputError("--vars: I and i are the imaginary unit")
    if len(words) > limits.COORDINATES:
        raise InputError(f"more coordinates than the limit of {limits.COORDINATES}")
    if clash := [word for word in words if word.replace("_", "") in _bare(momenta_of(words))]:
        raise InputError(f"--vars names the coordinates only, and {clash[0]} is a momentum")
    return tuple(words)


def momenta_of(coordinates: Sequence[str]) -> tuple[str, ...]:
    """p1, p2, … for q1, q2, …, and else px for x."""
    is_numbered = all(re.fullmatch(r"q\d+", name) for name in coordinates)
    return tuple(f"p{name[is_numbered:]}" for name in coordinates)


def phase_of(parsed: Formula, chosen: tuple[str, ...]) -> PhaseNames:
    """The coordinates are those chosen, or those of the head, or x, y, z or q1, q2, …"""
    typed = _typed_names(parsed.tree)
    words = {name.text: names.identifier(name).replace("_", "") for name in typed}
    coordinates = chosen or _of_head(parsed, words.values()) or _of_momenta(list(words.values()))
    coordinates = coordinates or _standard(typed, words.values())
    momenta, n = momenta_of(coordinates), len(coordinates)
    spellings = dict(zip(_bare(momenta), momenta, strict=True))
    present = set(words.values()) - set(_bare(coordinates))
    for others in ([f"p{j + 1}" for j in range(n)], ["px", "py", "pz"][:n]):
        if len(others) == n and set(others) <= present and not set(spellings) & present:
            spellings = dict(zip(others, momenta, strict=True))
    for name in typed:
        word = words[name.text]
        if _MOMENTUM.fullmatch(word) and word in present - set(spellings):
            raise Fault(
                f"{name.text} is none of the momenta {', '.join(spellings)}: if it is a parameter, "
                "give it another name",
                name.at,
            )
    found = {text: spellings[word] for text, word in words.items() if word in spellings}
    return PhaseNames(coordinates, momenta, found)


def _typed_names(tree: Node) -> list[Name]:
    return [node for node in bottom_up(tree) if isinstance(node, Name)]


def _bare(words: Sequence[str]) -> list[str]:
    return [word.replace("_", "") for word in words]


def _is_standard(word: str) -> bool:
    return bool(re.fullmatch(r"[xyz]+|(?:q[1-9]\d*)+", word))


def _of_head(parsed: Formula, words: Collection[str]) -> tuple[str, ...]:
    """V(u, v, w) lists coordinates, and H(x, y, px, py) their momenta too. V(q) lists none."""
    listed = [names.identifier(Name(word)) for word in parsed.arguments]
    listed = [re.sub(r"^q_(?=\d+$)", "q", word) for word in listed]
    own = {f"p{word}" for word in _bare(listed)}
    head = [w for w, b in zip(listed, _bare(listed), strict=True) if b not in own]
    head = [word for word in head if not _MOMENTUM.fullmatch(word.replace("_", ""))]
    standard = [word for word in head if _is_standard(word)]
    if len(head) < 2 or not (standard or set(_bare(head)) & set(words)):
        return ()
    if 2 <= len(standard) < len(head):
        raise Fault(
            f"ambiguous: are all of {', '.join(head)} coordinates? Put a semicolon before the "
            "parameters in the head of the formula, or name the coordinates with --vars"
        )
    names.check_head(parsed.tree, tuple(head[:2] if len(standard) == len(head) > 2 else head))
    if _ANGLES & set(head) and "r" in head and not own & set(words):
        raise Fault("the coordinates must be Cartesian: write the potential in x and y")
    return named_coordinates(head)


def _of_momenta(words: Sequence[str]) -> tuple[str, ...]:
    """The rho and z of a Hamiltonian in p_rho and p_z. An angle may be absent itself."""
    stems = dict.fromkeys(word[1:] for word in words if word[0] == "p" and word not in GREEK)
    found = [s for s in stems if s in (*words, *_ANGLES, *_CARTESIAN) and s not in ("I", "i")]
    is_own = len(found) > 1 and not all(map(_is_standard, found))
    return named_coordinates(found) if is_own else ()


def _standard(typed: Sequence[Name], words: Collection[str]) -> tuple[str, ...]:
    """x, y, z or q1, q2, …, up to the last one that is used."""
    letters = {c for w in words if re.fullmatch(r"[xyz]+|p[xyz]", w) for c in w.lstrip("p")}
    numbers = {
        int(j[:3]) for w in words if re.fullmatch(r"(?:q[1-9]\d*)+", w) for j in w.split("q")[1:]
    }
    if letters & set(words) and numbers:
        raise Fault(
            f"the formula has both {min(letters & set(words))} and q{min(numbers)}: say which are "
            "the coordinates with --vars"
        )
    indices = {int(w[1:4]) for w in words if re.fullmatch(r"p[1-9]\d*", w)}
    series = [w for w in dict.fromkeys(words) if re.fullmatch(r"[xyzu]\d{1,2}", w)]
    every: tuple[str, ...] = _CARTESIAN
    if numbers or (indices and not letters and not series):
        if "q0" in words:
            raise Fault("ambiguous: is q0 a coordinate? Name the coordinates with --vars")
        if max(numbers | indices) > limits.COORDINATES:
            raise Fault(f"more coordinates than the limit of {limits.COORDINATES}")
        every = tuple(f"q{j + 1}" for j in range(limits.COORDINATES))
        used = {f"q{j}" for j in numbers | indices}
    else:
        used = set(letters)
    # In az², z would be lost in the name of a parameter. As a coordinate it gets that refused.
    for name in {name.text: name for name in typed}.values():
        word = names.identifier(name)
        if not (name.literal or word in GREEK or _MOMENTUM.fullmatch(word)):
            used |= {c for c in every if re.fullmatch(rf"[^\W\d_]{{1,2}}\d*{c}|{c}[^\W\d_]", word)}
    if not used:
        if "r" in words or (series and not any(word.endswith("1") for word in series)):
            return every[:2]  # `refuse_doubtful` has the line to type
        others = [word for word in words if re.fullmatch(r"[XYZuv]|Q\d+", word)]
        raise NeedsCoordinates(sorted(set(series or others), key=lambda word: (len(word), word)))
    moving = tuple(c for c, p in zip(every, momenta_of(every), strict=True) if p in words)
    if len(moving) > 1 and set(moving) == used:  # H = (px² + pz²)/2 + V(x, z)
        return moving
    return every[: max(2, 1 + max(map(every.index, used)))]


def refuse_doubtful(tree: Node, words: names.Vocabulary, phase: PhaseNames) -> None:
    """Refuse a parameter that may be a radius, a momentum, or a power that lost its superscript."""
    typed = _typed_names(tree)
    free = [n for n in typed if words.meanings[n.text][0] in words.parameters]
    if radii := [name for name in free if name.text == "r"]:
        square = " + ".join(f"{c}^2" for c in phase.coordinates)
        squared = _squared(tree, radii, f"({square})", f"sqrt({square})")
        renamed = [Edit(n.at, n.stop, "r_0") for n in radii if n.at is not None and n.stop]
        raise Fault(
            "ambiguous: is r the distance from the origin, or a parameter? Write the distance "
            "out, or give the parameter another name",
            radii[0].at,
            [squared, renamed] if renamed else [],
        )
    spelt = {names.identifier(name) for name in typed}
    plain = [name for name in free if not name.literal]
    if fault := lost_powers(plain, phase.coordinates, spelt, "rename it"):
        raise fault
    # A constant has no effect on the motion, so these names were meant as something else.
    for _, term in signed_terms(tree):
        inside = _typed_names(term)
        if any(set(words.meanings[name.text]) & set(words.coordinates) for name in inside):
            continue
        for name in inside:
            word = words.meanings[name.text][0].replace("_", "")
            if re.fullmatch(r"r[1-9]\d*|rho|ρ|R|[^\W\dp]r", word):
                raise Fault(
                    f"ambiguous: does {name.text} stand for a distance, or is it a parameter? "
                    "Write the distance out in the coordinates, or give the parameter another name",
                    name.at,
                )
            stem = re.fullmatch(r"[pPv](\w+)|(\w+)dot", word)
            own = _bare((*words.parameters, *phase.coordinates))
            if word == "p" or (stem and (stem[1] or stem[2]) in own and word not in GREEK):
                square = "(" + " + ".join(f"{p}^2" for p in phase.momenta) + ")"
                edits = _squared(term, [name], square, "") if word == "p" else []
                raise Fault(
                    f"ambiguous: does {name.text} belong to the kinetic energy, or is it a "
                    f"parameter? The momenta are {', '.join(phase.momenta)}",
                    name.at,
                    [edits] if edits and edits[0].text else [],
                )


def _squared(tree: Node, found: Sequence[Name], square: str, itself: str) -> list[Edit]:
    """The edits that put `square` for the square of these names, and `itself` for the others."""
    stops = {
        node.base.at: node.stop
        for node in bottom_up(tree)
        if isinstance(node, Power) and isinstance(node.base, Name) and node.stop
        if [getattr(n, "digits", None) for n in bottom_up(node.exponent) if hasattr(n, "digits")]
        == ["2"]
        and all(sign > 0 for sign, _ in signed_terms(node.exponent))
    }
    return [
        Edit(name.at, stops.get(name.at) or name.stop, square if name.at in stops else itself)
        for name in found
        if name.at is not None and name.stop is not None
    ]
