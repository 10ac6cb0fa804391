"""The report of `painleve`."""

import re
from collections.abc import Iterator, Sequence

from darboux.tasks.algebra.formulas import power, product
from darboux.tasks.core import blocks as b
from darboux.tasks.core.blocks import Block, Claim, Equation, Math, Paragraph, Term, Text
from darboux.tasks.core.data import Formula
from darboux.tasks.core.wording import readable
from darboux.tasks.dynamics.notation import where
from darboux.tasks.methods.for_equations.jobs import SystemJob
from darboux.tasks.methods.painleve.answers import (
    BalanceShown,
    CaseBalance,
    PainleveAnswer,
    PainleveCase,
    SeriesShown,
)
from darboux.tasks.methods.painleve.examination import NO_BALANCE, OPEN, Verdict
from darboux.tasks.methods.painleve.questions import PainleveQuestion

_BALANCE = Term(
    "Balance",
    "one way in which a solution can blow up: each variable grows like a power of the time, "
    "counted from the singularity.",
)
_PRINCIPAL = Term("principal", "its series has as many free constants as the general solution.")
_EXPONENTS = Term(
    "Kowalevski exponents",
    "also called resonances. They are the orders, counted from the leading term, at which free "
    "constants enter the series. The exponent -1 stands for the position of the singularity.",
)
_SERIES = Term("series", "a right series holds near the singularity, and a left one at late times.")
_TEST = Term(
    "Painlevé test",
    "a system passes if every balance goes on as a series in whole powers, with no logarithm. That "
    "hints at integrability, and proves it no more than failing excludes it.",
)


def claim_of_painleve(question: PainleveQuestion, answer: PainleveAnswer) -> Claim:
    """The verdict of the test in words, with its reason and the balances that it covers."""
    words = "only the weak test is passed" if answer.verdict == "weak" else answer.verdict
    scope: list[Text] = [f"Reason: {_in_words(answer.reason)}."]
    if answer.verdict != "failed" or answer.cases:
        scope.append(" Only balances with fixed rational powers of the time were sought.")
    if question.parameters:
        excluded: Text = [[", with ", Equation(p, "0", "≠")] for p in answer.nonzero]
        scope += [" The balances above are those for general parameters", excluded, "."]
        if answer.cases is None:
            scope.append(" Special values may have other balances, and are not tested.")
    if not answer.all_balances:
        scope.append(
            " Some balances are too large to write with so many parameters, and are left out. To "
            "see them, and the series, put in numbers for some parameters."
        )
    general = "" if answer.verdict == Verdict.UNDECIDED else question.for_general_parameters
    claim = Claim(answer.verdict, [_TEST, f": {words}{general}"], scope)
    if answer.cases is None:
        is_open = answer.verdict == Verdict.UNDECIDED and not answer.conditions
        return claim.leaving_open("which values pass the test") if is_open else claim
    claim = claim.showing(*_test_cases(question, answer.cases), *_other_values(answer))
    opened = [(n, case) for n, case in enumerate(answer.cases, 1) if case.verdict == OPEN]
    if any(not case.ideal for _, case in opened):
        further = "further " if len(answer.cases) > 1 else ""
        return claim.leaving_open(f"which {further}values pass the test")
    numbers = ", ".join(str(n) for n, _ in opened)
    which = f"case {numbers}" if len(opened) == 1 else f"cases {numbers}"
    return claim.leaving_open(f"which values in {which} pass the test") if opened else claim


def _test_cases(question: PainleveQuestion, cases: Sequence[PainleveCase]) -> Iterator[Block]:
    for number, case in enumerate(cases, 1):
        lines: list[Text] = [["except where ", e.text()] for e in case.exceptions or ()]
        for balance in case.balances:
            if (line := [_powers(question, balance), "; ", balance.text()]) not in lines:
                lines.append(line)
        if case.nonzero:
            lines.append(["as shown if ", b.joined(Equation(p, "0", "≠") for p in case.nonzero)])
        if case.verdict in (OPEN, NO_BALANCE):
            lines.append(_in_words(case.reason))
        lines += [["exponents: the roots of ", Math(p)] for p in case.other_exponents]
        where: Text = b.conditions_of(case.ideal) if case.ideal else "all values"
        title: Text = [f"Case {number} (", b.Badge(case.verdict), "): ", where]
        if case.verdict == OPEN and not case.ideal:
            title = f"Open for all {'other ' * (len(cases) > 1)}parameters:"
        yield b.Listing(title, lines)


def _other_values(answer: PainleveAnswer) -> Iterator[Block]:
    cases, sentences = answer.cases or [], []
    if all(case.ideal for case in cases):
        others = "All other values" if cases else "All values"
        exponent = "rational" if answer.all_weak else "an integer"
        sentences.append(
            f"{others} of the parameters give a logarithm, or an exponent that is not {exponent}."
        )
    if not answer.all_weak and all(case.ideal or case.verdict != OPEN for case in cases):
        sentences.append("Values that pass only the weak test may be missing.")
    if any(case.exceptions is None for case in cases):  # in an archive
        sentences.append("A verdict is that of the general member of its case.")
    elif any(case.exceptions for case in cases):
        sentences.append(
            "A verdict holds for every member of its case outside the exceptions. Members of an "
            "exception that pass are listed as cases of their own."
        )
    if any(case.verdict == OPEN for case in cases):
        sentences.append("What is open may hold values that pass.")
    if sentences:
        yield Paragraph(" ".join(sentences))


def _powers(question: PainleveQuestion, balance: CaseBalance) -> Text:
    time = question.for_job(SystemJob).notation().fresh("tau")
    pairs = zip(question.variables, balance.powers, strict=True)
    return b.joined(
        Equation(name, product("1", [power(time, e)]), "~") for name, e in pairs if e is not None
    )


def _in_words(reason: str) -> str:
    """A condition is placed by the order of the series. The exponents that a report lists are
    counted from the true leading terms, and may be other numbers."""
    return readable(reason).replace("condition at the exponent", "condition at order")


def painleve(
    question: PainleveQuestion, answer: PainleveAnswer, claim: Claim | None
) -> Iterator[Block]:
    """The report: each balance with its series, the verdict, and any conditions on the
    parameters.
    """
    if question.independent and question.point and answer.balances:
        distance = Equation(answer.balances[0].time, f"{question.independent} - {question.point}")
        yield Paragraph(["series in ", distance, ", at a general point ", Math(question.point)])
    elif answer.balances:
        time = Math(answer.balances[0].time)
        yield Paragraph(["series in ", time, ", the time since the singularity"])
    for number, balance in enumerate(answer.balances, 1):
        principal: Text = [" (", _PRINCIPAL, ")"] if balance.principal else ""
        title: Text = [
            _BALANCE,
            f" {number}",
            principal,
            ": ",
            _leading_terms(balance, question.variables),
        ]
        yield b.Section(title, list(_balance(balance, question.variables)))
    if claim:
        yield claim
    if answer.conditions and not (claim and answer.cases):
        cases = [case.text() for case in answer.conditions]
        yield b.Listing(
            "The compatibility conditions of these balances hold on:", cases, numbered=True
        )


def _leading_terms(balance: BalanceShown, variables: Sequence[str]) -> Text:
    """Where the balance has the coefficient 0, the true leading term is that of the series. If the
    series is 0 as far as it goes, its last power is a bound."""
    terms: list[Text] = []
    series, time = balance.series[0], balance.time
    for name, weight, coefficient, formula in zip(
        variables, balance.weights, balance.coefficients, series.formulas, strict=True
    ):
        if coefficient != "0":
            terms.append(Equation(name, product(coefficient, [power(time, -weight)]), "~"))
        elif formula != "0":
            terms.append(Equation(name, _first_term(formula, time), "~"))
        else:
            last = (series.order if series.direction == "right" else -series.order) - weight
            terms.append(Equation(name, product("1", [power(time, last)]), "≪"))
    return b.joined(terms)


def _first_term(series: Formula, time: str) -> Formula:
    """The coefficient of time^0 has no brackets round it, so it may be several summands."""
    signs = (sign.start() for sign in re.finditer(r" [+-] ", series))
    ends = [j for j in signs if series.count("(", 0, j) == series.count(")", 0, j)] + [len(series)]
    power_of_time = re.search(rf"\b{time}\b", series)
    constant = [j for j in ends if not power_of_time or j < power_of_time.start()]
    return series[: constant[-1] if constant else ends[0]]


def _balance(balance: BalanceShown, variables: Sequence[str]) -> Iterator[Block]:
    for root, value in balance.roots.items():
        yield Paragraph(["where ", Math(root), " has the leading coefficient ", Math(value)])
    yield from where(balance.algebraic)
    if balance.free:
        yield Paragraph(["with ", b.joined(map(Math, balance.free)), " free"])
    # The resonances are counted from the true leading terms, which are the ones shown.
    listed: list[Text] = [b.Multiset(balance.resonances)] if balance.resonances else []
    name, others = _EXPONENTS, "the roots of "
    if balance.resonances != balance.exponents:
        name, others = _EXPONENTS.written("resonances"), "further exponents are the roots of "
    listed += [[others, Math(p)] for p in balance.other_exponents]
    yield Paragraph([name, ": ", b.joined(listed, "; ")])
    yield from (_series(series, variables) for series in balance.series)
    if balance.verdict not in (None, "passed"):
        yield Paragraph([b.Badge(balance.verdict), f": {_in_words(balance.reason or '')}"])


def _series(series: SeriesShown, variables: Sequence[str]) -> b.Listing:
    free: Text = (
        [", with ", b.joined(map(Math, series.constants)), " free"] if series.constants else ""
    )
    items: list[Text] = [
        Equation(name, formula, goes_on=True)
        for name, formula in zip(variables, series.formulas, strict=True)
    ]
    for entry in series.compatibility:
        if entry.exponent == series.logarithm:
            items.append(f"at order {abs(entry.exponent)} a logarithm enters")
        else:
            condition = b.conditions_of(entry.conditions)
            items.append([f"from order {abs(entry.exponent)} on, only if ", condition])
    return b.Listing(
        [f"{series.direction} ", _SERIES, f" to order {series.order}", free, ":"], items
    )
