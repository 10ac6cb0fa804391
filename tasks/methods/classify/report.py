"""The answer of `classify` in words, and as rows and lists."""

from collections.abc import Iterator, Sequence

from darboux.tasks.algebra.formulas import fraction_formula
from darboux.tasks.core.blocks import (
    Badge,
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
    vanishing,
)
from darboux.tasks.core.data import Formula
from darboux.tasks.core.prose import prose
from darboux.tasks.core.rows import CaseRow, IntegralRow, Listed, Row, SheetLine
from darboux.tasks.core.wording import counted, sentence
from darboux.tasks.dynamics.printing import function_formula
from darboux.tasks.language.general import parameter_note
from darboux.tasks.methods.classify.answers import DEGENERATE, Case, Classification
from darboux.tasks.methods.classify.questions import ClassifyQuestion
from darboux.tasks.methods.homogeneous.report import hamiltonian, polar_potential
from darboux.tasks.methods.homogeneous.terms import ALGEBRAIC_INTEGRALS

VERDICTS = ("integrable", "not integrable", "integrable in some cases", "open")
_MOST_WAYS = 2  # conditions that a statement spells out

_INTEGRABLE = Term(
    "Integrable",
    "with as many independent first integrals as it has coordinates, the energy H among them, "
    "whose Poisson brackets vanish. A first integral is a function that is constant along every "
    "orbit.",
)
_DEGENERATE = (
    "A special member for which that formula is infinite or gives nothing new is integrable too, "
    "by a limit of such integrals."
)


def meaning(question: ClassifyQuestion) -> Text:
    """Which integrals the answer counts."""
    if question.general is None:
        return ALGEBRAIC_INTEGRALS
    others = len(question.coordinates) - 1
    what = (
        "a second first integral that is"
        if others == 1
        else f"{others} commuting first integrals beside the energy that are"
    )
    variables = "the coordinates and the momenta"
    if question.general.value.exponentials:
        variables = "the coordinates, the momenta, and the sines, cosines and exponentials in H"
    kind = f"algebraic in {variables}: polynomial, rational, or with roots."
    return [_INTEGRABLE, f" means that there {'is' if others == 1 else 'are'} {what} {kind}"]


def symbols(question: ClassifyQuestion) -> list[str]:
    """The names that the reasons of its answer may hold."""
    return [*question.variables, *question.momenta, *question.parameters]


def introduce(question: ClassifyQuestion) -> Iterator[Block]:
    """The question, as it was understood."""
    if question.lagrangian:
        yield Paragraph(Equation("L", question.lagrangian))
    if question.is_sweep:
        yield Paragraph(f"All {'homogeneous ' * (not question.lower_terms)}{question.subject}")
    elif question.text is None:
        yield Paragraph(Equation("H", str(question.hamiltonian)))
    elif question.is_polar:
        yield polar_potential(question.degree, question.text)
    else:
        yield Paragraph(Equation("V", question.text))
    facts: list[Text] = []
    if masses := question.shown_masses:
        facts.append(hamiltonian(question.momenta, masses))
    if question.general is not None:
        facts.append(["coordinates ", joined(map(Math, question.coordinates))])
    elif question.text is not None:
        facts.append(f"degree {question.degree}")
    if not masses:
        facts.append(["momenta ", joined(map(Math, question.momenta))])
    if question.parameters:
        word = "parameters " if len(question.parameters) > 1 else "parameter "
        facts.append([word, joined(map(Math, question.parameters))])
    yield Paragraph(joined(facts, "; "))
    for plane in question.typed_planes:
        yield Paragraph(prose(f"Given invariant plane: {plane}", symbols(question)))
    if note := parameter_note(question.variables, question.parameters):
        yield Paragraph(note)


def claim(question: ClassifyQuestion, answer: Classification) -> Claim:
    """What the answer asserts, with what "integrable" means and what is open."""
    scope: list[Text] = []
    if not any(case.is_everything for case in answer.cases):
        scope.append(prose(sentence(answer.reason), symbols(question)))
    if question.lower_terms:
        numbers = "real" if question.real else "complex"
        scope.append(
            f"A case stands for its {numbers} translations, rotations, reflections and multiples, "
            f"plus any constant. Its symbols take any {numbers} values."
        )
    elif question.is_sweep:
        scope.append("A case stands for its complex rotations, reflections and multiples.")
    elif question.parameters:
        scope.append(
            ["The parameters take all complex values at which ", Math("H"), " is defined."]
        )
    bound = _bound(question) if any(case.is_undecided_in_general for case in answer.cases) else None
    made = Claim(*_statement(question, answer), joined(scope, " "), bound)
    made = made.about(meaning(question), answer.meromorphic)
    made = made.leaving_open(_unanswered(question, answer))
    if len(answer.cases) == 1 and answer.cases[0].is_everything:
        return made.showing(*_case(question, answer.cases[0]))
    sections = (
        Section(_title(number, case), list(_case(question, case)))
        for number, case in enumerate(answer.cases, start=1)
    )
    return made.showing(*sections)


def _bound(question: ClassifyQuestion) -> str | None:
    """How far the searches went. The order is only certain to count for a planar potential."""
    if question.is_sweep and not question.lower_terms:
        return None
    bounds, general = question.search_bounds, question.general and question.general.value
    is_planar = not general or (general.dimension == 2 and general.is_natural)
    names = ("momenta", "order") if is_planar else ("momenta",)
    return ", ".join(f"{name} {bounds[name]}" for name in names)


def _title(number: int, case: Case) -> Text:
    if case.verdict != "open":
        return [f"Case {number}: ", case.members()]
    if case.is_everything:
        return "All other parameters:" if case.only_if else "Open for all other parameters:"
    return [f"Case {number} (", Badge("open"), "): ", case.members()]


def _statement(question: ClassifyQuestion, answer: Classification) -> tuple[str, Text]:
    """The verdict, and a sentence that is true by itself."""
    opened = sum(case.verdict == "open" for case in answer.cases)
    closed, has_parameters = len(answer.cases) - opened, bool(question.parameters)
    if not answer.cases:
        where = " for any parameters" * has_parameters
        lacking = "no second first integral that is algebraic"
        if len(question.coordinates) > 2:
            lacking = "no full set of commuting first integrals that are algebraic"
        return "not integrable", f"Not integrable{where}: it has {lacking}"
    if answer.decided and answer.cases[0].is_everything:
        return "integrable", "Integrable" + " for all parameters" * has_parameters
    these = "this case" if closed == 1 else f"these {closed:,} cases"
    if answer.decided:
        return "integrable in some cases", f"Integrable exactly in {these}"
    if not any(case.is_undecided_in_general for case in answer.cases):
        start = f"Integrable in {these}; any other member" if closed else "Integrable"
        ways = [way for case in answer.cases for way in _ways(question, case, case.equations)]
        if len(ways) > _MOST_WAYS:
            return "open", f"{start} only if it meets one of {len(ways)} conditions"
        return "open", [start, " only if ", joined(ways, ", or if ")]
    found = f"Integrable in {counted(closed, 'case')}, open" if closed else "Open"
    if any(case.is_everything for case in answer.cases):
        return "open", found + f" for all{' other' * bool(closed)} parameters" * has_parameters
    return "open", f"{found} in {counted(opened, 'case')}, and otherwise not integrable"


def _ways(question: ClassifyQuestion, case: Case, equations: Sequence[Formula] = ()) -> list[Text]:
    """The conditions of an open case, each after these equations."""
    where: Text = [joined(map(vanishing, equations)), " and "] if equations else ""
    lines = dict.fromkeys(entry.words for entry in case.only_if or ())
    return [[where, prose(line, question.parameters)] for line in lines]


def _unanswered(question: ClassifyQuestion, answer: Classification) -> str:
    opened = [(n, case) for n, case in enumerate(answer.cases, 1) if case.verdict == "open"]
    if not opened:
        return ""
    if all(case.only_if for _, case in opened):
        return "which other members that meet a condition are integrable"
    if any(case.is_everything for _, case in opened):
        if not question.parameters:
            return "whether it is integrable"
        return (
            f"for which{' other' * (len(opened) < len(answer.cases))} parameters it is integrable"
        )
    (first, _), (last, _) = opened[0], opened[-1]  # the open cases come last
    if first == last:
        return f"whether case {first} is integrable, or some of its members"
    between = "and" if last == first + 1 else "to"
    return f"whether cases {first} {between} {last} are integrable, or some of their members"


def _case(question: ClassifyQuestion, case: Case) -> Iterator[Block]:
    names = [*symbols(question), *(case.free or ())]
    if isinstance(case.spectrum, list) and case.spectrum:
        whose = " of its part of highest degree" * question.lower_terms
        yield Paragraph([f"Eigenvalues{whose}: ", Multiset(case.spectrum)])
    if case.integrals:
        reason = case.reason.replace(DEGENERATE, "")
        yield integrals_listed(prose(sentence(reason), names), case.integrals)
        if reason != case.reason:
            yield Paragraph(_DEGENERATE)
        if case.separation:
            yield Paragraph(prose(f"It separates in {case.separation}.", names))
    else:
        yield Paragraph(prose(sentence(case.reason), names))
    if case.only_if:
        caption = "So a member can be integrable only if one of these holds:"
        yield Listing(caption, _ways(question, case))
    for found in case.eigenvalues or ():
        lines: list[Text] = [Math(value) for value in found.values]
        lines += [["the roots ", Math(found.symbol), " of ", Math(p)] for p in found.equations]
        caption = (
            f"A member can be integrable only if these eigenvalues of {found.part} are in the "
            "Morales-Ramis table:"
        )
        yield Listing(prose(caption, names), lines)


def integrals_listed(caption: Text, integrals: Sequence[str]) -> Listing:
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
        if not question.is_sweep or case.equations:
            yield Listed(f"{name}_ideal", f"{title}: its equations", case.equations)
        if case.integrals:
            yield Listed(f"{name}_integrals", f"{title}: its integrals beside H", case.integrals)
        for j, entry in enumerate(case.only_if or (), start=1):
            way = f"{title}: condition {j}, of which an integrable member meets one"
            for key in ("equations", "integers", "nonnegative"):
                yield Listed(f"{name}_only_if_{j}_{key}", f"{way}: {key}", getattr(entry, key))


def expanded(question: ClassifyQuestion) -> dict[str, Formula | list[Formula]]:
    """H and V as they were computed on. The integrals are written in the same roots."""
    if question.general is None:
        return {}
    general, names = question.general.value, question.names
    whole = general.with_momenta()
    energy = function_formula(whole.numerator, whole.denominator, whole, names)
    if not general.is_natural:
        return {"hamiltonian": energy}
    potential = fraction_formula(general.numerator, general.denominator, general.spelling(names))
    return {"hamiltonian": energy, "potential": potential}


def sheet(question: ClassifyQuestion, answer: Classification) -> Iterator[SheetLine]:
    """A line for each case, and one for each equation of its ideal and each of its conditions."""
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
        for entry in case.only_if or ():
            equations = f"[{', '.join(entry.equations)}]"
            yield SheetLine("only_if", number, formula=equations, note=entry.words)
