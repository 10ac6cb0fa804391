"""The answers about potentials as rows of the SQL views, and as lines of a spreadsheet."""

import itertools
from collections import Counter
from collections.abc import Iterator

from darboux.tasks.core import rows
from darboux.tasks.core.questions import Question
from darboux.tasks.core.rows import Row, SheetLine
from darboux.tasks.methods.homogeneous.answers import (
    IMPLICIT_COMPONENT,
    CheckAnswer,
    ConditionsAnswer,
    SpectraAnswer,
)
from darboux.tasks.methods.homogeneous.questions import ConditionsQuestion, SpectraQuestion


def conditions_rows(question: ConditionsQuestion, answer: ConditionsAnswer) -> Iterator[Row]:
    integrals = itertools.count()
    for j, s in enumerate(answer.strata):
        shape = (s.k0, s.kinf, s.multiplicities, s.exceptional, s.spectrum)
        yield rows.StratumRow(j, s.digest(), question.k, *shape, s.verdict, s.job)
        yield from (rows.EigenvalueRow(j, *entry) for entry in Counter(s.spectrum or ()).items())
        for n, f in enumerate(s.normal_forms):
            formulas = (f.F, f.potential, f.minimal_polynomial, f.generator, f.free)
            verdict = (f.verdict, f.reason, f.integral, f.evidence)
            yield rows.NormalFormRow(
                j, n, *formulas, *verdict, f.implicit, f"{question.k}:{f.identity}"
            )
            if f.integral:
                yield rows.IntegralRow(next(integrals), f.integral, j, n)
    for j, c in enumerate(answer.components):
        yield rows.ComponentRow(j, c.dimension, c.exceptional, c.strata, c.implicit)
        yield from (rows.GeneratorRow(j, n, p) for n, p in enumerate(c.ideal))


def conditions_sheet(question: ConditionsQuestion, answer: ConditionsAnswer) -> Iterator[SheetLine]:
    for j, s in enumerate(answer.strata):
        for form in s.normal_forms:
            yield SheetLine(
                "stratum",
                j,
                *(s.k0, s.kinf, s.multiplicities, s.spectrum, s.exceptional),
                verdict=form.verdict,
                formula=form.potential,
                polar_form=form.F,
                minimal_polynomial=form.minimal_polynomial,
                integral=form.integral,
                note=form.reason,
            )
            if form.implicit:
                note = f"binds the symbols of {form.implicit.members} potentials"
                for equation in form.implicit.equations:
                    yield SheetLine("equation", j, formula=equation, note=note)
    for j, c in enumerate(answer.components):
        for generator in c.ideal or ["0"]:
            yield SheetLine(
                "component",
                j,
                dimension=c.dimension,
                exceptional=c.exceptional,
                formula=generator,
                note=f"stratum {c.strata[0]}; {IMPLICIT_COMPONENT}" if c.implicit else None,
            )


def check_rows(question: Question, answer: CheckAnswer) -> list[Row]:
    return [rows.IntegralRow(j, formula) for j, formula in enumerate(answer.integrals)]


def check_sheet(question: Question, answer: CheckAnswer) -> list[SheetLine]:
    """The problem's own line holds all, unless there are several integrals."""
    several = answer.integrals if len(answer.integrals) > 1 else []
    return [SheetLine("integral", j, integral=formula) for j, formula in enumerate(several)]


def spectra_sheet(question: SpectraQuestion, answer: SpectraAnswer) -> Iterator[SheetLine]:
    return (SheetLine("spectrum", j, spectrum=s) for j, s in enumerate(answer.spectra))
