"""One step of a certificate in words. It says only what the checker has compared."""

import itertools
import re
from collections.abc import Iterator, Sequence
from fractions import Fraction

from darboux.tasks.algebra import formulas
from darboux.tasks.checker import certificate as c
from darboux.tasks.core.blocks import (
    Block,
    Equation,
    Listing,
    Math,
    Multiset,
    Paragraph,
    Text,
    joined,
)
from darboux.tasks.proofs.sentences import LONG, listed, own, point, said, symbols

_Findings = Sequence[tuple[str, list[str]]]
KINDS_OF_GROUP = {"1": "reducible", "2": "dihedral", "3": "a solid's"}  # by Kovacic's case
_EXCLUDED = {
    "odd order": ("1", "An irregular point has an odd order."),
    "not algebraic": (
        "1",
        "No solution is algebraic, since a point is irregular, or its $Delta$ is irrational or "
        "depends on a general constant.",
    ),
    "logarithm": ("23", "A logarithm excludes that."),
    "no swaps": ("2", "Fewer than two points could exchange two solutions."),
    "no solid": (
        "3",
        "A point is irregular, or fewer than three have a $Delta$ that is no integer.",
    ),
}


def narrated(problem: c.CertifiedProblem, step: c.ProofStep) -> Iterator[Block]:
    """The argument of a step, without where the members go that it leaves."""
    rule = step.witness
    if words := [*_setting(problem, step), *_argument(rule, step.findings)]:
        yield Paragraph(joined(words, " "))
    if isinstance(rule, c.Planes):
        starts = [j for j, (what, _) in enumerate(step.findings) if what == "variational equation"]
        for plane, (start, end) in zip(
            rule.planes, itertools.pairwise([*starts, None]), strict=True
        ):
            yield _plane(plane, step.findings[start:end])
            yield _kovacic(step.findings[start:end])
    if isinstance(rule, c.Unsolvable):
        yield Paragraph(_reduced(rule.equation))
        yield _kovacic(step.findings)


def _setting(problem: c.CertifiedProblem, step: c.ProofStep) -> Iterator[Text]:
    found = dict(step.findings)
    (energy,) = found.get("hamiltonian", [""])
    is_new = step.family is not None or (step.equations and energy != problem.hamiltonian)
    if is_new and 0 < len(energy) < 2 * LONG:
        yield said("Here $H = {}$.", energy)
    yield from (said("Let ${}$ be a root of ${}$.", t, p) for t, p in step.unknowns.items())
    if "potential" in found:
        v, field = found["potential"]
        magnetic = said(", and the magnetic field is $B = {}$", field) if field != "0" else ""
        yield said("In coordinates with unit masses, $V = {}${}.", v, magnetic)


def _argument(rule: c.AnyRule, findings: _Findings) -> Iterator[Text]:
    found = dict(findings)
    match rule:
        case c.AtPoint():
            yield from (_part(rule.part, found), _eigenvalue(rule, found))
        case c.AllPoints():
            yield from (_part(rule.part, found), *_spectrum(rule, found))
        case c.Brackets():
            yield from _normal_form(rule, findings)
        case c.Planes() if rule.weights:
            weights = listed([str(w), " for ", Math(v)] for v, w in rule.weights.items())
            yield said(
                "With the weights {}, the heaviest part of $H$ is ${}$.", weights, *found["limit"]
            )
            yield said("It is integrable if $H$ is, and takes its place.")
        case c.LikeCase():
            values = [Equation(name, value) for name, value in rule.values.items() if name != value]
            mirror, where = "the mirror image of " * rule.is_mirrored, [", with ", listed(values)]
            yield [f"This is {mirror}case {rule.case}", where if values else "", "."]
        case c.Squares():
            terms = (
                formulas.product(w, [formulas.power(p, 2)]) if p != "1" else w
                for w, p in rule.squares
            )
            yield said("Here ${} = 0$.", formulas.signed_sum(terms))
            yield "The parameters are real, so each square must vanish."
        case c.IsUndefined():
            yield "A denominator vanishes here, so there is no member."
        case c.Inside():
            yield "Nothing more is ruled out here."


def _part(part: c.Extreme, found: dict[str, list[str]]) -> Text:
    which = "highest" if part.is_highest else "lowest"
    where = ["With the origin at ", point(part.centre), ", the"] if part.centre else "The"
    whole = said("$V$")
    if part.constant != "0":
        is_value = part.is_highest and part.centre
        whole = said("$V$ less its value there") if is_value else said("$V - {}$", part.constant)
    start = said("{} part of {} degree of {}", where, which, whole)
    return [start, said(" is $V_k = {}$, with $k = {}$.", *found["part"])]


def _with_lambda(polynomial: str) -> str:
    return re.sub(r"\blambda\b", own("lambda"), polynomial)


def _eigenvalue(rule: c.AtPoint, found: dict[str, list[str]]) -> Text:
    start = said("The Darboux point {} has the eigenvalue ${}$", point(rule.point), rule.eigenvalue)
    if "irrational" in found:
        polynomial = _with_lambda(*found["irrational"])
        return [
            start,
            said(", a root of ${}$. So it is irrational, and not in the table.", polynomial),
        ]
    if "Jordan block" in found:
        rest = " of the first family, {} times, with at most {} eigenvectors."
        return [start, said(rest, *found["Jordan block"])]
    k, value = Fraction(found["part"][1]), Fraction(rule.eigenvalue)
    square = ((k - 2) ** 2 + 8 * value) / (2 * k) ** 2
    return [start, said(", for which $tau**2 = {}$. That is not in the table.", str(square))]


def _spectrum(rule: c.AllPoints, found: dict[str, list[str]]) -> Iterator[Text]:
    yield said("It has $T = {}$ and $S = {}$,", *rule.torque)
    yield said("and the ends $k0 = {}$ and $k1 = {}$.", *found["ends"])
    if "bad end" in found:
        yield said("For one end $e$, the monomial with the exponents $(k + e)/2$ and $(k - e)/2$")
        yield "is not integrable."
    elif "eigenvalues" not in found:
        yield said("So it is exceptional, and must be central: $T = 0$.")
    else:
        polynomial, total = found["eigenvalues"]
        is_short = len(polynomial) < 2 * LONG
        shown = said("$chi = {}$", _with_lambda(polynomial)) if is_short else said("$chi$")
        yield said("The eigenvalues are the roots of {},", shown)
        yield said("and the sum of $1/(lambda - k)$ is ${}$.", total)
        if rule.known:
            known = Multiset(list(map(Fraction, rule.known)), in_braces=True)
            yield ["Every member has the eigenvalues ", known, "."]
        others = "the other eigenvalues" if rule.known else "the eigenvalues"
        if rule.choices:
            yield f"To be in the table and give that sum, {others} must include one of these lists."
        else:
            yield f"There is no way for {others} to be in the table and give that sum."


def _monomial(coefficient: str, names: Sequence[str], exponents: Sequence[str]) -> str:
    powers = map(formulas.power, map(own, names), map(int, exponents))
    sign = "-" * (coefficient.startswith("-") and " " not in re.sub(r"\(.*\)", "", coefficient))
    return sign + formulas.product(coefficient.removeprefix(sign), powers)


def _of_time(row: Sequence[str], a: Fraction, b: Fraction) -> str:
    """A polynomial in w, times (1 + w)^a·(1 - w)^b."""
    terms = (_monomial(value, ["w"], [str(n)]) for n, value in enumerate(row) if value != "0")
    bases = [("1 - w**2", a)] if a == b else [("1 + w", a), ("1 - w", b)]
    polynomial = formulas.signed_sum(terms)
    return (
        formulas.product(polynomial, (formulas.power(own(f), e) for f, e in bases)) if row else "0"
    )


def _normal_form(rule: c.Brackets, findings: _Findings) -> Iterator[Text]:
    found, degree = dict(findings), str(rule.order + 1)
    eigenvalue, side = found["eigenvalue"]
    if ray := rule.ray:
        v, k, stretch = found["cone"]
        yield said("The metric is that of a cone, on which $V = {}$ has the degree $k = {}$.", v, k)
        yield said("The true polar angle is ${}/sqrt{}$.", ray.angle, stretch)
        yield said("Take the ray ${} = {}$ as the Darboux point.", ray.angle, ray.value)
    elif rule.part:
        k, alone = found["part"][1], "that part alone, at " * rule.is_alone
        yield _part(rule.part, found)
        yield said("Take {}its Darboux point {}.", alone, point(rule.point))
    terms = ["1", *[_monomial(str(Fraction(eigenvalue) / 2), ["Y"], ["2"])] * (eigenvalue != "0")]
    for a, n, e, m in (values for what, values in findings if what == "term"):
        terms.append(_monomial(a, ("epsilon", "w", "Y"), (e, m, n)))
    series = formulas.signed_sum(terms)
    step = said(" and $s = {}$", side) if "epsilon" in series else ""
    yield said("There $lambda = {}${}.", eigenvalue, step)
    if len(series) < 6 * LONG:
        yield said("Up to the degree {}, the series is $U = {}$.", degree, series)
    alpha, beta = map(Fraction, rule.exponents)
    first = _of_time(rule.frame[0], alpha, beta)
    second = _of_time(rule.frame[1], 1 / Fraction(k) - alpha, 1 / Fraction(k) - beta)
    if len(first) < LONG:
        yield said("Take $eta1 = {}$ and $eta2 = {}$.", first, second)
    if "bracket" in found:
        value, *exponents = found["bracket"]
        forms = (
            _of_time(["0"] * int(n) + ["1"], Fraction(a) - 1, Fraction(b) - 1)
            for a, b, n in (exponents[3:6], exponents[6:])
        )
        yield said("In the normal form up to the degree {}, the bracket of the", degree)
        yield said("Hamiltonians that go with ${}$ and ${}$", *forms)
        yield said("has the term ${}$.", _monomial(value, ("Q", "P", "epsilon"), exponents[:3]))


def _reduced(equation: c.Reduced) -> Text:
    is_same = equation.value == equation.variable
    variable = Math(equation.value) if is_same else Equation(equation.variable, equation.value)
    return said("In the variable {}, the reduced equation has $R = {}$.", variable, equation.r)


def _plane(plane: c.Across, findings: _Findings) -> Block:
    pairs = zip(findings[0][1], ("eta_dot", "eta"), strict=True)
    right = formulas.signed_sum(_monomial(a, [name], ["1"]) for a, name in pairs if a != "0")
    (energy, _), *others = plane.constants.items()
    constants = listed([said("the energy ${}$", energy), *itertools.starmap(Equation, others)])
    values = listed(itertools.starmap(Equation, plane.values.items()))
    start = said("The manifold with {} is invariant. Take an orbit in it with general", values)
    rest = " values of {}. The variation $eta$ of ${}$ obeys $eta_ddot = {}$. "
    return Paragraph([start, said(rest, constants, plane.across, right), _reduced(plane.equation)])


def _singular_point(what: str, values: Sequence[str]) -> Text:
    place: Text = Equation(values[0], "0") if what == "pole" else "∞"
    order, *regular = values[what == "pole" :]
    if not regular:
        return [place, f" (order {order}, irregular)"]
    logarithm = ", a logarithm" * (regular[1] == "1")
    return [place, said(" (order {}, $Delta**2 = {}${})", order, regular[0], logarithm)]


def _kovacic(findings: _Findings) -> Block:
    points, kinds = list[Text](), {n: list[Text]() for n in KINDS_OF_GROUP}
    for what, values in findings:
        if what in ("pole", "infinity"):
            points.append(_singular_point(what, values))
        elif what == "degrees":
            words = "For $m = {}$, the degree of $P$ would be {}."
            kinds["1"].insert(0, said(words, values[0], symbols(values[1:], " or ")))
        elif what == "ansatz" and int(values[3]) < 0:
            words = "For $m = {}$, the degree of $P$ would be at most ${}$."
            kinds[values[0]].append(said(words, values[1], values[3]))
        elif what == "ansatz":
            words = "For $m = {}$ and $Theta = {}$, no $P$ up to the degree {} gives a solution."
            kinds[values[0]].append(said(words, *values[1:]))
        elif what == "solids":
            powers = listed((said("$m = {}$", m) for m in values), " or ") if values else "no solid"
            kinds["3"].append(said("The denominators of the rational $Delta$ allow {}.", powers))
        elif what in _EXCLUDED:
            for kind in _EXCLUDED[what][0]:
                kinds[kind].append(said(_EXCLUDED[what][1]))
    items = [
        [f"Is the group {KINDS_OF_GROUP[n]}? ", joined(words, " ")] for n, words in kinds.items()
    ]
    return Listing(["Its singular points are ", listed(points) if points else "none", "."], items)
