"""The answer of `classify` in words, and as rows and lists."""

from collections.abc import Iterator, Sequence

from darboux.tasks.classification.answers import Case, Classification
from darboux.tasks.classification.questions import ClassifyQuestion
from darboux.tasks.core.blocks import (
    Block,
    Claim,
    Equation,
    Listing,
    Math,
    Multiset,
    Paragraph,
    Section,
    Term,
    Text,
    joined,
)
from darboux.tasks.core.rows import CaseRow, IntegralRow, Listed, Row, SheetLine
from darboux.tasks.core.wording import counted, sentence
from darboux.tasks.language.general import parameter_note

VERDICTS = ("integrable", "not integrable", "integrable in some cases", "open")

_INTEGRABLE = Term(
    "Integrable",
    "with a second first integral: a function that is constant along every orbit, and is not a "
    "function of the energy H. Here it must be rational in the coordinates and the momenta.",
)
_GENERAL = Term(
    "Integrable",
    "with as many independent first integrals as it has coordinates, the energy H among them, "
    "whose Poisson brackets vanish. Transcendental functions are not considered.",
)


def meaning(question: ClassifyQuestion) -> list[Text]:
    """Which kind of integral the answer is about."""
    if question.general is None:
        rational = (
            " means a second first integral that is rational in the coordinates and the momenta."
        )
        return [_INTEGRABLE, rational]
    if (others := len(question.coordinates) - 1) == 1:
        what = (
            "a second first integral that is algebraic in the coordinates and the momenta: "
            "polynomial, rational, or with roots"
        )
    else:
        roots = ", and in the roots that V holds" * bool(question.general.value.roots)
        what = (
            f"{others} commuting first integrals beside H that are rational in the coordinates "
            f"and the momenta{roots}"
        )
    return [_GENERAL, f" means {what}. Transcendental integrals are not excluded."]


def introduce(question: ClassifyQuestion) -> Iterator[Block]:
    """The question, as it was understood."""
    if question.text is None:
        yield Paragraph(f"All {'homogeneous ' * (not question.lower_terms)}{question.subject}")
        return
    name = f"F({question.coordinates[0]})" if question.is_polar else "V"
    yield Paragraph([f"{name} = ", Math(question.text)])
    plural = "s" * (len(question.parameters) > 1)
    parameters = [f", with the parameter{plural} ", joined(map(Math, question.parameters))]
    start: Text = f"Degree {question.degree}"
    if question.general is not None:
        start = ["In the coordinates ", joined(map(Math, question.coordinates))]
    if set(question.masses) - {"1"}:
        start = [start, ", with the masses ", joined(map(Math, question.masses))]
    yield Paragraph([start, parameters if question.parameters else ""])
    if note := parameter_note(question.variables, question.parameters):
        yield Paragraph(note)


def claim(question: ClassifyQuestion, answer: Classification) -> Claim:
    """What the answer asserts, with what "integrable" means."""
    verdict, statement = _statement(question, answer)
    scope = meaning(question)
    if question.lower_terms:
        numbers = "real" if question.real else "complex"
        scope.append(
            f" A case stands for its {numbers} translations, rotations, reflections and multiples, "
            f"plus any constant. Its symbols take any {numbers} values."
        )
    elif question.text is None:
        scope.append(" A case stands for its complex rotations, reflections and multiples.")
    elif question.parameters:
        scope.append(" The parameters are complex, and V must be defined.")
    if not any(case.ideal == [] for case in answer.cases):
        scope.append(f" {sentence(answer.reason)}")
    if len(answer.cases) == 1 and answer.cases[0].ideal == []:
        return Claim(verdict, statement, scope).showing(*_case(question, answer.cases[0]))
    sections = (
        Section([f"Case {number}: ", case.members()], list(_case(question, case)))
        for number, case in enumerate(answer.cases, start=1)
    )
    return Claim(verdict, statement, scope).showing(*sections)


def _statement(question: ClassifyQuestion, answer: Classification) -> tuple[str, str]:
    """The verdict, and a sentence that is true by itself."""
    opened = sum(case.verdict == "open" for case in answer.cases)
    closed, has_parameters = len(answer.cases) - opened, bool(question.parameters)
    if not answer.cases:
        where = ", for any parameters" if has_parameters else ""
        lacking = "no second first integral is " + ("algebraic" if question.general else "rational")
        if len(question.coordinates) > 2:
            lacking = "it has no full set of commuting first integrals of the kind below"
        return "not integrable", f"Not integrable{where}: {lacking}"
    if answer.decided and answer.cases[0].ideal == []:
        return "integrable", "Integrable" + " for all parameters" * has_parameters
    if answer.decided:
        these = "this case" if closed == 1 else f"these {closed:,} cases"
        return "integrable in some cases", f"Integrable exactly in {these}"
    found = f"Integrable in {counted(closed, 'case')}, open" if closed else "Open"
    if any(case.ideal == [] for case in answer.cases):
        return "open", found + " for all other parameters" * bool(closed)
    return "open", f"{found} in {counted(opened, 'case')}, and otherwise not integrable"


def _case(question: ClassifyQuestion, case: Case) -> Iterator[Block]:
    if isinstance(case.spectrum, list) and case.spectrum:
        whose = " of its part of highest degree" * question.lower_terms
        yield Paragraph([f"Eigenvalues{whose}: ", Multiset(case.spectrum)])
    if case.integrals:
        yield integrals_listed(sentence(case.reason), case.integrals)
        if case.separation:
            yield Paragraph(f"It separates in {case.separation}.")
    else:
        yield Paragraph(f"It is undecided: {case.reason}.")
    for found in case.eigenvalues or ():
        lines: list[Text] = [Math(value) for value in found.values]
        lines += [["the roots ", Math(found.symbol), " of ", Math(p)] for p in found.equations]
        caption = f"These eigenvalues of {found.part} must be in the Morales-Ramis table:"
        yield Listing(caption, lines)


def integrals_listed(caption: str, integrals: Sequence[str]) -> Listing:
    """One is named J, and several are numbered."""
    names = ["J"] if len(integrals) == 1 else [f"J{j + 1}" for j in range(len(integrals))]
    return Listing(caption, list(map(Equation, names, integrals)))


def report(question: ClassifyQuestion, answer: Classification, made: Claim | None) -> list[Block]:
    """The claim holds the cases, so an incomplete problem shows none."""
    return [made] if made else []


def rows(question: ClassifyQuestion, answer: Classification) -> Iterator[Row]:
    """A case and its integral have the same number in the views `cases` and `integrals`.

    In n dimensions, the case c has the n - 1 numbers from c·(n - 1) on.
    """
    for number, case in enumerate(answer.cases):
        yield CaseRow(number, case.verdict, case.dimension, case.equations)
        first = number * len(case.integrals)
        yield from (IntegralRow(first + j, formula) for j, formula in enumerate(case.integrals))


def objects(question: ClassifyQuestion, answer: Classification) -> Iterator[Listed]:
    """The formulas of each case, for an algebra system."""
    for number, case in enumerate(answer.cases, start=1):
        name, title = f"case_{number}", f"Case {number} ({case.verdict})"
        if isinstance(case.potential, str):
            yield Listed(f"{name}_potential", f"{title}: its potential", [case.potential])
        if question.text or case.equations:
            yield Listed(f"{name}_ideal", f"{title}: its equations", case.equations)
        if case.integrals:
            yield Listed(f"{name}_integrals", f"{title}: its integrals beside H", case.integrals)


def sheet(question: ClassifyQuestion, answer: Classification) -> Iterator[SheetLine]:
    """A line for each case, and one for each equation of its ideal."""
    for number, case in enumerate(answer.cases):
        yield SheetLine(
            "case",
            number,
            spectrum=case.spectrum if isinstance(case.spectrum, list) else None,
            dimension=case.dimension,
            verdict=case.verdict,
            formula=case.potential if isinstance(case.potential, str) else None,
            minimal_polynomial=case.minimal_polynomial or None,
            integral=next(iter(case.integrals), None),
            note=case.reason,
        )
        yield from (SheetLine("equation", number, formula=p) for p in case.ideal or ())
        yield from (SheetLine("integral", number, integral=j) for j in case.integrals[1:])
