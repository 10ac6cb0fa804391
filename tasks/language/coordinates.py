"""Which names of a potential or a Hamiltonian are its coordinates and momenta.

This is decided here for every command. What the user says, by an option or in the head of the
formula, comes first. Then the momenta show their coordinates, and last the usual letters do.
"""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

from darboux.tasks.errors import InputError
from darboux.tasks.language import limits, names
from darboux.tasks.language.names import bare
from darboux.tasks.language.syntax import (
    Edit,
    Fault,
    Name,
    Node,
    Product,
    Sum,
    bottom_up,
    children,
    names_in,
)
from darboux.tasks.language.tokens import GREEK
from darboux.tasks.language.typed import Names, Typed, independent_name, name_list

CARTESIAN = ("x", "y", "z")
NUMBERED = tuple(f"q{j + 1}" for j in range(limits.COORDINATES))
MOMENTUM = re.compile(r"p(?:[xyz]|[1-9]\d*)")
_STANDARD = re.compile(r"[xyz]|q[1-9]\d*")
ANGLE = re.compile(r"(?:var)?(?:theta|phi)")
_SERIES = re.compile(r"([xyzuXQ]|theta|phi|xi)([1-9]\d?)")


@dataclass(frozen=True)
class Hints:
    """What the options say about the names of a formula."""

    coordinates: tuple[str, ...] = ()
    constants: tuple[str, ...] = ()
    time: str | None = None
    is_hamiltonian: bool | None = None  # None leaves it to the formula

    @classmethod
    def of(
        cls, variables: Names, declared: Names = None, time: object = None, kind: bool | None = None
    ) -> "Hints":
        """From --vars, --parameters and --independent."""
        constants = name_list(declared, "--parameters")
        chosen = name_list(variables, "--vars")
        try:
            _check(chosen)
        except Fault as fault:
            raise InputError(f"--vars: {fault.message}") from None
        return cls(chosen, constants, independent_name(time, constants), kind)

    @property
    def options(self) -> list[str]:
        """As they are typed."""
        listed = {"--vars": self.coordinates, "--parameters": self.constants}
        listed["--independent"] = (self.time,) if self.time else ()
        return [word for key, given in listed.items() if given for word in (key, ",".join(given))]


@dataclass(frozen=True)
class PhaseSpace:
    """The coordinates of a formula, and how it spells their momenta."""

    coordinates: tuple[str, ...]
    spelt: dict[str, str]  # a coordinate → its momentum, if the formula holds that
    is_stated: bool  # whether the user named the coordinates

    @property
    def momenta(self) -> tuple[str, ...]:
        """Beside x, y, z or q1, q2, … the usual ones, and else those that were typed."""
        usual = names.momenta(self.coordinates)
        is_usual = len(usual) > 1 and all(map(is_standard, self.coordinates))
        pairs = zip(self.coordinates, usual, strict=True)
        return usual if is_usual else tuple(self.spelt.get(c, p) for c, p in pairs)


def is_standard(name: str) -> bool:
    """Whether it is x, y, z or one of q1, q2, …"""
    return bool(_STANDARD.fullmatch(bare(name)))


def with_head(typed: Typed, variables: Iterable[str], constants: Iterable[str] = ()) -> list[Edit]:
    """The edit that makes the head of a formula say what these names are."""
    if typed.formula.head is None:
        return []
    start, stop = typed.formula.head
    return [Edit(start, stop, head(typed, variables, constants) + " " * (start == stop))]


def head(typed: Typed, variables: Iterable[str], constants: Iterable[str] = ()) -> str:
    """V(x, y; a) =, with the constants that the head has already."""
    kept = dict.fromkeys((*(typed.formula.constants or ()), *constants))
    has_momenta = any(word[0] == "p" for word in names.words_of(typed.formula.tree) - GREEK)
    name = typed.name or ("E" if has_momenta else "V")
    return f"{name}({', '.join(variables)}{'; ' * bool(kept)}{', '.join(kept)}) ="


def completed(typed: Typed, hints: Hints) -> Hints:
    """The hints of the options, and where those say nothing, of the head."""
    formula = typed.formula
    own = (names.identifier(Name(word)) for word in formula.constants or ())
    hints = replace(hints, constants=(*hints.constants, *own))
    listed = [re.sub(r"^q_(?=\d+$)", "q", names.identifier(Name(w))) for w in formula.arguments]
    if "t" in listed and any(is_standard(word) or word == "q" for word in listed):
        hints = replace(hints, time=hints.time or "t")
    if hints.is_hamiltonian is None and re.fullmatch(
        r"H(?:_\w*|[0-9]+|am|amiltonian)?", typed.name
    ):
        hints = replace(hints, is_hamiltonian=True)
    listed = [word for word in listed if word != hints.time and word not in hints.constants]
    return replace(hints, coordinates=hints.coordinates or _of_head(typed, listed, hints))


def _of_head(typed: Typed, listed: Sequence[str], hints: Hints) -> tuple[str, ...]:
    """V(u, v, w) lists coordinates, and H(x, y, px, py) their momenta too. V(q) may list none."""
    own = {"p", *(f"p{bare(word)}" for word in listed)} if len(listed) > 1 else set()
    if not hints.is_hamiltonian and not any(word in ("q", "x") for word in listed):
        own -= {"p"}  # V(p, s) = p^3 + s^3
    found = [w for w in listed if bare(w) not in own and not MOMENTUM.fullmatch(bare(w))]
    words = names.words_of(typed.formula.tree) - set(map(bare, hints.constants))
    held = {c for n in names_in(typed.formula.tree) for c in _standard_factors(n)} - {hints.time}
    held -= set(hints.constants)
    standard = [word for word in found if is_standard(word)]
    if len(found) == 1:
        is_alone = bare(found[0]) in words and held <= {bare(found[0])} and found != ["r"]
        return tuple(found) * is_alone
    if not (standard or set(map(bare, found)) & words):
        return ()
    others = [word for word in found if word not in standard]
    idle = {bare(names.identifier(n)) for n in idle_names(typed.formula.tree, standard)}
    if len(standard) > 1 and typed.formula.constants is None and set(map(bare, others)) - idle:
        every = [Edit(*edit[:2], edit.text.replace(")", ";)")) for edit in with_head(typed, found)]
        raise Fault(
            f"ambiguous: are all of {', '.join(found)} coordinates? Put a semicolon before the "
            "parameters in the head of the formula, or name the coordinates with --vars",
            fixes=[with_head(typed, standard, others), every],
        )
    for pair in (CARTESIAN[:2], NUMBERED[:2]):
        if set(pair) <= held and not set(pair) <= set(found):
            raise Fault(
                f"ambiguous: are the coordinates {', '.join(found)} or {', '.join(pair)}? Drop "
                "the head of the formula, or say it with --vars"
            )
    _check(found)
    return tuple(found)


def _check(coordinates: Sequence[str]) -> None:
    if len(set(map(bare, coordinates))) < len(coordinates):
        raise Fault("a coordinate is named twice")
    if {"I", "i"} & set(coordinates):
        raise Fault("I and i are the imaginary unit")
    if len(coordinates) > limits.COORDINATES:
        raise Fault(f"more coordinates than the limit of {limits.COORDINATES}")
    momenta = {bare(p) for c in coordinates for p in names.momenta([c]) if p != "p"}
    if clash := [word for word in coordinates if bare(word) in momenta]:
        raise Fault(f"name the coordinates only: {clash[0]} is a momentum")


def phase_of(typed: Typed, hints: Hints) -> PhaseSpace | None:
    """The coordinates with their momenta, or None if the formula does not show any."""
    tree = typed.formula.tree
    fixed = {bare(word) for word in (*hints.constants, hints.time or "")}
    free = [n for n in names_in(tree) if bare(names.identifier(n)) not in fixed]
    words: dict[str, str] = {}  # each bare name, with its first spelling
    for name in free:
        words.setdefault(bare(word := names.identifier(name)), word)
    raised = {bare(names.identifier(name)) for name in names.raised_names(tree)}
    kinetic = {word for word in words if hints.is_hamiltonian or word in raised}
    found = (
        hints.coordinates
        or _of_momenta(words, kinetic, "p0" in raised)
        or _standard(tree, free, words, fixed)
    )
    if not found:
        return None
    _check(found)
    spelt = _momenta(tree, found, words, bool(hints.is_hamiltonian))
    if not hints.coordinates and spelt:
        used = {c for name in free for c in names.factors(name, found)}
        if (used <= set(spelt) and not _STANDARD.fullmatch(found[0])) or used <= set(spelt) <= set(
            CARTESIAN
        ):
            found = tuple(c for c in found if c in spelt)  # H = (px² + pz²)/2 + V(x, z)
    return PhaseSpace(found, spelt, bool(hints.coordinates))


def _of_momenta(
    words: dict[str, str], kinetic: Collection[str], from_zero: bool
) -> tuple[str, ...]:
    """The rho and z of p_rho and p_z, the x1 and x2 of p1 and p2, and the q of p.

    An angle or a Cartesian coordinate may be absent itself.
    """
    stems = {w[1:]: w for w in words if w[0] == "p" and w not in GREEK and w[1:] not in ("I", "i")}
    found = [
        stem
        for stem in stems
        if stem in words or re.fullmatch(r"[xyz]\d*", stem) or ANGLE.fullmatch(names.in_ascii(stem))
    ]
    letters = [word for word in words if re.fullmatch(r"[xyz]+|(?:q[1-9]\d*)+", word)]
    if any(stems[stem] in kinetic for stem in found if not is_standard(stem)):
        return tuple(words.get(s) or words[stems[s]][1:].lstrip("_") for s in found)
    if (
        "p" in kinetic
        and "q" in words
        and not found
        and not (set(letters) - set(kinetic) - {"x", "z"})
    ):
        return ("q",) * (len(letters) < 2)
    indices = [int(stem) for stem in stems if re.fullmatch(r"[1-9]\d?", stem)]
    if from_zero and indices and (zeroth := [w for w in words if re.fullmatch("[qxuXQ]0", w)]):
        every = (f"{zeroth[0][0]}{j}" for j in range(1 + max(indices)))
        return tuple(words.get(name, name) for name in every)
    series = [m for word in words if (m := _SERIES.fullmatch(names.in_ascii(word)))]
    if indices and not letters and len({m[1] for m in series}) == 1:
        first = next(words[w] for w in words if names.in_ascii(w) == series[0][0])
        count = max(*indices, *(int(m[2]) for m in series))
        every = (f"{first.rstrip('0123456789')}{j + 1}" for j in range(count))
        return tuple(words.get(bare(name), name) for name in every)
    return ()


def _standard_factors(name: Name) -> tuple[str, ...]:
    return names.factors(name, CARTESIAN) or names.factors(name, NUMBERED)


def _standard(
    tree: Node, free: Sequence[Name], words: Collection[str], fixed: set[str]
) -> tuple[str, ...]:
    """x, y, z or q1, q2, …, up to the last one that is used, or else q."""
    distinct = list({name.text: name for name in free}.values())
    held = {c for name in distinct for c in _standard_factors(name)} - fixed
    letters = held & set(CARTESIAN)
    numbers = {
        int(j[:3]) for w in words if re.fullmatch(r"(?:q[1-9]\d*)+", w) for j in w.split("q")[1:]
    }
    if letters and numbers:
        raise Fault(
            f"the formula has both {min(letters)} and q{min(numbers)}: say which are the "
            "coordinates with --vars"
        )
    used = letters | {w[1] for w in words if re.fullmatch("p[xyz]", w)}
    indices = {int(w[1:4]) for w in words if re.fullmatch(r"p[1-9]\d*", w)}
    every: Sequence[str] = CARTESIAN
    if numbers or (indices and not used):
        if "q0" in words:
            raise Fault("ambiguous: is q0 a coordinate? Name the coordinates with --vars")
        if max(numbers | indices) > limits.COORDINATES:
            raise Fault(f"more coordinates than the limit of {limits.COORDINATES}")
        every, used = NUMBERED, {f"q{j}" for j in numbers | indices}
    elif used == letters:  # (p1² + p2²)/2 + x³ has y too
        idle = names.words_of(*idle_names(tree, CARTESIAN))
        used = used | {c for j, c in enumerate(CARTESIAN, 1) if f"p{j}" in idle and j in indices}
    # In az², z would be lost in the name of a parameter. As a coordinate it gets that refused.
    for name in distinct:
        word = names.identifier(name)
        if not (name.literal or word in GREEK or MOMENTUM.fullmatch(word)):
            used |= {c for c in every if re.fullmatch(rf"[^\W\d_]{{1,2}}\d*{c}|{c}[^\W\d_]", word)}
    if "r" in words and "q" not in words:
        used |= set(every[:2])  # of the distance
    if not (used := used - fixed):
        return ("q",) * ("q" in words)
    return tuple(c for c in every[: 1 + max(map(every.index, used))] if c not in fixed)


def _momenta(
    tree: Node, coordinates: Sequence[str], words: dict[str, str], is_hamiltonian: bool
) -> dict[str, str]:
    """The spelling of each momentum that the formula holds.

    p1 and p are often parameters, as in p1 x³ + p2 y³. They are momenta beside q1 or q, in what is
    said to be a Hamiltonian, and in a term with no coordinate.
    """
    n, present = len(coordinates), set(words) - set(map(bare, coordinates))
    idle = {bare(names.identifier(name)) for name in idle_names(tree, coordinates)}
    usual = [bare(p) for p in names.momenta(coordinates)]
    spellings = [[f"p{bare(c)}" for c in coordinates], [f"p{j + 1}" for j in range(n)]]
    if all(re.fullmatch(r"[qxuXQ]_?\d+", c) for c in coordinates):  # p0 for x0
        spellings.insert(1, [f"p{bare(c)[1:]}" for c in coordinates])
    spellings += [["p"]] * (n == 1) + [["px", "py", "pz"][:n]] * (n <= 3)
    for spelling in (usual, *spellings):
        is_sure = is_hamiltonian or (spelling == usual and usual != ["p"]) or idle & set(spelling)
        is_whole = spelling == usual or not set(usual) & present
        if is_sure and is_whole and set(spelling) & present:
            if spelling[0] == "px" != usual[0] and set(CARTESIAN) & set(map(bare, coordinates)):
                continue  # px is not the momentum of y
            return {c: words[p] for c, p in zip(coordinates, spelling, strict=True) if p in present}
    return {}


def idle_names(tree: Node, variables: Sequence[str]) -> list[Name]:
    """The names in the terms that hold none of the variables, as w is in (x² + w²)/2.

    Such a term is a constant, which has no effect on the motion. So its writer may have meant
    something else. The x0 of k (x - x0) is not among them.
    """
    distinct = {n.text: n for n in names_in(tree)}
    is_variable = {text: bool(names.factors(n, variables)) for text, n in distinct.items()}
    moving = set[int]()
    for node in bottom_up(tree):
        if isinstance(node, Name):
            is_moving = is_variable[node.text]
        else:
            is_moving = not moving.isdisjoint(map(id, children(node)))
        if is_moving:
            moving.add(id(node))
    found, waiting = [], [(tree, True)]
    while waiting:
        node, is_outermost = waiting.pop()
        if id(node) not in moving:
            found += names_in(node) if is_outermost or not isinstance(node, Name) else []
        elif isinstance(node, Sum):
            waiting += [(term, is_outermost) for _, term in reversed(node.terms)]
        elif isinstance(node, Product):
            held = [(e, factor) for e, factor, _ in node.factors if id(factor) in moving]
            waiting += [(held[0][1], False)] if len(held) == 1 and held[0][0] > 0 else []
    return found
