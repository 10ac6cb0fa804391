"""The refusal of a name that would be a parameter, though a reader may take it for something else.

It may be meant as a coordinate, a momentum, a distance or the time. Each refusal offers readings.
"""

import re
from collections.abc import Collection, Sequence

from darboux.tasks.language import names
from darboux.tasks.language.ambiguities import lost_powers
from darboux.tasks.language.coordinates import ANGLE, CARTESIAN, MOMENTUM, PhaseSpace, is_standard
from darboux.tasks.language.faults import Edit, Fault, OtherQuestion
from darboux.tasks.language.names import (
    GREEK,
    bare,
    identifier,
    in_ascii,
    likeness,
    natural_order,
)
from darboux.tasks.language.occurrences import Formula
from darboux.tasks.language.options import Declarations
from darboux.tasks.language.syntax import Name, names_in
from darboux.tasks.language.typed import Typed

_LIKE_A_COORDINATE = re.compile(r"[uvwXYZQ]|[xyzuXQ][1-9]\d?|rho|(?:var)?(?:theta|phi)\d?|xi|z?eta")
_LIKE_A_DISTANCE = re.compile(r"r[1-9]\d*|rho|R|[^\W\dp]r")
_KINDS = (r"\D+\d+", "[XYZ]", "[uvw]")
RENAME = "rename it"


def is_like_a_coordinate(word: str) -> bool:
    return bool(_LIKE_A_COORDINATE.fullmatch(bare(in_ascii(word))))


def _sorted(found: Sequence[Name]) -> list[str]:
    return sorted({name.word for name in found}, key=natural_order)


def without_coordinates(typed: Typed, options: Declarations, free: Sequence[Name]) -> PhaseSpace:
    """A number is a potential in the plane. Any other formula must show its coordinates."""
    words = [word for word in _sorted(free) if word not in ("I", "i")]
    if not words and not options.is_hamiltonian:
        if typed.head.name and typed.head.name[0] not in "VU":
            raise Fault(f"this gives {typed.head.name} a value, and is no potential")
        return PhaseSpace(CARTESIAN[:2], {}, False)
    likely = list(filter(is_like_a_coordinate, words))
    fault = lost_powers(typed.formula, free, CARTESIAN, "name the coordinates with --vars")
    if fault and fault.fixes and not any(word.endswith("1") for word in words):
        raise fault
    message = "the formula holds none of x, y, z, q1, q2, …: name the coordinates with --vars"
    if not likely:
        raise Fault(message)
    # Coordinates come from one series or one part of the alphabet, and w is often a constant.
    groups = ([word for word in likely if re.fullmatch(kind, bare(word))] for kind in _KINDS)
    likely = next((group for group in groups if len(group) > 1), likely)
    positions = tuple(word for word in likely if word[0] in "xQ")
    if positions and (fault := _conjugates(typed, options, positions, free)):
        raise fault
    readings = [likely, *[likely[:2]] * (likely == ["u", "v", "w"])]
    if any(n.word in words for n in typed.formula.idle(likely)):
        raise Fault(message)  # the s of s³ + u³ is a coordinate too
    raise Fault(
        f"{message}, as in --vars {','.join(likely)}",
        fixes=[typed.with_head(reading) for reading in readings],
    )


def _conjugates(
    typed: Typed, options: Declarations, coordinates: Sequence[str], free: Sequence[Name]
) -> Fault | None:
    """The refusal of momenta with other names: P_x or X for x, P1 or y1 for x1, P for Q."""
    formula = typed.formula
    held = set(free if options.is_hamiltonian else formula.idle(coordinates))
    typed_as = {likeness(name.word): name for name in free if name in held}
    renamed = {}
    for c, momentum in zip(coordinates, names.momenta(coordinates), strict=True):
        word = likeness(c)
        index = word.lstrip("qxQ")
        spellings = [f"P{word}", f"pi{word}", f"Pi{word}", f"P{index}", f"pi{index}" * bool(index)]
        spellings += [word.upper() * (word in CARTESIAN), f"y{index}" * index.isdigit()]
        spellings.append(dict(zip(CARTESIAN, "uvw", strict=True)).get(word, ""))
        spellings.append(f"X{index}" * (index.isdigit() and word[0] == "x"))
        if not (name := next(filter(None, map(typed_as.get, spellings)), None)):
            return None
        renamed[name.text] = f"p{index}" if index.isdigit() else momentum
    if not (options.is_hamiltonian or set(renamed) <= formula.raised):
        return None
    further = typed.with_head([*coordinates, *map(identifier, renamed)])
    may_be_coordinates = not options.is_hamiltonian and "P" not in str(renamed)
    return Fault(
        f"ambiguous: is {', '.join(renamed)} the momentum of {', '.join(coordinates)}? Write the "
        f"momenta as {', '.join(renamed.values())}",
        next(name.at for name in free if name.text in renamed),
        [formula.respelt(renamed), further * may_be_coordinates],
    )


def refuse_other_momenta(
    typed: Typed, options: Declarations, phase: PhaseSpace, free: Sequence[Name]
) -> None:
    """Refuse a formula whose kinetic energy would become part of the potential, or the reverse."""
    formula, momenta = typed.formula, phase.momenta
    is_potential = options.is_hamiltonian is False or re.fullmatch("[VU]", typed.head.name)
    if phase.spelt and is_potential and not options.is_hamiltonian:
        raise OtherQuestion(
            f"{next(iter(phase.spelt.values()))} is a momentum, and a potential holds none: give "
            "the potential alone, or call the formula a Hamiltonian"
        )
    if not phase.spelt and (fault := _conjugates(typed, options, phase.coordinates, free)):
        raise fault
    idle = {name.text for name in formula.idle(phase.coordinates)}
    own = {*map(bare, phase.coordinates), *formula.keys}
    for name in free:
        word = name.key
        is_kinetic = name.text in idle and name in formula.squares
        stem = re.fullmatch(r"[pPv](\w+)|(\w+)dot|d(\w+?)(?:dt)?", word)
        if MOMENTUM.fullmatch(word) and (phase.spelt or name.text in idle or word[1].isalpha()):
            raise Fault(
                f"{name.text} is none of the momenta {', '.join(momenta)}: if it is a parameter, "
                "give it another name",
                name.at,
            )
        is_speed = word == "v" and "u" not in own and not phase.spelt
        is_of_a_name = stem and (stem[1] or stem[2] or stem[3]) in own
        is_part = word not in GREEK and (is_of_a_name or (phase.spelt and word[0] == "p"))
        if is_kinetic and (word == "p" or is_speed or is_part):
            square = f"({' + '.join(f'{p}^2' for p in momenta)})"
            every = [n for n in free if n.text == "p"]
            is_whole = word == "p" and not phase.spelt and set(every) <= set(formula.squares)
            raise Fault(
                f"ambiguous: does {name.text} belong to the kinetic energy, or is it a parameter? "
                f"The momenta are {', '.join(momenta)}",
                name.at,
                [_written_out(formula, every, square, "")] * is_whole,
            )
    if options.is_hamiltonian and not phase.spelt:
        raise OtherQuestion(
            f"the Hamiltonian holds no momentum: those are written {', '.join(momenta)}. A "
            "potential is called V, and is given to the commands for equations with --potential"
        )


def _written_out(formula: Formula, found: Sequence[Name], square: str, itself: str) -> list[Edit]:
    """The edits that put `square` for the square of these names, and `itself` for the others."""
    return [
        edit._replace(stop=power.stop or 0) if (power := formula.squares.get(name)) else edit
        for name in found
        for (edit,) in name.fixes(square if name in formula.squares else itself)
    ]


def refuse_doubtful(
    typed: Typed, phase: PhaseSpace, variables: Sequence[str], free: Sequence[Name]
) -> None:
    """Refuse a parameter that may be a distance, a coordinate or the time."""
    formula, coordinates = typed.formula, phase.coordinates
    is_free = {name.text for name in free}.__contains__
    idle = [name for name in formula.idle(variables) if is_free(name.text)]
    held = [c for c in coordinates if formula.holds(c, coordinates)]
    if held == ["z"] and not (phase.spelt or phase.is_stated):
        raise _z_alone(typed, free)
    # With one coordinate there is no distance, so only an r that has no effect is doubtful.
    radii = [name for name in (free if len(coordinates) > 1 else idle) if name.text == "r"]
    if radii:
        square = " + ".join(f"{c}^2" for c in coordinates)
        written_out = _written_out(formula, radii, f"({square})", f"sqrt({square})")
        raise Fault(
            "ambiguous: is r the distance from the origin, or a parameter? Define it, as in "
            f"'…, r = sqrt({square})', or begin with {typed.heading(coordinates, ['r'])}",
            radii[0].at,
            [written_out, formula.respelt({"r": "r_0"})] * (len(coordinates) > 1),
        )
    has_angle = any(ANGLE.fullmatch(in_ascii(c)) for c in coordinates)
    if has_angle and {"r", "rho", "ρ"} & set(coordinates) and not phase.spelt:
        raise Fault("the coordinates must be Cartesian: write the potential in x and y")
    likely = [name for name in free if is_standard(name.word)]
    if phase.spelt and likely and not phase.is_stated:
        word = likely[0].word
        raise Fault(
            f"ambiguous: {word} has no momentum. Is it the independent variable, or a constant? "
            f"Name it with --independent {word}, or begin with "
            f"{typed.heading(coordinates, [word])}",
            likely[0].at,
        )
    if not phase.is_stated:
        _refuse_missing_coordinates(typed, phase, held, free, idle)
    divisors = [n for n in formula.divisors if is_free(n.text) and n.text[0] == "r"]
    for name in (*idle, *(name for name in divisors if name.key[-1].isdigit())):
        if _LIKE_A_DISTANCE.fullmatch(bare(in_ascii(name.word))):
            raise Fault(
                f"ambiguous: does {name.text} stand for a distance, or is it a parameter? Define "
                f"it after the formula, or begin with {typed.heading(coordinates, [name.text])}",
                name.at,
            )
    for product in formula.products if phase.spelt else ():
        inertias = (f for e, f, _ in product.factors if e < 0 or typed.moving)
        below = [n for n in names_in(*inertias) if n.text == "I"]
        if below and below[0].stop and any(n.text in phase.momenta for n in names_in(product)):
            raise Fault(
                "ambiguous: is I a moment of inertia, or the imaginary unit?",
                below[0].at,
                [formula.respelt({"I": new}) for new in ("I_0", "i")],
            )


def _z_alone(typed: Typed, free: Sequence[Name]) -> Fault:
    """The refusal of a potential in z and neither x nor y, such as one in rho and z."""
    others = [w for w in _sorted(free) if w in ("r", "R") or (w != "w" and is_like_a_coordinate(w))]
    coordinates = [*others, "z"] if others else list(CARTESIAN)
    message = (
        "ambiguous: the potential holds z and neither x nor y. Name its coordinates with --vars, "
        f"as in --vars {','.join(coordinates)}"
    )
    fixes = [typed.with_head(coordinates)]
    if radii := [name for name in free if name.text == "r"]:
        message += ". If r is the distance from the origin, define it"
        distance = _written_out(typed.formula, radii, "(x^2 + y^2 + z^2)", "sqrt(x^2 + y^2 + z^2)")
        fixes.insert(0 if set(radii) & set(typed.formula.divisors) else 1, distance)
    return Fault(message + ". A polar form F(z) needs --polar" * (not others), fixes=fixes)


def _refuse_missing_coordinates(
    typed: Typed, phase: PhaseSpace, held: Sequence[str], free: Sequence[Name], idle: Sequence[Name]
) -> None:
    """Refuse the usual coordinates where the formula shows that it has others."""
    likely = [word for word in _sorted(free) if is_like_a_coordinate(word)]
    if not held and idle and phase.spelt:
        message = (
            "the Hamiltonian holds none of the coordinates of its momenta: name them with --vars"
        )
        is_whole = len(likely) == len(phase.coordinates)
        raise Fault(message, fixes=[typed.with_head(likely)] * is_whole)
    lost = [name for name in idle if re.fullmatch("z[2-9]", name.text)]
    if not phase.spelt and (fault := lost_powers(typed.formula, lost, CARTESIAN, RENAME)):
        raise fault
    powers = _sorted([n for n in free if n.text in typed.formula.raised and n.word in likely])
    powers = [word for word in powers if in_ascii(word) != "rho"]  # which may be a distance
    if not phase.spelt and set(powers) & set(_sorted(idle)):
        raise coordinates_or_parameters(typed, held, powers)
    # In rho² y + y³ the motion along x would be free, which makes every such family integrable.
    others = [word for word in likely if word != "w"]
    if not phase.spelt and others and 0 < len(held) < len(phase.coordinates):
        raise coordinates_or_parameters(typed, held, others)


def coordinates_or_parameters(
    typed: Typed, coordinates: Sequence[str], doubtful: Collection[str]
) -> Fault:
    further = [*coordinates, *(name for name in doubtful if name != "t")]
    if "t" in doubtful:
        question = "is t the time, or a parameter? Name it with --independent or with --parameters"
    else:
        question = (
            f"is {', '.join(doubtful)} a coordinate, or a parameter? Name the coordinates with "
            f"--vars {','.join(further)} or --vars {','.join(coordinates)}"
        )
    every = typed.with_head([*coordinates, *doubtful])
    return Fault(f"ambiguous: {question}", fixes=[every, typed.with_head(coordinates, doubtful)])
