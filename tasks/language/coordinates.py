"""Which names of a potential or a Hamiltonian are its coordinates and momenta.

This is decided here for every command. What the user says, by an option or in the head of the
formula, comes first. Then the momenta show their coordinates, and last the usual letters do.
"""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from darboux.tasks.language import limits, names
from darboux.tasks.language.faults import Edit, Fault
from darboux.tasks.language.names import GREEK, bare, identifier, in_ascii
from darboux.tasks.language.occurrences import Formula, factors
from darboux.tasks.language.options import Declarations, check_coordinates
from darboux.tasks.language.syntax import Name
from darboux.tasks.language.typed import Typed

CARTESIAN = ("x", "y", "z")
NUMBERED = tuple(f"q{j + 1}" for j in range(limits.COORDINATES))
MOMENTUM = re.compile(r"p(?:[xyz]|[1-9]\d*)")
_STANDARD = re.compile(r"[xyz]|q[1-9]\d*")
ANGLE = re.compile(r"(?:var)?(?:theta|phi)")
_HAMILTONIAN = re.compile(r"H(?:_\w*|[0-9]+|am|amiltonian)?")
_LETTER = re.compile(rf"(?:[A-Za-z]|{names.ANY_GREEK})\d?")
_SERIES = re.compile(r"([xyzuXQ]|theta|phi|xi)([1-9]\d?)")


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


def completed(typed: Typed, options: Declarations) -> Declarations:
    """The options, and where those say nothing, what the head says."""
    own = map(identifier, typed.head.constants or ())
    options = replace(options, constants=(*options.constants, *own))
    listed = [re.sub(r"^q_(?=\d+$)", "q", word) for word in typed.arguments]
    if "t" in listed and any(is_standard(word) or word == "q" for word in listed):
        options = replace(options, time=options.time or "t")
    if typed.moving:
        options = replace(options, is_hamiltonian=True, time=typed.time or options.time)
    if options.is_hamiltonian is None and _HAMILTONIAN.fullmatch(typed.head.name):
        options = replace(options, is_hamiltonian=True)
    listed = [word for word in listed if word != options.time and word not in options.constants]
    found = (
        options.coordinates or _of_head(typed, listed, options) or _of_lagrangian(typed, options)
    )
    if others := [c for c in typed.moving if bare(c) not in map(bare, found)]:
        raise Fault(f"{others[0]} has a velocity, so it must be named among the coordinates")
    return replace(options, coordinates=found)


def _of_lagrangian(typed: Typed, options: Declarations) -> tuple[str, ...]:
    """Those with velocities. Beside x', a y without one is no parameter either."""
    found = {bare(c): c for c in typed.moving}
    if any(map(is_standard, found)):
        held = {c for name in typed.formula.distinct for c in _standard_factors(name)}
        found = {c: c for c in held - {*options.constants, options.time or ""}} | found
    is_series = all(map(is_standard, found)) or len({c.rstrip("0123456789") for c in found}) == 1
    return tuple(found[c] for c in (sorted(found, key=names.natural_order) if is_series else found))


def _of_head(typed: Typed, listed: Sequence[str], options: Declarations) -> tuple[str, ...]:
    """V(u, v, w) lists coordinates, and H(x, y, px, py) their momenta too. V(q) may list none."""
    own = {"p", *(f"p{bare(word)}" for word in listed)} if len(listed) > 1 else set()
    if not options.is_hamiltonian and not any(word in ("q", "x") for word in listed):
        own -= {"p"}  # V(p, s) = p^3 + s^3
    found = [w for w in listed if bare(w) not in own and not MOMENTUM.fullmatch(bare(w))]
    words = typed.formula.keys - set(map(bare, options.constants))
    held = {c for n in typed.formula.distinct for c in _standard_factors(n)} - {options.time}
    held -= set(options.constants)
    standard = [word for word in found if is_standard(word)]
    if len(found) == 1:
        is_alone = bare(found[0]) in words and held <= {bare(found[0])} and found != ["r"]
        return tuple(found) * is_alone
    if not (standard or set(map(bare, found)) & words):
        return ()
    others = [word for word in found if word not in standard]
    idle = {n.key for n in typed.formula.idle(standard)}
    if len(standard) > 1 and typed.head.constants is None and set(map(bare, others)) - idle:
        every = [Edit(*edit[:2], edit.text.replace(")", ";)")) for edit in typed.with_head(found)]
        raise Fault(
            f"ambiguous: are all of {', '.join(found)} coordinates? Put a semicolon before the "
            "parameters in the head of the formula, or name the coordinates with --vars",
            fixes=[typed.with_head(standard, others), every],
        )
    for pair in (CARTESIAN[:2], NUMBERED[:2]):
        if set(pair) <= held and not set(pair) <= set(found):
            raise Fault(
                f"ambiguous: are the coordinates {', '.join(found)} or {', '.join(pair)}? Drop "
                "the head of the formula, or say it with --vars"
            )
    check_coordinates(found)
    return tuple(found)


def phase_of(formula: Formula, options: Declarations) -> PhaseSpace | None:
    """The coordinates with their momenta, or None if the formula does not show any."""
    fixed = {bare(word) for word in (*options.constants, options.time or "")}
    free = [name for name in formula.distinct if name.key not in fixed]
    words: dict[str, str] = {}  # each bare name, with its first spelling
    for name in free:
        words.setdefault(name.key, name.word)
    raised = {bare(identifier(text)) for text in formula.raised}
    kinetic = {word for word in words if options.is_hamiltonian or word in raised}
    found = (
        options.coordinates
        or _of_momenta(words, kinetic, "p0" in raised)
        or _standard(formula, free, fixed)
    )
    if not found:
        return None
    check_coordinates(found)
    spelt = _momenta(formula, found, words, bool(options.is_hamiltonian))
    if not options.coordinates and spelt:
        used = {c for name in free for c in factors(name, found)}
        may_lack = not _STANDARD.fullmatch(found[0]) or set(spelt) <= set(CARTESIAN)
        if may_lack and used <= set(spelt):
            found = tuple(c for c in found if c in spelt)  # H = (px² + pz²)/2 + V(x, z)
    return PhaseSpace(found, spelt, bool(options.coordinates))


def _of_momenta(
    words: dict[str, str], kinetic: Collection[str], from_zero: bool
) -> tuple[str, ...]:
    """The rho and z of p_rho and p_z, the x1 and x2 of p1 and p2, and the q of p.

    An angle or a Cartesian coordinate may be absent itself, and beside p_r the psi of p_psi.
    """
    stems = {w[1:]: w for w in words if w[0] == "p" and w not in GREEK and w[1:] not in ("I", "i")}
    found = [
        stem
        for stem in stems
        if stem in words or re.fullmatch(r"[xyz]\d*", stem) or ANGLE.fullmatch(in_ascii(stem))
    ]
    letters = [word for word in words if re.fullmatch(r"[xyz]+|(?:q[1-9]\d*)+", word)]
    marked = [stem for stem in stems if words[stems[stem]].startswith("p_") and not letters]
    if any(
        stems[s] in kinetic or (s in marked and s in words) for s in found if not is_standard(s)
    ):
        found = [s for s in stems if s in found or (s in marked and _LETTER.fullmatch(in_ascii(s)))]
        return tuple(words.get(s) or words[stems[s]][1:].lstrip("_") for s in found)
    if "p" in kinetic and "q" in words and not found and set(letters) <= {*kinetic, "x", "z"}:
        return ("q",) * (len(letters) < 2)
    indices = [int(stem) for stem in stems if re.fullmatch(r"[1-9]\d?", stem)]
    if from_zero and indices and (zeroth := [w for w in words if re.fullmatch("[qxuXQ]0", w)]):
        every = (f"{zeroth[0][0]}{j}" for j in range(1 + max(indices)))
        return tuple(words.get(name, name) for name in every)
    series = [m for word in words if (m := _SERIES.fullmatch(in_ascii(word)))]
    if indices and not letters and len({m[1] for m in series}) == 1:
        first = next(words[w] for w in words if in_ascii(w) == series[0][0])
        count = max(*indices, *(int(m[2]) for m in series))
        every = (f"{first.rstrip('0123456789')}{j + 1}" for j in range(count))
        return tuple(words.get(bare(name), name) for name in every)
    return ()


def _standard_factors(name: Name) -> tuple[str, ...]:
    return factors(name, CARTESIAN) or factors(name, NUMBERED)


def _standard(formula: Formula, free: Sequence[Name], fixed: set[str]) -> tuple[str, ...]:
    """x, y, z or q1, q2, …, up to the last one that is used, or else q."""
    words = formula.keys - fixed
    held = {c for name in free for c in _standard_factors(name)} - fixed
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
        limits.check(max(numbers | indices), limits.COORDINATES, "more coordinates than")
        every, used = NUMBERED, {f"q{j}" for j in numbers | indices}
    elif used == letters and indices:  # (p1² + p2²)/2 + x³ has y too
        idle = {name.key for name in formula.idle(CARTESIAN)}
        used = used | {c for j, c in enumerate(CARTESIAN, 1) if f"p{j}" in idle and j in indices}
    # In az², z would be lost in the name of a parameter. As a coordinate it gets that refused.
    for name in free:
        word = name.word
        if not (name.literal or word in GREEK or MOMENTUM.fullmatch(word)):
            used |= {c for c in every if re.fullmatch(rf"[^\W\d_]{{1,2}}\d*{c}|{c}[^\W\d_]", word)}
    if "r" in words and "q" not in words:
        used |= set(every[:2])  # of the distance
    if not (used := used - fixed):
        return ("q",) * ("q" in words)
    return tuple(c for c in every[: 1 + max(map(every.index, used))] if c not in fixed)


def _momenta(
    formula: Formula, coordinates: Sequence[str], words: dict[str, str], is_hamiltonian: bool
) -> dict[str, str]:
    """The spelling of each momentum that the formula holds.

    p1 and p are often parameters, as in p1 x³ + p2 y³. They are momenta beside q1 or q, in what is
    said to be a Hamiltonian, and in a term with no coordinate.
    """
    n, present = len(coordinates), set(words) - set(map(bare, coordinates))
    idle = {name.key for name in formula.idle(coordinates)}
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
