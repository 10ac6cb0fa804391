"""A user's Jacobi equation: three coefficients, a whole form, or a matrix."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from darboux.tasks.algebra.fields import Generator, NumberField
from darboux.tasks.algebra.polynomials import Poly, degree, move, numbered, substitute
from darboux.tasks.core.data import Stored
from darboux.tasks.dynamics.notation import Notation
from darboux.tasks.errors import InputError
from darboux.tasks.language import limits
from darboux.tasks.language.brackets import split
from darboux.tasks.language.corrections import read_or_refuse
from darboux.tasks.language.evaluation import Values, evaluate_together
from darboux.tasks.language.expansion import Quotient
from darboux.tasks.language.heads import parse_with_head
from darboux.tasks.language.labels import labelled
from darboux.tasks.language.options import Names, name_list
from darboux.tasks.language.spelling import SEPARATOR, Spelling
from darboux.tasks.language.typed import finished, spellings, untyped_tree
from darboux.tasks.language.vocabulary import vocabulary
from darboux.tasks.methods.jacobi import forms
from darboux.tasks.methods.jacobi.questions import JacobiQuestion


def read_jacobi(form: Sequence[Any], matrix: Any, variables: Names, minimal: Any) -> JacobiQuestion:
    """A Jacobi equation, by its form or its matrix.

    `minimal` is the minimal polynomial of the one other name that the formulas may hold.
    """
    if bool(form) == (matrix is not None):
        raise InputError("give either P, Q and R, the coefficients of dx, dy and dz, or --matrix")
    coordinates = name_list(variables, "--vars") or ("x", "y", "z")
    if len(coordinates) != 3:
        raise InputError("--vars takes three different names, as in u,v,w")
    sources = _coefficients(form) if matrix is None else _entries(matrix)
    is_whole = len(sources) == 1 and any(f"d{name}" in str(sources[0]) for name in coordinates[:2])
    if matrix is None and len(sources) != 3 and not is_whole:
        raise InputError(
            f"a Jacobi form has the three coefficients P, Q and R, not {len(sources)}: put quotes "
            "round each"
        )
    if is_whole and isinstance(sources[0], str):
        sources = [re.sub(r"==?\s*0(?=[\s,.;]*(?:\([\w.]+\))?\s*$)", "", sources[0])]
    symbols = (*coordinates, *(f"d{name}" for name in coordinates if is_whole))
    values = _values(sources, minimal, symbols, matrix is None)
    divides = any(any(value.denominator.degrees()[: len(symbols)]) for value in values.quotients)
    if divides or max(values.roots) > 1:
        raise InputError("this is not a Jacobi form: its coefficients must be polynomials")
    field, polynomials = _over_the_field(values, minimal is not None)
    if is_whole:
        parts = values.linear(Quotient(polynomials[0], polynomials[0] ** 0), 3)
        if not (parts and parts[0].is_zero()):
            raise InputError("this is not a Jacobi form: each term must hold one differential")
        polynomials = parts[1:]
    polynomials = [move(p, field.ring(*forms.COORDINATES)) for p in polynomials]
    if matrix is None:
        triple = forms.of_form(field, polynomials)
    elif any(degree(p, name) > 0 for p in polynomials for name in forms.COORDINATES):
        raise InputError("the entries of the matrix must be numbers")
    else:
        triple = forms.of_matrix(field, [polynomials[j : j + 3] for j in (0, 3, 6)])
    notation = Notation(field, coordinates, ())
    generator = values.parameters[0] if values.parameters else None
    if generator:
        notation.fresh(generator, field.names[0])
    return JacobiQuestion(
        system=Stored.of(triple),
        form=list(map(notation.polynomial, forms.form(triple))),
        matrix=[list(map(notation.polynomial, row)) for row in triple.vector_field.jacobian],
        variables=list(coordinates),
        generator=generator,
        minimal_polynomial=generator and notation.polynomial(field.relations[0]),
    )


def _values(sources: list[Any], minimal: Any, symbols: tuple[str, ...], is_form: bool) -> Values:
    """The formulas, and then the minimal polynomial. A corrected line holds the whole form."""
    last = [] if minimal is None else [minimal]
    if is_form and not last and all(isinstance(source, str) for source in sources):
        joined = SEPARATOR.join(sources)
        return read_or_refuse(lambda text: _evaluated(split(text, ";"), symbols), joined)
    return read_or_refuse(lambda given: _evaluated(given, symbols), [*sources, *last], tidy=None)


def _evaluated(sources: Sequence[Any], symbols: tuple[str, ...]) -> Values:
    texts = spellings(s.strip() if isinstance(s, str) else s for s in sources)
    if len(symbols) > 3:  # a whole form may have a label
        with texts[0].placing():
            texts[0] = replace(texts[0], parsed=labelled(texts[0].parsed).formula)
    texts = [text.plain() for text in texts]
    text, trees, start = Spelling.joined(texts), [], 0
    with text.placing():
        for source, part in zip(sources, texts, strict=True):
            stop = start + len(part.parsed)
            typed = isinstance(source, str) and parse_with_head(text.parsed, start, stop)[1]
            trees.append(typed or untyped_tree(source))
            start = stop + 1
        formula = finished(trees, [], text)
        return evaluate_together(formula.trees, vocabulary(formula, symbols))


def _coefficients(sources: Sequence[Any]) -> list[Any]:
    """They may come in a list, and several in one text."""
    found: list[Any] = []
    for source in sources:
        if isinstance(source, list | tuple):
            found += _coefficients(source)
        elif isinstance(source, str):
            found += [part.strip() for part in split(source, ",;\n") if part.strip()]
        else:
            found.append(source)
    return found


def _entries(matrix: Any) -> list[Any]:
    rows = matrix.tolist() if hasattr(matrix, "tolist") else matrix
    if isinstance(rows, str):
        rows = [_inside(row) for row in _inside(rows)]
    if not (
        isinstance(rows, list | tuple)
        and len(rows) == 3
        and all(isinstance(row, list | tuple) and len(row) == 3 for row in rows)
    ):
        raise InputError(
            "the matrix must have 3 rows of 3 entries, as in [[1,0,0],[0,2,0],[0,0,4]]"
        )
    return [
        str(entry) if type(entry).__name__ in ("float", "Fraction") else entry
        for row in rows
        for entry in row
    ]


def _inside(text: str) -> list[str]:
    found = re.fullmatch(r"\s*[\[{](.*)[\]}]\s*", text, re.DOTALL)
    return split(found[1], ",") if found else []


def _over_the_field(values: Values, has_minimal: bool) -> tuple[NumberField, list[Poly]]:
    field, polynomials = values.field, [value.numerator for value in values.quotients]
    if not has_minimal:
        if values.parameters:
            raise InputError(
                f"a Jacobi equation takes no parameter, and this one holds {values.parameters[0]}: "
                "give it a value, or its minimal polynomial with --field"
            )
        return field, polynomials
    *polynomials, minimal = polynomials
    variables = numbered("x", len(values.roots))
    if (
        len(values.parameters) != 1
        or not values.quotients[-1].denominator.is_one()
        or degree(minimal, "a0") < 2
        or any(degree(minimal, x) > 0 for x in variables)
    ):
        raise InputError(
            "--field takes a polynomial of degree 2 or more in one name, such as a^3 - a - 1, and "
            "the equation may hold no other"
        )
    if field.degree * degree(minimal, "a0") > limits.FIELD_DEGREE:
        raise InputError(f"the field is above the limit of degree {limits.FIELD_DEGREE}")
    name = f"g{len(field.generators) + 1}"
    ring = field.ring(name)
    (monic, exponent), *others = field.factor(substitute(minimal, {"a0": ring.gen(0)}, ring))
    if others or exponent > 1:
        raise InputError("--field: the polynomial is reducible, so it defines no field")
    field = NumberField((*field.generators, Generator(name, monic)))
    whole = field.ring(*variables)
    above, below = (
        [field.reduce(substitute(p, {"a0": ring.gen(0)}, whole)) for p in side]
        for side in (polynomials, [value.denominator for value in values.quotients[:-1]])
    )
    if any(p.is_zero() for p in below):
        raise InputError("division by zero: a denominator vanishes in the field of --field")
    return field, [field.reduce(p * field.inverse(q)) for p, q in zip(above, below, strict=True)]
