"""Formulas that Darboux wrote, read back exactly. Every name but `I` is a plain symbol."""

from collections.abc import Sequence

from darboux.language.evaluation import Evaluator
from darboux.language.expansion import Quotient
from darboux.language.grammar import parse
from darboux.language.names import IMAGINARY_UNIT, Vocabulary
from darboux.language.syntax import Fault, bottom_up, children
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.polynomials import lex_ring, move, numbered, rename


def read_back(
    formulas: Sequence[str],
    symbols: Sequence[str],
    internal: Sequence[str],
    field: NumberField | None = None,
) -> tuple[NumberField, list[Quotient]]:
    """The values, with the `internal` names for the symbols, over an extension of the field."""
    meanings: dict[str, tuple[str, ...]] = {name: (name,) for name in (*symbols, IMAGINARY_UNIT)}
    evaluator = Evaluator(Vocabulary((), tuple(symbols), meanings), ())
    evaluator.arithmetic.field = field or NumberField()
    results = []
    for formula in formulas:
        values: list[Quotient] = []
        try:
            for node in bottom_up(parse(formula).tree):
                first = len(values) - len(children(node))
                values[first:] = [evaluator.value(node, values[first:])]
        except Fault as fault:
            raise fault.located(formula) from None
        results.append(values[0])
    field = evaluator.arithmetic.field
    theirs, ours = field.ring(*numbered("a", len(symbols))), lex_ring(*internal, *field.names)
    return field, [
        Quotient(*(rename(move(p, theirs), ours) for p in (q.numerator, q.denominator)))
        for q in results
    ]
