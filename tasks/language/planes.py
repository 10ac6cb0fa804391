"""The equations of a plane in phase space, as in --plane "y = 0, py = 0"."""

import re
from itertools import pairwise

from darboux.tasks.algebra.formulas import radical_names
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    constant_value,
    content,
    move,
    product,
    used_variables,
    variable,
)
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.language.algebraic import GeneralReading
from darboux.tasks.language.elementary import combination
from darboux.tasks.language.evaluation import Evaluator
from darboux.tasks.language.faults import Fault
from darboux.tasks.language.functions import with_waves
from darboux.tasks.language.grammar import parse
from darboux.tasks.language.names import likeness
from darboux.tasks.language.occurrences import Formula
from darboux.tasks.language.syntax import difference
from darboux.tasks.language.typed import finished, spellings
from darboux.tasks.language.vocabulary import Vocabulary


def read_plane(text: str, reading: GeneralReading) -> tuple[Poly, ...]:
    """Polynomials that vanish on it, in the ring of `with_momenta()`.

    An equation with a multiple of pi becomes one of two terms in the exponentials: theta = pi is
    exp(I·theta) + 1.
    """
    try:
        (typed,) = spellings([text])
        plain = with_waves(typed.plain())
        with plain.placing():
            trees, parsed = [], re.sub(r"\band\b", " , ", plain.parsed)
            for equation in re.finditer(r"[^,;]*[^,;\s][^,;]*", parsed):
                sides = re.compile("[^=]+").finditer(parsed, *equation.span())
                found = [parse(parsed, *side.span()) for side in sides]
                if len(found) < 2:
                    raise Fault("this is no equation: write y = 0, py = 0", equation.start())
                trees += [difference(*pair) for pair in pairwise(found)]
            if not trees:
                raise Fault("it has no equation: write y = 0, py = 0")
            return _equations(finished(trees, [], plain), reading)
    except Fault as fault:
        fault.message = f"--plane: {fault.message}"
        raise fault.located(text) from None


def _equations(formula: Formula, reading: GeneralReading) -> tuple[Poly, ...]:
    whole, state = reading.potential.with_momenta(), (*reading.coordinates, *reading.momenta)
    known = (*state, *reading.parameters)
    alike = {"I": "I", "i": "I", "pi": "pi", "Pi": "pi"} | {likeness(v): v for v in known}
    meanings = {}
    for name in formula.distinct:
        if (word := name.word if name.word in known else alike.get(likeness(name.word))) is None:
            raise Fault(f"{name.text} is none of {', '.join(known)}", name.at)
        meanings[name.text] = (word,)
    has_pi = "pi" not in known
    words = Vocabulary(state, (*reading.parameters, *["pi"] * has_pi), meanings)
    evaluator = Evaluator(
        formula.trees, words, (*whole.coordinates, *whole.momenta), None, whole.field
    )
    pi, found = evaluator.symbols[-1], []
    for value in evaluator.values:
        rest, *multiple = (coefficients(value.numerator, pi) * has_pi) or [value.numerator]
        if not set(used_variables(rest)) <= set(whole.ring.names()):
            raise Fault("it holds a root of a number that the Hamiltonian does not hold")
        rest = move(rest, whole.ring)
        found.append(_in_exponentials(rest, multiple, whole) if multiple else rest)
    return tuple(found)


def _in_exponentials(form: Poly, multiple: list[Poly], whole: Hamiltonian) -> Poly:
    """form + multiple·pi = 0. H must have the same value on all the planes that this joins."""
    ring, exponents = whole.ring, [e.exponent for e in whole.exponentials]
    units = [variable(ring, g) for g, text in radical_names(whole.field).items() if text == "I"]
    powers = combination(whole.field.reduce(form * units[0]), exponents) if units and form else None
    parts = [whole.numerator, whole.denominator, *(root.radicand for root in whole.roots)]
    parts += [exponent for exponent, k in zip(exponents, powers or (), strict=False) if not k]
    others = {name for p in parts for name in used_variables(p)} & set(whole.coordinates)
    if powers and len(multiple) == 1 and multiple[0].is_constant():
        scale = content(*map(ring.constant, powers))
        quarters = -2 * constant_value(multiple[0]) / scale
        if quarters.q == 1 and others.isdisjoint(used_variables(form)):
            pairs = zip(whole.exponential_names, powers, strict=True)
            terms = [(variable(ring, e), int((k / scale).p)) for e, k in pairs]
            above, below = (product((e ** max(s * k, 0) for e, k in terms), ring) for s in (1, -1))
            return whole.field.reduce(above - units[0] ** int(quarters.p % 4) * below)
    raise Fault(
        "pi is taken in equations such as theta = pi/2 and x = y + pi: in multiples of a right "
        "angle, for angles that the Hamiltonian holds only in sines and cosines. Shift the "
        "coordinate"
    )
