"""The one reading of a potential or a Hamiltonian, which each method then narrows or refuses.

A name that is no coordinate, no momentum and not the time is a parameter. So those are refused
that a reader would take for something else, such as a radius.
"""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from darboux.tasks.language import ambiguities, definitions, names
from darboux.tasks.language.coordinates import (
    ANGLE,
    CARTESIAN,
    MOMENTUM,
    NUMBERED,
    Hints,
    PhaseSpace,
    completed,
    head,
    idle_names,
    is_standard,
    phase_of,
    with_head,
)
from darboux.tasks.language.definitions import Definition, is_two
from darboux.tasks.language.evaluation import evaluate
from darboux.tasks.language.expansion import is_form
from darboux.tasks.language.names import Vocabulary, bare
from darboux.tasks.language.syntax import (
    Edit,
    Fault,
    Name,
    Node,
    Number,
    OtherQuestion,
    Power,
    Product,
    Sum,
    bottom_up,
    names_in,
    respelt,
    with_names,
)
from darboux.tasks.language.tokens import GREEK
from darboux.tasks.language.typed import Typed

_PLANES: dict[tuple[str, ...], tuple[str, ...]] = {("x",): CARTESIAN[:2], ("q1",): NUMBERED[:2]}
_LIKE_A_COORDINATE = re.compile(r"[uvwXYZQ]|[xyzuXQ][1-9]\d?|rho|(?:var)?(?:theta|phi)\d?|xi|z?eta")
_LIKE_A_DISTANCE = re.compile(r"r[1-9]\d*|rho|R|[^\W\dp]r")
_KINDS = (r"\D+\d+", "[XYZ]", "[uvw]")
_RENAME = "rename it"


@dataclass(frozen=True)
class Energy:
    """A potential or a Hamiltonian, with the meaning of each of its names."""

    typed: Typed
    tree: Node  # in which each momentum has one spelling
    phase: PhaseSpace
    time: str | None  # the independent variable, if the formula holds it
    words: Vocabulary  # its variables are the coordinates, any momenta, and the time
    # Parameters such as z and t, which are taken for constants only since the formula is a form.
    presumed: tuple[str, ...]

    @property
    def coordinates(self) -> tuple[str, ...]:
        return self.phase.coordinates

    @property
    def is_hamiltonian(self) -> bool:
        """Or else a potential V, which stands for |p|²/2 + V."""
        return bool(self.phase.spelt)

    def autonomous(self) -> "Energy":
        """For the methods that need two coordinates or more, and no time: V(x) is in the plane."""
        if self.time:
            raise OtherQuestion(
                f"the formula holds the time {self.time}, and the method needs one that does not. "
                f"If {self.time} is a constant, begin with "
                f"{head(self.typed, self.coordinates, [self.time])}"
            )
        if len(self.coordinates) > 1:
            return self
        if self.is_hamiltonian or self.coordinates not in _PLANES:
            polar = ". A polar form F(z) needs --polar" * (self.coordinates == ("z",))
            raise OtherQuestion(
                f"the formula has the one coordinate {self.coordinates[0]}, and the method needs "
                f"two or more: with one degree of freedom, the energy is all that is needed{polar}"
            )
        # A free particle along y would make every such family integrable.
        likely = [p for p in self.words.parameters if p != "w" and _is_like_a_coordinate(p)]
        likely = [p for p in likely if p not in (self.typed.formula.constants or ())]
        if likely and not self.phase.is_stated:
            raise _coordinates_or_parameters(self.typed, self.coordinates, likely)
        plane = _PLANES[self.coordinates]
        words = replace(self.words, coordinates=plane)
        if plane[1] in (*words.parameters, *(_word(d) for d in self.typed.defined)):
            raise OtherQuestion(f"the method needs {plane[1]} as a second coordinate: rename it")
        return replace(self, phase=replace(self.phase, coordinates=plane), words=words)

    def refuse_without_momentum(self) -> None:
        """The z of (px² + py²)/2 + x² z would never move, so it was meant as something else."""
        still = [c for c in self.coordinates if c not in self.phase.spelt]
        held = {c for parts in self.words.meanings.values() for c in parts}
        if self.is_hamiltonian and not self.phase.is_stated and (still := sorted(held & {*still})):
            raise Fault(
                f"ambiguous: {still[0]} has no momentum. Add that to the kinetic energy, or name "
                f"{still[0]} with --parameters or --independent, or all coordinates with --vars"
            )

    def refuse_presumed(self) -> None:
        """For the methods that are not about families of forms, and so presume nothing."""
        if self.presumed:
            raise _coordinates_or_parameters(self.typed, self.coordinates, self.presumed)


def understand(typed: Typed, hints: Hints) -> Energy:
    """The meaning of the names of a formula. A mistake raises `Fault`."""
    _refuse_defined_variables(typed, hints)
    tree, hints = typed.formula.tree, completed(typed, hints)
    is_declared = {bare(word) for word in hints.constants}.__contains__
    free = [n for n in names_in(tree) if not is_declared(bare(names.identifier(n)))]
    phase = phase_of(typed, hints) or _without_coordinates(typed, hints, free)
    coefficients = _coefficients_of_form(typed, phase, hints)
    if coefficients and not phase.is_stated:
        phase = replace(phase, coordinates=phase.coordinates[:2])
    coordinates, time = phase.coordinates, hints.time or "t"
    # V(x) is spelt as a potential in the plane is, so that ay and y3 are asked about.
    plane = coordinates if phase.spelt or phase.is_stated else _PLANES.get(coordinates, coordinates)
    plane = tuple(c for c in plane if c in coordinates or not (is_declared(c) or c == time))
    state = (*plane, *(phase.momenta if phase.spelt else ()))
    if clash := [v for v in (*hints.constants, hints.time or "") if bare(v) in map(bare, state)]:
        option = "--independent" if clash[0] == hints.time else "--parameters"
        raise Fault(f"{option}: {clash[0]} is a variable here; name the coordinates with --vars")
    presumed = [p for p in coefficients if p == "t" or (is_standard(p) and not phase.is_stated)]
    partners = state if phase.spelt or len(coordinates) == 1 or hints.time else ()
    is_free = not (time in (*state, *presumed) or is_declared(time))
    held = (time,) * (is_free and names.holds([tree], time, partners))

    momenta = dict(zip(coordinates, phase.momenta, strict=True))
    spellings = {bare(p): momenta[c] for c, p in phase.spelt.items()}
    found = {n.text: spellings.get(bare(names.identifier(n))) for n in free}
    tree = with_names(tree, {text: p for text, p in found.items() if p and p != text})
    free = [n for n in free if not (found[n.text] or names.factors(n, (*state, *held)))]
    _refuse_other_momenta(typed, hints, phase, free)
    doubtful = [name for name in free if names.identifier(name) not in coefficients]
    ambiguities.refuse_joined_function(doubtful, (*plane, time), _RENAME)
    if fault := ambiguities.lost_powers(tree, doubtful, plane, _RENAME):
        raise fault
    constants = (*hints.constants, *coefficients)
    words = names.vocabulary(tree, (*state, *held), {}, constants)
    _refuse_doubtful(typed, tree, phase, (*state, *held), doubtful)
    variables = tuple(v for v in words.coordinates if v in coordinates or v not in plane)
    words = replace(words, coordinates=variables)
    return Energy(typed, tree, phase, next(iter(held), None), words, tuple(presumed))


def _word(defined: Definition) -> str:
    return bare(names.identifier(defined.name))


def _refuse_defined_variables(typed: Typed, hints: Hints) -> None:
    """With y = 2, the y of x² y may be a constant, or a coordinate that is held fixed."""
    for defined in _defined_variables(typed, hints):
        raise Fault(
            f"{defined.name.text} is a coordinate or a momentum here, and cannot be defined: "
            "rename it, or name the coordinates without it, with --vars",
            defined.name.at,
        )


def _defined_variables(typed: Typed, hints: Hints) -> list[Definition]:
    """The definitions of the names that would be coordinates or momenta without them."""
    # z = x + i y is no third coordinate.
    suspects = [
        d for d in typed.defined if not (_word(d) == "z" and {"I", "i"} & names.words_of(d.value))
    ]
    if not (suspects and (written := typed.written)):
        return []
    # The r of V(r) with r = sqrt(x² + y²), and the a of V(x, y, a), are no coordinates.
    has_standard = any(map(is_standard, written.arguments))
    others = [
        d
        for d in typed.defined
        if d not in suspects or (not is_standard(_word(d)) and (has_standard or names_in(d.value)))
    ]
    whole = Sum([(1, tree) for tree in (written.tree, *(d.value for d in typed.defined))])
    arguments = definitions.undefined(written.arguments, others)
    before = replace(typed, formula=replace(written, tree=whole, arguments=arguments))
    try:
        phase = phase_of(before, hints := completed(before, hints))
    except Fault:  # x beside q1: a number for one of them settles it, and a substitution does not
        return [d for d in suspects if is_standard(_word(d)) and _holds_standard(d.value)]
    variables = set(map(bare, (*phase.coordinates, *phase.spelt.values()))) if phase else set()
    found = [d for d in suspects if _word(d) in variables]
    if not (phase and found) or phase.is_stated:
        return found
    with suppress(Fault):  # the z of x⁴ + z x² y² + y⁴ is a parameter
        (tree,) = definitions.applied([written.tree], [d for d in typed.defined if d not in found])
        form = replace(before, formula=replace(before.formula, tree=tree))
        constants = set(map(bare, _coefficients_of_form(form, phase, hints)))
        return [d for d in found if _word(d) not in constants]
    return found


def _holds_standard(tree: Node) -> bool:
    return any(map(is_standard, names.words_of(tree)))


def _is_like_a_coordinate(word: str) -> bool:
    return bool(_LIKE_A_COORDINATE.fullmatch(bare(names.in_ascii(word))))


def _sorted(found: Sequence[Name]) -> list[str]:
    return sorted({names.identifier(name) for name in found}, key=names.natural)


def _without_coordinates(typed: Typed, hints: Hints, free: Sequence[Name]) -> PhaseSpace:
    """A number is a potential in the plane. Any other formula must show its coordinates."""
    words = [word for word in _sorted(free) if word not in ("I", "i")]
    if not words and not hints.is_hamiltonian:
        if typed.name and typed.name[0] not in "VU":
            raise Fault(f"this gives {typed.name} a value, and is no potential")
        return PhaseSpace(CARTESIAN[:2], {}, False)
    likely = list(filter(_is_like_a_coordinate, words))
    fault = ambiguities.lost_powers(
        typed.formula.tree, free, CARTESIAN, "name the coordinates with --vars"
    )
    if fault and fault.fixes and not any(word.endswith("1") for word in words):
        raise fault
    message = "the formula holds none of x, y, z, q1, q2, …: name the coordinates with --vars"
    if not likely:
        raise Fault(message)
    # Coordinates come from one series or one part of the alphabet, and w is often a constant.
    groups = ([word for word in likely if re.fullmatch(kind, bare(word))] for kind in _KINDS)
    likely = next((group for group in groups if len(group) > 1), likely)
    positions = tuple(word for word in likely if word[0] in "xQ")
    if positions and (fault := _conjugates(typed, hints, positions, free)):
        raise fault
    readings = [likely, *[likely[:2]] * (likely == ["u", "v", "w"])]
    if any(names.identifier(n) in words for n in idle_names(typed.formula.tree, likely)):
        raise Fault(message)  # the s of s³ + u³ is a coordinate too
    raise Fault(
        f"{message}, as in --vars {','.join(likely)}",
        fixes=[with_head(typed, reading) for reading in readings],
    )


def _coefficients_of_form(typed: Typed, phase: PhaseSpace, hints: Hints) -> tuple[str, ...]:
    """The parameters of a family of planar forms that holds a name such as z, r, t or x2.

    Such a family runs through the alphabet, as x⁴ + z x² y² + y⁴ does. But z and r are lengths
    if the formula is homogeneous with them too, as x y z and x/r³ are. A formula of a low
    degree, such as (x² + y²)(1 + z²), may be a form by chance, so nothing is presumed of it.
    """
    tree = typed.formula.tree
    plane, words = phase.coordinates[:2], names.words_of(tree)
    is_usual = plane in _PLANES.values() and set(phase.spelt) <= set(plane)
    asked = r"[rt]|[^\W\d]?(?:[xy][2-9]?)+" + r"|.?z.?|q\d+|r\d+" * is_usual
    fixed = {*map(bare, (*plane, *hints.constants)), "xy"}
    if not any(re.fullmatch(asked, word) for word in words - fixed - {"px", "py"}):
        return ()
    if len(plane) < 2 or not (is_usual or phase.is_stated) or bare(hints.time or "") in words:
        return ()
    if phase.is_stated and len(phase.coordinates) > 2:
        return ()
    momenta = set(map(bare, phase.spelt.values()))
    at_rest = {n.text: Number("0") for n in names_in(tree) if bare(names.identifier(n)) in momenta}
    tree = with_names(tree, at_rest)
    try:
        meanings = names.vocabulary(tree, plane, {}, hints.constants)
        _, value = evaluate(tree, meanings, CARTESIAN[:2])
    except Fault:
        return ()
    above, below = sides = (value.numerator, value.denominator)
    if not (all(map(is_form, sides)) and all(names.holds([tree], c, plane) for c in plane)):
        return ()
    if above.is_zero():
        return ()
    found = {name: j for j, name in enumerate(meanings.parameters, 2)}
    found = {name: j for name, j in found.items() if name not in hints.constants}
    further = [j for name, j in found.items() if is_standard(name) and not phase.is_stated]
    radii = [j for name, j in found.items() if re.fullmatch(r"r_?(?:[1-9]\d*)?", name)]
    if any(below.term_content().degrees()[j] for j in radii):
        return ()
    for lengths in filter(None, (further, [j for name, j in found.items() if name == "r"])):
        if all(len({sum(m[j] for j in lengths) for m in p.monoms()}) == 1 for p in sides):
            return ()
    if sum(above.monomial(0)[:2]) - sum(below.monomial(0)[:2]) not in (-2, 0, 1, 2):
        return tuple(found)
    if further:
        raise _coordinates_or_parameters(typed, plane, [n for n in found if found[n] in further])
    return ()


def _conjugates(
    typed: Typed, hints: Hints, coordinates: Sequence[str], free: Sequence[Name]
) -> Fault | None:
    """The refusal of momenta with other names: P_x or X for x, P1 or y1 for x1, P for Q."""
    tree = typed.formula.tree
    held = free if hints.is_hamiltonian else idle_names(tree, coordinates)
    raised = {name.text for name in names.raised_names(tree)}
    typed_as = {names.likeness(names.identifier(name)): name for name in held if name in free}
    renamed = {}
    for c, momentum in zip(coordinates, names.momenta(coordinates), strict=True):
        word = names.likeness(c)
        index = word.lstrip("qxQ")
        spellings = [f"P{word}", f"pi{word}", f"Pi{word}", f"P{index}", f"pi{index}" * bool(index)]
        spellings += [word.upper() * (word in CARTESIAN), f"y{index}" * index.isdigit()]
        spellings.append(dict(zip(CARTESIAN, "uvw", strict=True)).get(word, ""))
        spellings.append(f"X{index}" * (index.isdigit() and word[0] == "x"))
        if not (name := next(filter(None, map(typed_as.get, spellings)), None)):
            return None
        renamed[name.text] = f"p{index}" if index.isdigit() else momentum
    if not (hints.is_hamiltonian or set(renamed) <= raised):
        return None
    further = with_head(typed, [*coordinates, *(names.identifier(Name(text)) for text in renamed)])
    return Fault(
        f"ambiguous: is {', '.join(renamed)} the momentum of {', '.join(coordinates)}? Write the "
        f"momenta as {', '.join(renamed.values())}",
        next(name.at for name in free if name.text in renamed),
        [respelt(free, renamed), further * (not hints.is_hamiltonian and "P" not in str(renamed))],
    )


def _refuse_other_momenta(
    typed: Typed, hints: Hints, phase: PhaseSpace, free: Sequence[Name]
) -> None:
    """Refuse a formula whose kinetic energy would become part of the potential, or the reverse."""
    tree, momenta = typed.formula.tree, phase.momenta
    is_potential = hints.is_hamiltonian is False or re.fullmatch("[VU]", typed.name)
    if phase.spelt and is_potential and not hints.is_hamiltonian:
        raise OtherQuestion(
            f"{next(iter(phase.spelt.values()))} is a momentum, and a potential holds none: give "
            "the potential alone, or call the formula a Hamiltonian"
        )
    if not phase.spelt and (fault := _conjugates(typed, hints, phase.coordinates, free)):
        raise fault
    idle = {name.text for name in idle_names(tree, phase.coordinates)}
    squares = _squares(tree)
    own = {*map(bare, phase.coordinates), *names.words_of(tree)}
    for name in free:
        word = bare(names.identifier(name))
        is_kinetic = name.text in idle and name in squares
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
            is_whole = word == "p" and not phase.spelt and set(every) <= set(squares)
            raise Fault(
                f"ambiguous: does {name.text} belong to the kinetic energy, or is it a parameter? "
                f"The momenta are {', '.join(momenta)}",
                name.at,
                [_written_out(tree, every, square, "")] * is_whole,
            )
    if hints.is_hamiltonian and not phase.spelt:
        raise OtherQuestion(
            f"the Hamiltonian holds no momentum: those are written {', '.join(momenta)}. A "
            "potential is called V, and is given to the commands for equations with --potential"
        )


def _squares(tree: Node) -> dict[Name, Power]:
    """The names that are squared."""
    return {
        node.base: node
        for node in bottom_up(tree)
        if isinstance(node, Power) and isinstance(node.base, Name) and is_two(node.exponent)
    }


def _written_out(tree: Node, found: Sequence[Name], square: str, itself: str) -> list[Edit]:
    """The edits that put `square` for the square of these names, and `itself` for the others."""
    squares = _squares(tree)
    return [
        Edit(name.at, squares[name].stop or 0, square)
        if name in squares
        else Edit(name.at, name.stop, itself)
        for name in found
        if name.at is not None and name.stop is not None
    ]


def _refuse_doubtful(
    typed: Typed, tree: Node, phase: PhaseSpace, variables: Sequence[str], free: Sequence[Name]
) -> None:
    """Refuse a parameter that may be a distance, a coordinate or the time."""
    coordinates = phase.coordinates
    is_free = {name.text for name in free}.__contains__
    idle = [name for name in idle_names(tree, variables) if is_free(name.text)]
    held = [c for c in coordinates if names.holds([tree], c, coordinates)]
    if held == ["z"] and not (phase.spelt or phase.is_stated):
        raise _z_alone(typed, tree, free)
    # With one coordinate there is no distance, so only an r that has no effect is doubtful.
    radii = [name for name in (free if len(coordinates) > 1 else idle) if name.text == "r"]
    if radii:
        square = " + ".join(f"{c}^2" for c in coordinates)
        written_out = _written_out(tree, radii, f"({square})", f"sqrt({square})")
        raise Fault(
            "ambiguous: is r the distance from the origin, or a parameter? Define it, as in "
            f"'…, r = sqrt({square})', or begin with {head(typed, coordinates, ['r'])}",
            radii[0].at,
            [written_out, respelt(radii, {"r": "r_0"})] * (len(coordinates) > 1),
        )
    has_angle = any(ANGLE.fullmatch(names.in_ascii(c)) for c in coordinates)
    if has_angle and {"r", "rho", "ρ"} & set(coordinates) and not phase.spelt:
        raise Fault("the coordinates must be Cartesian: write the potential in x and y")
    likely = [name for name in free if is_standard(names.identifier(name))]
    if phase.spelt and likely and not phase.is_stated:
        word = names.identifier(likely[0])
        raise Fault(
            f"ambiguous: {word} has no momentum. Is it the independent variable, or a constant? "
            f"Name it with --independent {word}, or begin with {head(typed, coordinates, [word])}",
            likely[0].at,
        )
    if not phase.is_stated:
        _refuse_missing_coordinates(typed, phase, held, free, idle)
    divisors = [n for n in names.divisor_names(tree) if is_free(n.text) and n.text[0] == "r"]
    for name in (*idle, *divisors):
        word = bare(names.in_ascii(names.identifier(name)))
        if _LIKE_A_DISTANCE.fullmatch(word) and (name in idle or word[-1].isdigit()):
            raise Fault(
                f"ambiguous: does {name.text} stand for a distance, or is it a parameter? Define "
                f"it after the formula, or begin with {head(typed, coordinates, [name.text])}",
                name.at,
            )
    for product in (node for node in bottom_up(tree) if isinstance(node, Product) and phase.spelt):
        below = [n for e, f, _ in product.factors if e < 0 for n in names_in(f) if n.text == "I"]
        if below and below[0].stop and any(n.text in phase.momenta for n in names_in(product)):
            raise Fault(
                "ambiguous: is I a moment of inertia, or the imaginary unit?",
                below[0].at,
                [respelt(names_in(tree), {"I": new}) for new in ("I_0", "i")],
            )


def _z_alone(typed: Typed, tree: Node, free: Sequence[Name]) -> Fault:
    """The refusal of a potential in z and neither x nor y, such as one in rho and z."""
    others = [
        w for w in _sorted(free) if w in ("r", "R") or (w != "w" and _is_like_a_coordinate(w))
    ]
    coordinates = [*others, "z"] if others else list(CARTESIAN)
    message = (
        "ambiguous: the potential holds z and neither x nor y. Name its coordinates with --vars, "
        f"as in --vars {','.join(coordinates)}"
    )
    fixes = [with_head(typed, coordinates)]
    if radii := [name for name in free if name.text == "r"]:
        message += ". If r is the distance from the origin, define it"
        distance = _written_out(tree, radii, "(x^2 + y^2 + z^2)", "sqrt(x^2 + y^2 + z^2)")
        fixes.insert(0 if set(radii) & set(names.divisor_names(tree)) else 1, distance)
    return Fault(message + ". A polar form F(z) needs --polar" * (not others), fixes=fixes)


def _refuse_missing_coordinates(
    typed: Typed, phase: PhaseSpace, held: Sequence[str], free: Sequence[Name], idle: Sequence[Name]
) -> None:
    """Refuse the usual coordinates where the formula shows that it has others."""
    tree = typed.formula.tree
    likely = [word for word in _sorted(free) if _is_like_a_coordinate(word)]
    if not held and idle and phase.spelt:
        message = (
            "the Hamiltonian holds none of the coordinates of its momenta: name them with --vars"
        )
        is_whole = len(likely) == len(phase.coordinates)
        raise Fault(message, fixes=[with_head(typed, likely)] * is_whole)
    raised = {name.text for name in names.raised_names(tree)}
    lost = [name for name in idle if re.fullmatch("z[2-9]", name.text)]
    if not phase.spelt and (fault := ambiguities.lost_powers(tree, lost, CARTESIAN, _RENAME)):
        raise fault
    powers = _sorted([n for n in free if n.text in raised and names.identifier(n) in likely])
    powers = [word for word in powers if names.in_ascii(word) != "rho"]  # which may be a distance
    if not phase.spelt and set(powers) & set(_sorted(idle)):
        raise _coordinates_or_parameters(typed, held, powers)
    # In rho² y + y³ the motion along x would be free, which makes every such family integrable.
    others = [word for word in likely if word != "w"]
    if not phase.spelt and others and 0 < len(held) < len(phase.coordinates):
        raise _coordinates_or_parameters(typed, held, others)


def _coordinates_or_parameters(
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
    every = with_head(typed, [*coordinates, *doubtful])
    return Fault(f"ambiguous: {question}", fixes=[every, with_head(typed, coordinates, doubtful)])
