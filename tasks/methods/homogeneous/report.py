"""The reports on a family, on one potential and on an equation for spectra."""

from collections.abc import Iterator, Sequence

from darboux.tasks.algebra.formulas import power, product
from darboux.tasks.core import blocks as b
from darboux.tasks.core.blocks import Block, Claim, Equation, Math, Multiset, Paragraph, Text
from darboux.tasks.core.data import Formula
from darboux.tasks.core.prose import prose
from darboux.tasks.core.wording import counted
from darboux.tasks.dynamics.potentials import LOW_DEGREES
from darboux.tasks.methods.homogeneous import terms
from darboux.tasks.methods.homogeneous.answers import (
    CheckAnswer,
    ComponentShown,
    ConditionsAnswer,
    SpectraAnswer,
    StratumShown,
)
from darboux.tasks.methods.homogeneous.questions import (
    CheckQuestion,
    ConditionsQuestion,
    PotentialQuestion,
    SpectraQuestion,
)

_LONGEST_CONDITIONS = 50  # characters of all ideals together that fit into one sentence
_SETTLE = b.NextStep("To find integrals, or prove that there are none", "settle")


def hamiltonian(momenta: Sequence[str], masses: Sequence[Formula]) -> Equation:
    """It shows which system is meant, and the names of the momenta in the integrals."""
    if set(masses) == {"1"}:
        return Equation("H", f"({' + '.join(f'{p}**2' for p in momenta)})/2 + V")
    doubled = ("2" if m == "1" else f"(2*{power(m, 1)})" for m in masses)
    kinetic = (f"{p}**2/{below}" for p, below in zip(momenta, doubled, strict=True))
    return Equation("H", " + ".join([*kinetic, "V"]))


def polar_potential(k: int, form: Formula) -> Paragraph:
    whole = Equation("V", product("1", [power("r", k), "F"]))
    return Paragraph([whole, ", with the ", terms.POLAR_FORM, " ", Equation("F", form)])


def introduce_potential(question: PotentialQuestion) -> Iterator[Block]:
    """The potential as it was understood."""
    if question.subject != question.text:
        yield Paragraph(question.subject.capitalize())
    if question.potential.value.is_polar:
        yield polar_potential(question.k, question.text)
    else:
        yield Paragraph(Equation("V", question.text))
    facts: list[Text] = [f"degree {question.k}"]
    if question.names:
        facts.append(["parameters ", b.joined(map(Math, question.names))])
    if question.k not in LOW_DEGREES:
        facts.append([terms.CRITERIA, " ", ", ".join(question.criteria)])
    yield Paragraph(b.joined(facts, "; "))


def claim_of_conditions(question: ConditionsQuestion, answer: ConditionsAnswer) -> Claim:
    components, integrable = answer.components, terms.INTEGRABLE
    scope: Text = "These conditions are necessary. They do not prove that an integral exists."
    statement: Text
    if answer.excerpt:
        statement = ["This stratum gives ", _counted_components(components)]
        scope = "The family may have other components. A stratum that gives none lies in those."
    elif not components:
        statement, scope = ["Never " if question.names else "Not ", integrable], ""
    elif not components[0].ideal and not components[0].implicit:
        subject = "general member" if question.names else "potential"
        statement = f"Not ruled out: the {subject} passes the criteria"
        scope = "That does not prove that an integral exists."
        if components[0].exceptional:
            statement = [f"The criteria say nothing: the {subject} is ", terms.EXCEPTIONAL]
            central = Math(power("r", question.k))
            scope = ["Such a potential is integrable only if it is a multiple of ", central, "."]
    elif _fit_a_sentence(components):
        cases = b.joined((component.text() for component in components), ", or ")
        statement = [integrable.written("Integrable"), " only if ", cases]
    else:
        statement = [integrable.written("Integrable"), " only on ", _counted_components(components)]
    if uncertified := answer.order2.uncertified:
        rules = "The order2 rule is not yet certified for the eigenvalues "
        scope = [scope, " " if scope else "", rules, Multiset(uncertified), "."]
    verdict = "necessary conditions" if components or answer.excerpt else "not integrable"
    claim = Claim(verdict, statement, scope).about(terms.ALGEBRAIC_INTEGRALS)
    forms = (form for stratum in answer.strata for form in stratum.normal_forms)
    if opened := sum(form.verdict == "open" and form.reason is not None for form in forms):
        subject = f"{counted(opened, 'normal form')} {'is' if opened == 1 else 'are'}"
        return claim.leaving_open(f"whether {subject} integrable")
    return claim


def _counted_components(components: Sequence[ComponentShown]) -> Text:
    word = "component" if len(components) == 1 else "components"
    return [f"{len(components):,} ", terms.COMPONENT.written(word)]


def _fit_a_sentence(components: Sequence[ComponentShown]) -> bool:
    """Only single equations do: in a list of several, "and" could not be told from "or"."""
    single = all(len(component.ideal) == 1 for component in components)
    return single and sum(len(c.ideal[0]) + 5 for c in components) <= _LONGEST_CONDITIONS


def conditions(
    question: ConditionsQuestion, answer: ConditionsAnswer, claim: Claim | None
) -> Iterator[Block]:
    if answer.excerpt:
        yield from _one_stratum(answer.strata[0])
    else:
        yield from _strata(answer.strata)
        yield from _verdicts(answer.strata)
    yield from _implicit_forms(answer.strata)
    rows = [_component_row(n, c, answer.strata) for n, c in enumerate(answer.components, 1)]
    header = ("", terms.DIMENSION, terms.EIGENVALUES, "conditions")
    if claim is None:
        found = [_counted_components(answer.components), " found so far; there may be others."]
        yield b.Table(found, header, rows) if rows else Paragraph(found)
    elif any(component.ideal or component.implicit for component in answer.components):
        yield claim.showing(b.Table("", header, rows))
    else:
        yield claim
    if answer.order2.uncertified or not all(map(_is_settled, answer.strata)):
        yield _SETTLE
    elif claim and claim.left_open:
        yield b.NextStep("To search further, give a higher --momenta or --order to", "settle")
    if not question.sweep and answer.components and (line := question.classify_line()):
        purpose = "For the integrable cases, with their integrals in your coordinates"
        yield b.NextStep(purpose, line.removeprefix("darboux "), takes_campaign=False)


def _is_settled(stratum: StratumShown) -> bool:
    """Whether `settle` has examined it. Release 0.2.0 passed over an exceptional stratum."""
    if stratum.exceptional:
        return stratum.verdict != "open"
    return all(form.reason for form in stratum.normal_forms)


def _ends(found: StratumShown | CheckAnswer) -> Text:
    return [Math(str(found.k0)), ", ", Math(str(found.kinf))]


def _linked(stratum: StratumShown) -> Text:
    return b.Link(stratum.eigenvalues(), stratum.digest())


def _strata_table(
    caption: Text, strata: Sequence[StratumShown], mirrored: Sequence[StratumShown] = ()
) -> b.Table:
    rows = [
        (
            _linked(stratum),
            [_ends(stratum), " ±" if stratum in mirrored else ""],
            Multiset(stratum.multiplicities) if stratum.multiplicities else "none",
            form.text(),
        )
        for stratum in strata
        for form in stratum.normal_forms
    ]
    header = (terms.EIGENVALUES, terms.ENDS, terms.MULTIPLICITIES, terms.NORMAL_FORM)
    return b.Table(caption, header, rows)


def _strata(strata: Sequence[StratumShown]) -> Iterator[Block]:
    """Those with Darboux points in one table, and the rest folded."""
    main = [s for s in strata if s.spectrum]
    shapes = {(s.k0, s.kinf, *s.multiplicities, *(s.spectrum or ())): s for s in main}
    twins = {
        shape: twin
        for shape, s in shapes.items()
        if s.k0 and s.kinf and s.k0 > -s.kinf and (twin := shapes.get((-s.kinf, -s.k0, *shape[2:])))
    }
    if main:
        mirror = Equation("y", "-y", "→")
        note: Text = [" (± stands for the mirror image ", mirror, " too)"] if twins else ""
        shown = [s for s in main if s not in twins.values()]
        caption: Text = [terms.STRATA, ", up to rotation and scaling", note, ":"]
        yield _strata_table(caption, shown, [shapes[shape] for shape in twins])
    rest = [s for s in strata if s not in main]
    monomials = [s for s in rest if s.spectrum == []]
    exceptional = [s for s in rest if s.exceptional and s.k0 is not None]
    others: list[Text] = []
    if twins:
        others.append(counted(len(twins), "mirror image"))
    if monomials:
        exponents = ", ".join(str(stratum.k0) for stratum in monomials)
        others.append(prose(f"F = z^n for n = {exponents} (no Darboux point)"))
    if exceptional:
        models = "model" if len(exceptional) == 1 else "models"
        untested = "" if all(map(_is_settled, exceptional)) else " (not settled yet)"
        others.append([f"{len(exceptional)} ", terms.EXCEPTIONAL, f" {models}{untested}"])
    others += [b.Link(Equation("F", "0"), s.digest()) for s in rest if s.k0 is None]
    summary: Text = ["  also " if main else [terms.STRATA, ": "], b.joined(others, "; ")]
    if folded := [*twins.values(), *monomials, *exceptional]:
        yield b.Details(summary, [_strata_table("", folded)])
    elif others:
        yield Paragraph(summary)


def _shape(found: StratumShown | CheckAnswer) -> Paragraph:
    roots = Multiset(found.multiplicities) if found.multiplicities else "none"
    shape: Text = [terms.ENDS, ": ", _ends(found), "; ", terms.MULTIPLICITIES, ": ", roots]
    return Paragraph([shape, " (", terms.EXCEPTIONAL, ")"] if found.exceptional else shape)


def _one_stratum(stratum: StratumShown) -> Iterator[Block]:
    """Each normal form with its polar form, and with all that its verdict rests on."""
    if stratum.k0 is not None:
        yield _shape(stratum)
    if not stratum.exceptional:
        yield Paragraph([terms.EIGENVALUES, ": ", stratum.eigenvalues()])
    for form in stratum.normal_forms:
        lines: list[Text] = [
            [Math("V"), " = ", form.text()],
            [terms.POLAR_FORM, ": ", Equation("F", form.F)],
        ]
        if form.reason:
            lines.append([b.Badge(form.verdict), prose(f": {form.reason}.")])
        if form.integral:
            lines.append(["Second integral: ", Equation("J", form.integral)])
        if form.evidence and form.evidence.words:
            lines.append(
                f"The monodromies along the loops {' and '.join(form.evidence.words)} do not "
                f"commute: their commutator has a coefficient in {form.evidence.ball}."
            )
        yield b.Section(terms.NORMAL_FORM.written("Normal form"), list(map(Paragraph, lines)))


def _implicit_forms(strata: Sequence[StratumShown]) -> Iterator[Block]:
    for stratum in strata:
        for form in stratum.normal_forms:
            if form.implicit:
                members = counted(form.implicit.members, "potential")
                summary: Text = [
                    f"  the equations of the {members} with the eigenvalues ",
                    stratum.eigenvalues(),
                ]
                equations = [Equation(p, "0") for p in form.implicit.equations]
                caption: Text = [Equation("V", form.potential), ", where"]
                yield b.Details(summary, [b.Listing(caption, equations)])


def _verdicts(strata: Sequence[StratumShown]) -> Iterator[Block]:
    """A row for each normal form, but one for all exceptional strata that are ruled out."""
    ruled_out = [s for s in strata if s.exceptional and s.verdict == "not integrable"]
    rows: list[tuple[Text, ...]] = [
        (
            _linked(stratum),
            Equation("F", "0") if stratum.k0 is None else _ends(stratum),
            b.Badge(form.verdict),
            Equation("J", form.integral) if form.integral else prose(form.reason),
        )
        for stratum in strata
        if not stratum.exceptional or stratum.verdict == "integrable"
        for form in stratum.normal_forms
        if form.reason
    ]
    if ruled_out:
        reason = "an exceptional potential is integrable only if it is central"
        models = counted(len(ruled_out), "model")
        rows.append((terms.EXCEPTIONAL, models, b.Badge("not integrable"), reason))
    if rows:
        header = (terms.EIGENVALUES, terms.ENDS, "verdict", "reason, or second integral")
        yield b.Table("Verdicts:", header, rows)


def _component_row(
    number: int, component: ComponentShown, strata: Sequence[StratumShown]
) -> tuple[Text, ...]:
    origin = terms.EXCEPTIONAL if component.exceptional else _linked(strata[component.strata[0]])
    return (
        f"{number}.",
        "" if component.implicit else str(component.dimension),
        origin,
        component.text(),
    )


def claim_of_check(question: CheckQuestion, answer: CheckAnswer) -> Claim:
    decided: dict[str, Text] = {
        "integrable": terms.INTEGRABLE,
        "not integrable": ["not ", terms.INTEGRABLE],
    }
    verdict = decided.get(answer.verdict, answer.verdict)
    bound = None
    if answer.verdict == "open" and answer.evidence:
        bound = f"momenta {answer.evidence.momenta}, order {answer.evidence.order}"
        verdict = f"open (searched up to {bound})"
    reason, start = answer.reason, "Reason"
    if answer.criterion and reason.startswith(f"{answer.criterion}: "):
        reason, start = reason.partition(": ")[2], f"It fails the criterion '{answer.criterion}'"
    scope = prose(f"{start}: {reason}.", question.coordinates)
    return Claim(answer.verdict, ["Verdict: ", verdict], scope, bound).about(
        terms.ALGEBRAIC_INTEGRALS
    )


def check(question: CheckQuestion, answer: CheckAnswer, claim: Claim | None) -> Iterator[Block]:
    yield _shape(answer)
    values: list[Text] = [Multiset(answer.spectrum)] if answer.spectrum else []
    for other in answer.other_eigenvalues:
        times = f" (×{other.multiplicity})" if other.multiplicity > 1 else ""
        values.append(["the roots of ", Math(other.minimal_polynomial), times])
    yield Paragraph([terms.EIGENVALUES, ": ", b.joined(values, "; ") or "none"])
    if claim:
        yield claim
    if claim and answer.integral:
        yield Paragraph(["Second integral: ", Equation("J", answer.integral)])


def introduce_spectra(question: SpectraQuestion) -> Iterator[Block]:
    equation = prose(f"1/(λ - k) = {question.sum} with k = {question.degree} and {question.count} ")
    word = "eigenvalue" if question.count == 1 else "eigenvalues"
    yield Paragraph(["Σ ", equation, terms.EIGENVALUES.written(word)])


def claim_of_spectra(question: SpectraQuestion, answer: SpectraAnswer) -> Claim:
    scope = "These are all the solutions in the table of Morales and Ramis."
    return Claim(None, counted(len(answer.spectra), "spectrum", "spectra"), scope)


def spectra(
    question: SpectraQuestion, answer: SpectraAnswer, claim: Claim | None
) -> Iterator[Block]:
    listed = b.Listing("", [Multiset(spectrum, in_braces=True) for spectrum in answer.spectra])
    if claim:
        yield claim.showing(listed) if answer.spectra else claim
