"""One step of a certificate in words. It says only what the checker has compared."""

import contextlib
import itertools
import keyword
import re
from collections.abc import Iterator, Sequence
from contextvars import ContextVar
from fractions import Fraction

from darboux.tasks.algebra import formulas
from darboux.tasks.checker import certificate as c
from darboux.tasks.checker.covers import ends
from darboux.tasks.checker.work import LOST
from darboux.tasks.core.blocks import (
    Block,
    Equation,
    Listing,
    Math,
    Multiset,
    Paragraph,
    Text,
    joined,
    vanishing,
)
from darboux.tasks.core.wording import counted

_MOST_LEAVES, _MOST_CHARACTERS = 12, 240  # that are listed one by one; of the equations of one
_Findings = Sequence[tuple[str, list[str]]]


_TAKEN: ContextVar[frozenset[str]] = ContextVar("taken", default=frozenset())


@contextlib.contextmanager
def beside(problem: c.CertifiedProblem) -> Iterator[None]:
    """Inside, a symbol of the arguments gets a tilde if the problem has one of its name."""
    names = [
        *problem.parameters,
        *(() if problem.sweep else (*problem.variables, *problem.momenta)),
    ]
    token = _TAKEN.set(frozenset(name.rstrip("_") for name in names))
    try:
        yield
    finally:
        _TAKEN.reset(token)


def own(formula: str) -> str:
    """A formula in the symbols of the arguments."""

    def renamed(match: re.Match[str]) -> str:
        is_taken = match[1] in _TAKEN.get() and match[1] != "I"
        return match[0] + "_" * is_taken * (1 + keyword.iskeyword(match[1]))

    return re.sub(r"\b([A-Za-z][A-Za-z0-9]*)(?:_[a-z]+)?\b", renamed, formula)


def said(template: str, *values: Text) -> list[Text]:
    """Words with $formulas$ in them. Each {} takes a value: inside a formula, in brackets."""
    given, pieces = iter(values), list[Text]()
    for j, part in enumerate(template.split("$")):
        if j % 2:
            sides = [
                str(next(given))
                if side == "{}"
                else re.sub(r"\{\}", lambda _: f"({next(given)})", own(side))
                for side in re.split(" (?:=|≠|≥|≤|→) ", part)
            ]
            sign = re.search(" (=|≠|≥|≤|→) ", part)
            pieces.append(Equation(sides[0], sides[1], sign[1]) if sign else Math(sides[0]))
        else:
            words, *rest = part.split("{}")
            pieces += [words, *(piece for more in rest for piece in (next(given), more))]
    return pieces


def listed(items: Sequence[Text], last: str = " and ") -> Text:
    return [joined(items[:-1]), last * (len(items) > 1), items[-1:]]


def all_vanish(equations: Sequence[str]) -> Text:
    if sum(map(len, equations)) > _MOST_CHARACTERS:
        return f"{counted(len(equations), 'equation')} of the certificate"
    return joined(map(vanishing, equations))


def _with_lambda(polynomial: str) -> str:
    return re.sub(r"\blambda\b", own("lambda"), polynomial)


def _tuple(values: Sequence[str]) -> Text:
    return ["(", joined(map(Math, values)), ")"]


def _polynomial(row: Sequence[str]) -> str:
    terms = (
        formulas.product(a, [formulas.power(own("w"), n)]) for n, a in enumerate(row) if a != "0"
    )
    return formulas.signed_sum(terms)


def narrated(problem: c.CertifiedProblem, step: c.ProofStep) -> Iterator[Block]:
    """The argument, and then where the members go that it leaves."""
    found, rule = dict(step.findings), step.witness
    words: list[Text] = []
    if "hamiltonian" in found and (step.family is not None or step.equations):
        if (
            found["hamiltonian"] != [problem.hamiltonian]
            and len(found["hamiltonian"][0]) < 2 * _MOST_CHARACTERS
        ):
            words.append(said("Here $H = {}$.", *found["hamiltonian"]))
    words += (said("Let ${}$ be a root of ${}$.", t, p) for t, p in step.unknowns.items())
    if "potential" in found:
        words.append(
            said(
                "With unit masses, $V = {}$ and the magnetic field is $b = {}$.",
                *found["potential"],
            )
        )
    match rule:
        case c.AtPoint():
            words += [_part(rule.part, found), _eigenvalue(rule, found)]
        case c.AllPoints():
            words += [_part(rule.part, found), *_spectrum(rule, found)]
        case c.Brackets():
            words += _normal_form(rule, step.findings)
        case c.LikeCase():
            values = [Equation(name, value) for name, value in rule.values.items()]
            mirror = "the mirror image of " * rule.is_mirrored
            words.append(
                [
                    f"This is {mirror}case {rule.case}",
                    [", with ", joined(values)] * bool(values),
                    ".",
                ]
            )
        case c.Squares():
            total = " + ".join(f"{w}*({p})**2".removeprefix("1*") for w, p in rule.squares)
            words.append(
                said("Here ${} = 0$. The parameters are real, so each square vanishes.", total)
            )
        case c.IsUndefined():
            words.append("A denominator vanishes here, so there is no member.")
        case c.Inside():
            words.append("Nothing more is ruled out here.")
    if isinstance(rule, c.Planes) and rule.weights:
        weights = joined([str(w), " for ", Math(v)] for v, w in rule.weights.items())
        words.append(
            said(
                "With the weights {}, the heaviest part of $H$ is ${}$. It takes the place of $H$.",
                weights,
                *found["limit"],
            )
        )
    if words:
        yield Paragraph(joined(words, " "))
    if isinstance(rule, c.Planes):
        starts = [j for j, (what, _) in enumerate(step.findings) if what == "variational equation"]
        for plane, (start, end) in zip(
            rule.planes, itertools.pairwise([*starts, None]), strict=False
        ):
            yield from _plane(plane, step.findings[start:end])
    if isinstance(rule, c.Unsolvable):
        yield from _kovacic(
            ["In the variable ", _variable(rule.equation)], rule.equation, step.findings
        )
    yield from _leaves(problem, step)


def _part(part: c.Extreme, found: dict[str, list[str]]) -> Text:
    which = "highest" if part.is_highest else "lowest"
    where = ["With the origin at ", _tuple(part.centre), ", the"] if part.centre else "The"
    whole = said("$V - {}$", part.constant) if part.constant != "0" else Math("V")
    if part.is_highest and len(part.constant) > 20:
        whole = said("$V$ less its value there")
    return said(
        "{} part of {} degree of {} is $V_k = {}$, with $k = {}$.",
        where,
        which,
        whole,
        *found["part"],
    )


def _eigenvalue(rule: c.AtPoint, found: dict[str, list[str]]) -> Text:
    start = said(
        "The Darboux point {} has the eigenvalue ${}$", _tuple(rule.point), rule.eigenvalue
    )
    if "irrational" in found:
        return [
            start,
            said(
                ". That is a root of ${}$, so it is irrational, and not in the table.",
                _with_lambda(*found["irrational"]),
            ),
        ]
    if "Jordan block" in found:
        return [
            start,
            said(
                " of the first family, {} times, with at most {} eigenvectors.",
                *found["Jordan block"],
            ),
        ]
    k, value = Fraction(found["part"][1]), Fraction(rule.eigenvalue)
    square = ((k - 2) ** 2 + 8 * value) / (2 * k) ** 2
    return [start, said(", for which $tau**2 = {}$. That is not in the table.", str(square))]


def _spectrum(rule: c.AllPoints, found: dict[str, list[str]]) -> Iterator[Text]:
    yield said(
        "It has $T = {}$ and $S = {}$, and the ends $k0 = {}$ and $k1 = {}$.",
        *rule.torque,
        *found["ends"],
    )
    if "bad end" in found:
        yield said(
            "One of the monomials with the exponents $(k + k0)/2$, $(k - k0)/2$ or $(k + k1)/2$, $(k - k1)/2$ is not integrable."
        )
    elif "eigenvalues" not in found:
        yield said("So it is exceptional, and must be central: $T = 0$.")
    else:
        polynomial, total = found["eigenvalues"]
        shown = (
            said("$chi = {}$", _with_lambda(polynomial))
            if len(polynomial) < 2 * _MOST_CHARACTERS
            else said("$chi$")
        )
        yield said(
            "The eigenvalues are the roots of {}, and the sum of $1/(lambda - k)$ is ${}$.",
            shown,
            total,
        )
        if rule.known:
            yield [
                "Every member has the eigenvalues ",
                Multiset(list(map(Fraction, rule.known)), True),
                ".",
            ]
        others = "the others" if rule.known else "they"
        if rule.choices:
            yield f"To be in the table and give that sum, {others} must include one of the lists below."
        else:
            yield f"There is no way for {others.replace('they', 'them')} to be in the table and give that sum."


def _normal_form(rule: c.Brackets, findings: _Findings) -> Iterator[Text]:
    found = dict(findings)
    eigenvalue, side = found["eigenvalue"]
    if rule.ray:
        yield said(
            "The metric is that of a cone, with $V = {}$ of the degree $k = {}$.",
            *found["cone"][:2],
        )
        ray = rule.ray
        yield said(
            "The true angle is ${}$. Take the ray ${} = {}$.",
            f"{ray.angle}/sqrt({found['cone'][2]})",
            ray.angle,
            ray.value,
        )
    elif rule.part:
        yield _part(rule.part, found)
        yield said(
            "Take {}its Darboux point {}.",
            "that part alone, at " * rule.is_alone,
            _tuple(rule.point),
        )
    terms = (
        ["1", formulas.product(str(Fraction(eigenvalue) / 2), [own("Y**2")])]
        if eigenvalue != "0"
        else ["1"]
    )
    for a, n, e, m in (values for what, values in findings if what == "term"):
        powers = zip(map(own, ("epsilon", "w", "Y")), map(int, (e, m, n)), strict=True)
        terms.append(formulas.product(a, itertools.starmap(formulas.power, powers)))
    series = formulas.signed_sum(terms)
    step = said(", and $s = {}$", side) if "epsilon" in series else ""
    yield said("There $lambda = {}${}.", eigenvalue, step)
    if len(series) < 6 * _MOST_CHARACTERS:
        yield said("Up to the degree {}, the series is $U = {}$.", str(rule.order + 1), series)
    alpha, beta = rule.exponents
    if len(_polynomial(rule.frame[0])) < _MOST_CHARACTERS:
        factors = [
            formulas.power(own(f"1 {sign} w"), Fraction(a))
            for sign, a in (("+", alpha), ("-", beta))
        ]
        solution = formulas.product(_polynomial(rule.frame[0]), factors)
        yield said("The first variational equation has the solution $Y = {}$.", solution)
    if "bracket" in found:
        value, i, j, e, *forms = found["bracket"]
        powers = itertools.starmap(
            formulas.power, zip(map(own, ("Q", "P", "epsilon")), map(int, (i, j, e)), strict=True)
        )
        first, second = (_form(*forms[j : j + 3]) for j in (0, 3))
        yield said(
            "In the normal form up to the degree {}, the bracket of the Hamiltonians of ${}$ and ${}$ has the term ${}$.",
            str(rule.order + 1),
            first,
            second,
            formulas.product(value, powers),
        )


def _form(a: str, b: str, n: str) -> str:
    factors = [
        formulas.power(own(f"1 {sign} w"), Fraction(e) - 1) for sign, e in (("+", a), ("-", b))
    ]
    return formulas.product("1", [formulas.power(own("w"), int(n)), *factors])


def _variable(equation: c.Reduced) -> Text:
    return (
        Math(equation.value)
        if equation.value == equation.variable
        else Equation(equation.variable, equation.value)
    )


def _plane(plane: c.Across, findings: _Findings) -> Iterator[Block]:
    friction, force = findings[0][1]
    pairs = ((friction, "eta_dot"), (force, "eta"))
    right = formulas.signed_sum(formulas.product(a, [own(name)]) for a, name in pairs if a != "0")
    (energy, _), *others = plane.constants.items()
    constants = [said("the energy ${}$", energy), *(Equation(name, f) for name, f in others)]
    start = said(
        "The manifold {} is invariant. Along an orbit in it with general values of {}, the variation $eta$ of ${}$ obeys $eta_ddot = {}$. In the variable {}",
        joined(Equation(*pair) for pair in plane.values.items()),
        listed(constants),
        plane.across,
        right,
        _variable(plane.equation),
    )
    yield from _kovacic(start, plane.equation, findings)


def _kovacic(start: Text, equation: c.Reduced, findings: _Findings) -> Iterator[Block]:
    yield Paragraph([start, said(", the reduced equation has $R = {}$.", equation.r)])
    points, cases = list[Text](), {n: list[Text]() for n in "123"}
    for what, values in findings:
        if what in ("pole", "infinity"):
            place: Text = Equation(values[0], "0") if what == "pole" else "∞"
            order, *regular = values[what == "pole" :]
            kind = (
                said("$Delta**2 = {}${}", regular[0], ", a logarithm" * (regular[1] == "1"))
                if regular
                else "irregular"
            )
            points.append([place, f" (order {order}, ", kind, ")"])
        elif what == "ansatz":
            case, m, theta, degree = values
            if int(degree) < 0:
                cases[case].append(
                    said("For $m = {}$, the degree of $P$ would be at most ${}$.", m, degree)
                )
            else:
                cases[case].append(
                    said(
                        "For $m = {}$ and $Theta = {}$, no $P$ up to the degree {} gives a solution.",
                        m,
                        theta,
                        degree,
                    )
                )
        elif what == "degrees":
            cases["1"].insert(
                0,
                said(
                    "For $m = {}$, the degree of $P$ would be {}.",
                    values[0],
                    listed([*map(Math, values[1:])], " or "),
                ),
            )
        elif what == "solids":
            if not values:
                cases["3"].append(
                    said("No solid has rotations whose orders are the denominators of the $Delta$.")
                )
            elif any(v.isdigit() for v in values):
                cases["3"].append(
                    said(
                        "The denominators of the rational $Delta$ leave $m$ = {}.",
                        listed(values, " or "),
                    )
                )
        elif what in _SHORT:
            for case in _SHORT[what][0]:
                cases[case].append(said(_SHORT[what][1]))
    items = [[f"Case {n} of Kovacic. ", joined(words, " ")] for n, words in cases.items() if words]
    yield Listing(["Its singular points are ", listed(points) if points else "none", "."], items)


_SHORT = {
    "odd order": ("1", "An irregular point has an odd order, so there is no invariant line."),
    "not algebraic": (
        "1",
        "No solution on an invariant line is algebraic: a point is irregular, or its $Delta$ is irrational or depends on a general constant.",
    ),
    "logarithm": ("23", "A logarithm excludes it."),
    "no swaps": ("2", "Fewer than two points could exchange two lines."),
    "no solid": (
        "3",
        "A point is irregular, or fewer than three have a $Delta$ that is no integer.",
    ),
}


def _leaves(problem: c.CertifiedProblem, step: c.ProofStep) -> Iterator[Block]:
    """A lost leaf without members is not worth a word."""
    if isinstance(step.witness, c.IsCase | c.Families | c.Unproved | c.LikeCase | c.IsUndefined):
        return
    order = [s.name for s in problem.steps]

    def goals(leaf: c.Leaf) -> tuple[str, ...]:
        reached = sorted(ends(leaf.cover), key=lambda end: order.index(end.step or ""))
        return tuple(
            dict.fromkeys(
                f"{end.step}" + (f", by its condition {end.way[0] + 1}" if end.way else "")
                for end in reached
            )
        )

    def outcome(reached: Sequence[str]) -> Text:
        return ["see ", listed(reached), "."] if reached else "no solution."

    lost = [leaf for leaf in step.leaves if leaf.cause == LOST and goals(leaf)]
    rest = [leaf for leaf in step.leaves if leaf.cause != LOST and (leaf.equations or goals(leaf))]
    items: list[Text] = []
    if len(rest) <= _MOST_LEAVES:
        items += (
            [
                _cause(leaf),
                all_vanish(leaf.equations),
                ": " * bool(leaf.equations),
                outcome(goals(leaf)),
            ]
            for leaf in rest
        )
    else:
        for reached in dict.fromkeys(map(goals, rest)):
            causes = dict.fromkeys(leaf.cause for leaf in rest if goals(leaf) == reached)
            items.append(
                [
                    joined((_list(cause) or f"Kovacic's {cause}" for cause in causes), "; "),
                    ": ",
                    outcome(reached),
                ]
            )
    stated = {leaf.cause for leaf in rest}
    choices = step.witness.choices if isinstance(step.witness, c.AllPoints) else []
    if absent := [
        _list(cause)
        for choice in choices
        if (cause := f"eigenvalues {', '.join(choice)}") not in stated
    ]:
        items.append([joined(absent), ": no member has these."])
    items += (
        ["The argument fails where ", all_vanish(leaf.equations), ": ", outcome(goals(leaf))]
        for leaf in lost
    )
    if items:
        yield Listing(
            "That leaves these members:"
            if any(map(goals, step.leaves))
            else "So no member is left:",
            items,
        )
    else:
        yield Paragraph("So no member is left.")


def _list(cause: str) -> Text:
    values = cause.removeprefix("eigenvalues ").split(", ")
    return Multiset(list(map(Fraction, values)), True) if cause.startswith("eigenvalues ") else ""


def _cause(leaf: c.Leaf) -> Text:
    if leaf.cause.startswith("case"):
        return f"Kovacic's {leaf.cause}, if "
    words = {
        "brackets": "All brackets vanish if ",
        "no further eigenvalue": "With no further eigenvalue, ",
    }
    return [_list(leaf.cause), " needs "] if _list(leaf.cause) else words.get(leaf.cause, "")
