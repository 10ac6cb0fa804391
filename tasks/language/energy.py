"""The one reading of a potential or a Hamiltonian, which each method then narrows or refuses.

A name that is no coordinate, no momentum and not the time is a parameter. `doubtful_names` refuses
those that a reader would take for something else, such as a radius.
"""

import re
from contextlib import suppress
from dataclasses import dataclass, replace

from darboux.tasks.language import doubtful_names
from darboux.tasks.language.ambiguities import refuse_copied_names
from darboux.tasks.language.coordinates import (
    CARTESIAN,
    NUMBERED,
    PhaseSpace,
    completed,
    is_standard,
    phase_of,
)
from darboux.tasks.language.definitions import Definition, applied
from darboux.tasks.language.doubtful_names import coordinates_or_parameters, is_like_a_coordinate
from darboux.tasks.language.evaluation import evaluate
from darboux.tasks.language.expansion import is_form
from darboux.tasks.language.faults import Fault, OtherQuestion
from darboux.tasks.language.names import bare
from darboux.tasks.language.occurrences import Formula, factors
from darboux.tasks.language.options import Declarations
from darboux.tasks.language.syntax import Number
from darboux.tasks.language.typed import Typed
from darboux.tasks.language.vocabulary import Vocabulary, vocabulary

_PLANES: dict[tuple[str, ...], tuple[str, ...]] = {("x",): CARTESIAN[:2], ("q1",): NUMBERED[:2]}


@dataclass(frozen=True)
class Energy:
    """A potential or a Hamiltonian, with the meaning of each of its names."""

    typed: Typed  # in whose formula each momentum has one spelling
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
                f"{self.typed.heading(self.coordinates, [self.time])}"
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
        known = ("w", *(self.typed.head.constants or ()))
        likely = [p for p in self.words.parameters if p not in known and is_like_a_coordinate(p)]
        if likely and not self.phase.is_stated:
            raise coordinates_or_parameters(self.typed, self.coordinates, likely)
        plane = _PLANES[self.coordinates]
        words = replace(self.words, coordinates=plane)
        if plane[1] in (*words.parameters, *(name.key for name, _ in self.typed.defined)):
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
            raise coordinates_or_parameters(self.typed, self.coordinates, self.presumed)


def understand(typed: Typed, options: Declarations) -> Energy:
    """The meaning of the names of a formula. A mistake raises `Fault`."""
    # With y = 2, the y of x² y may be a constant, or a coordinate that is held fixed.
    for name, _ in _defined_variables(typed, options):
        raise Fault(
            f"{name.text} is a coordinate or a momentum here, and cannot be defined: "
            "rename it, or name the coordinates without it, with --vars",
            name.at,
        )
    formula, options = typed.formula, completed(typed, options)
    declared = set(map(bare, options.constants))
    free = [name for name in formula.names if name.key not in declared]
    phase = phase_of(formula, options) or doubtful_names.without_coordinates(typed, options, free)
    coefficients = _coefficients_of_form(typed, phase, options)
    if coefficients and not phase.is_stated:
        phase = replace(phase, coordinates=phase.coordinates[:2])
    coordinates, time = phase.coordinates, options.time or "t"
    # V(x) is spelt as a potential in the plane is, so that ay and y3 are asked about.
    plane = coordinates if phase.spelt or phase.is_stated else _PLANES.get(coordinates, coordinates)
    plane = tuple(c for c in plane if c in coordinates or c not in (*declared, time))
    state = (*plane, *(phase.momenta if phase.spelt else ()))
    for word in (*options.constants, options.time or ""):
        if bare(word) in map(bare, state):
            option = "--independent" if word == options.time else "--parameters"
            raise Fault(f"{option}: {word} is a variable here; name the coordinates with --vars")
    presumed = [p for p in coefficients if p == "t" or (is_standard(p) and not phase.is_stated)]
    partners = state if phase.spelt or len(coordinates) == 1 or options.time else ()
    is_held = time not in (*state, *presumed, *declared) and formula.holds(time, partners)
    variables = (*state, time) if is_held else state

    momenta = dict(zip(coordinates, phase.momenta, strict=True))
    spellings = {bare(p): momenta[c] for c, p in phase.spelt.items()}
    renamed = {n.text: p for n in formula.distinct if (p := spellings.get(n.key, n.text)) != n.text}
    free = [name for name in free if not (name.key in spellings or factors(name, variables))]
    doubtful_names.refuse_other_momenta(typed, options, phase, free)
    typed = replace(typed, formula=formula.with_names(renamed))
    doubtful = [name for name in free if name.word not in coefficients]
    refuse_copied_names(typed.formula, doubtful, plane, doubtful_names.RENAME, time)
    words = vocabulary(typed.formula, variables, (*options.constants, *coefficients))
    doubtful_names.refuse_doubtful(typed, phase, variables, doubtful)
    variables = tuple(v for v in variables if v in coordinates or v not in plane)
    words = replace(words, coordinates=variables)
    return Energy(typed, phase, time if is_held else None, words, tuple(presumed))


def _defined_variables(typed: Typed, options: Declarations) -> list[Definition]:
    """The definitions of the names that would be coordinates or momenta without them."""
    held = {name: Formula(value).keys for name, value in typed.defined}
    # z = x + i y is no third coordinate.
    suspects = [d for d in typed.defined if not (d.name.key == "z" and {"I", "i"} & held[d.name])]
    if not suspects:
        return []
    # The r of V(r) with r = sqrt(x² + y²), and the a of V(x, y, a), are no coordinates.
    has_standard = any(map(is_standard, typed.head.arguments))
    others = [
        d
        for d in typed.defined
        if d not in suspects or (not is_standard(d.name.key) and (has_standard or held[d.name]))
    ]
    whole = Formula(typed.written, *(value for _, value in typed.defined))
    try:
        options = completed(replace(typed, formula=whole, defined=others), options)
        phase = phase_of(whole, options)
    except Fault:  # x beside q1: a number for one of them settles it, and a substitution does not
        standard = (d for d in suspects if is_standard(d.name.key))
        return [d for d in standard if any(map(is_standard, held[d.name]))]
    variables = set(map(bare, (*phase.coordinates, *phase.spelt.values()))) if phase else set()
    found = [d for d in suspects if d.name.key in variables]
    if not (phase and found) or phase.is_stated:
        return found
    with suppress(Fault):  # the z of x⁴ + z x² y² + y⁴ is a parameter
        form = applied(Formula(typed.written), [d for d in typed.defined if d not in found])
        constants = _coefficients_of_form(replace(typed, formula=form), phase, options)
        return [d for d in found if d.name.key not in map(bare, constants)]
    return found


def _coefficients_of_form(
    typed: Typed, phase: PhaseSpace, options: Declarations
) -> tuple[str, ...]:
    """The parameters of a family of planar forms that holds a name such as z, r, t or x2.

    Such a family runs through the alphabet, as x⁴ + z x² y² + y⁴ does. But z and r are lengths
    if the formula is homogeneous with them too, as x y z and x/r³ are. A formula of a low
    degree, such as (x² + y²)(1 + z²), may be a form by chance, so nothing is presumed of it.
    """
    formula, plane, words = typed.formula, phase.coordinates[:2], typed.formula.keys
    is_usual = plane in _PLANES.values() and set(phase.spelt) <= set(plane)
    asked = r"[rt]|[^\W\d]?(?:[xy][2-9]?)+" + r"|.?z.?|q\d+|r\d+" * is_usual
    fixed = {*map(bare, (*plane, *options.constants)), "xy"}
    if not any(re.fullmatch(asked, word) for word in words - fixed - {"px", "py"}):
        return ()
    if len(plane) < 2 or not (is_usual or phase.is_stated) or bare(options.time or "") in words:
        return ()
    if phase.is_stated and len(phase.coordinates) > 2:
        return ()
    momenta = set(map(bare, phase.spelt.values()))
    at_rest = formula.with_names({n.text: Number("0") for n in formula.names if n.key in momenta})
    try:
        meanings = vocabulary(at_rest, plane, options.constants)
        _, value = evaluate(at_rest.tree, meanings, CARTESIAN[:2])
    except Fault:
        return ()
    above, below = sides = (value.numerator, value.denominator)
    is_planar = all(at_rest.holds(c, plane) for c in plane)
    if above.is_zero() or not (is_planar and all(map(is_form, sides))):
        return ()
    found = {name: j for j, name in enumerate(meanings.parameters, 2)}
    found = {name: j for name, j in found.items() if name not in options.constants}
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
        raise coordinates_or_parameters(typed, plane, [n for n in found if found[n] in further])
    return ()
