"""The one reading of a potential or a Hamiltonian, which each method then narrows or refuses.

A name that is no coordinate, no momentum and not the time is a parameter. `doubtful_names` refuses
those that a reader would take for something else, such as a radius.
"""

import re
from contextlib import suppress
from dataclasses import dataclass, replace

from darboux.tasks.language import ambiguities, definitions, doubtful_names, names
from darboux.tasks.language.coordinates import (
    CARTESIAN,
    NUMBERED,
    Hints,
    PhaseSpace,
    completed,
    head,
    is_standard,
    phase_of,
)
from darboux.tasks.language.definitions import Definition
from darboux.tasks.language.evaluation import evaluate
from darboux.tasks.language.expansion import is_form
from darboux.tasks.language.names import Vocabulary, bare
from darboux.tasks.language.syntax import (
    Fault,
    Node,
    Number,
    OtherQuestion,
    Sum,
    names_in,
    with_names,
)
from darboux.tasks.language.typed import Typed

_PLANES: dict[tuple[str, ...], tuple[str, ...]] = {("x",): CARTESIAN[:2], ("q1",): NUMBERED[:2]}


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
        likely = [
            p for p in self.words.parameters if p != "w" and doubtful_names.is_like_a_coordinate(p)
        ]
        likely = [p for p in likely if p not in (self.typed.formula.constants or ())]
        if likely and not self.phase.is_stated:
            raise doubtful_names.coordinates_or_parameters(self.typed, self.coordinates, likely)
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
            raise doubtful_names.coordinates_or_parameters(
                self.typed, self.coordinates, self.presumed
            )


def understand(typed: Typed, hints: Hints) -> Energy:
    """The meaning of the names of a formula. A mistake raises `Fault`."""
    _refuse_defined_variables(typed, hints)
    tree, hints = typed.formula.tree, completed(typed, hints)
    is_declared = {bare(word) for word in hints.constants}.__contains__
    free = [n for n in names_in(tree) if not is_declared(bare(names.identifier(n)))]
    phase = phase_of(typed, hints) or doubtful_names.without_coordinates(typed, hints, free)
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
    doubtful_names.refuse_other_momenta(typed, hints, phase, free)
    doubtful = [name for name in free if names.identifier(name) not in coefficients]
    ambiguities.refuse_joined_function(doubtful, (*plane, time), doubtful_names.RENAME)
    if fault := ambiguities.lost_powers(tree, doubtful, plane, doubtful_names.RENAME):
        raise fault
    constants = (*hints.constants, *coefficients)
    words = names.vocabulary(tree, (*state, *held), {}, constants)
    doubtful_names.refuse_doubtful(typed, tree, phase, (*state, *held), doubtful)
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
        raise doubtful_names.coordinates_or_parameters(
            typed, plane, [n for n in found if found[n] in further]
        )
    return ()
