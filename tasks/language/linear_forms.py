"""From the trees of differential equations to the form and the coefficients of a linear one."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from darboux.tasks.dynamics.linear_equations import Form
from darboux.tasks.errors import InputError
from darboux.tasks.language import arguments, independent
from darboux.tasks.language.calculus import (
    ONE,
    ZERO,
    Collector,
    Nonlinear,
    Term,
    Terms,
    joined,
    negative,
    operator_order,
    product,
    reciprocal,
    total,
)
from darboux.tasks.language.charts import CoefficientEvaluator
from darboux.tasks.language.elementary import RECIPROCALS
from darboux.tasks.language.equations import refuse_unknown_functions, without_equation
from darboux.tasks.language.faults import Fault, either
from darboux.tasks.language.functions import SHORT_NAMES, with_exponentials
from darboux.tasks.language.names import (
    ANGLES,
    DERIVATIVE,
    OPERATOR,
    USUAL_TIMES,
    bare,
    derivative_name,
)
from darboux.tasks.language.occurrences import Formula
from darboux.tasks.language.spelling import Spelling
from darboux.tasks.language.syntax import (
    Call,
    Name,
    Node,
    Number,
    Power,
    Product,
    Sum,
    fold,
    names_in,
    rebuilt,
)
from darboux.tasks.language.typed_systems import OtherRequest, TypedSystem, typed_system
from darboux.tasks.language.vocabulary import Vocabulary, vocabulary

_FORMS = "one equation of order two, one Riccati equation, or two equations of order one"
_PI = (
    "{0} is not an algebraic number: scale it away, or treat it as a parameter with "
    "--parameters {0}"
)
_FUNCTION = (
    "ambiguous: is {0} a function, or a parameter? Of the functions only the elementary ones are "
    "taken, by names such as sinh and tan. For a parameter add --parameters {0}"
)
# Before a sum, any other name is a factor, as in c(1 - x) and exp(-a(x - b)).
_LIKE_A_FUNCTION = re.compile(r"(?i)(?:[fghpqruvwφψ]|phi|varphi|psi)(?![^\W\d_])")
_NO_PARAMETERS = dict.fromkeys(("pi", "Pi", "π"), _PI)
_NO_PARAMETERS |= dict.fromkeys((*SHORT_NAMES, "sn", "cn", "dn", "wp"), _FUNCTION)


@dataclass(frozen=True)
class LinearForm:
    """The coefficients are in the order of `TypedEquation`. Offsets are in `text.parsed`."""

    form: Form
    unknowns: list[str]
    words: Vocabulary  # with the independent variable as its one coordinate
    coefficients: list[Node]
    others: list[Node]  # the parts that have dropped out, but must have a value all the same
    text: Spelling
    is_worked_out: bool  # whether the coefficients were differentiated or solved for


def highest_order(system: TypedSystem) -> int:
    """That of a derivative, or more if the equations differentiate one with an expression."""
    orders = {
        derivative_name(v, n): n for own in system.orders for v in own for n in range(own[v] + 1)
    }

    def order(node: Node, operands: list[int]) -> int:
        if isinstance(node, Name):
            return orders.get(node.text, 0)
        if isinstance(node, Call) and node.function == OPERATOR:
            return operator_order(node)
        return max(operands, default=0) + (isinstance(node, Call) and node.function == DERIVATIVE)

    return fold(system.formula.tree, order)


def linear_form(system: TypedSystem) -> LinearForm:
    """The equations in one of the three forms. Any other is refused with its cause."""
    independent.refuse_joined_derivatives(system)
    _check_count(system)
    system = replace(system, formula=_with_exponentials(system))
    time = _independent(system)
    if not system.formula.holds(time, system.unknowns):
        independent.refuse_products_with_time(system, time)
    if not system.time:  # only now can the x of k²(x) be known for an argument
        system = typed_system(replace(system.request, time=time))
        system = replace(system, formula=_with_exponentials(system))
    with system.text.placing():
        return _collected(system, time)


def _check_count(system: TypedSystem) -> None:
    unknowns, count = system.unknowns, len(system.orders)
    if not all(system.orders):
        which = "the equation" if count == 1 else f"equation {system.leaders.index(None) + 1}"
        raise InputError(f"{which} holds no derivative: an equation reads like y'' = x y")
    if len(unknowns) > count:
        raise InputError(f"the equation for {unknowns[-1]} is missing: give {_FORMS}")
    if count > 2 or len(unknowns) < count or (count == 2 and highest_order(system) > 1):
        raise InputError(
            f"these {count} equations are not one problem: give {_FORMS}. Several equations of "
            "order two are given as separate arguments, or on separate lines of a file"
        )
    if clash := next((v for v in system.request.constants if v in unknowns), None):
        raise InputError(f"--parameters: {clash} has an equation, so it is a variable")


def _with_exponentials(system: TypedSystem) -> Formula:
    taken = (*system.request.constants, *system.unknowns, system.time)
    loose = re.search(r"(?<![^\W\d])e\^([-−]?[0-9.]+ ?[txz])(?!\w)", system.text.parsed)
    if loose and "e" not in taken:
        raise Fault(
            "ambiguous: where does the exponent of e end? If e is a parameter, add --parameters e",
            loose.start(),
            either(loose.span(), f"exp({loose[1]})"),
        )
    return with_exponentials(system.formula, taken)


def _independent(system: TypedSystem) -> str:
    """As for other equations. But the θ of cot θ can be nothing else."""
    request, unknowns = system.request, system.unknowns
    if system.has_prime and not system.time:
        calls = (
            n for n in system.formula.nodes if isinstance(n, Call) and n.function != DERIVATIVE
        )
        held = {name.word for name in names_in(*calls)} - {*unknowns, *request.constants, "I", "i"}
        usual = held & {*USUAL_TIMES, *ANGLES}
        has_likely = any(system.formula.holds(v, unknowns) for v in {*"txz"} - {*unknowns} - usual)
        if len(usual) == 1 and not has_likely:
            return usual.pop()
        if held and not usual and not has_likely and len(held) < 4:
            raise OtherRequest(
                f"ambiguous: is {' or '.join(sorted(held))} the independent variable? Say so with "
                "--independent. A function of constants must be given a name of its own",
                *(replace(request, time=name) for name in sorted(held)),
            )
    time = independent.chosen(system)
    taken = (*unknowns, *request.constants)
    if system.time and time in taken:
        role = "an unknown" if time in unknowns else "named by --parameters"
        raise InputError(f"derivatives are taken with respect to {time}, which is {role} too")
    if time in ("I", "i"):
        raise InputError(f"{time} is the imaginary unit: give the variable another name")
    spare = (f"x{j}" for j in range(len(system.formula.keys) + len(taken)))
    free = (name for name in (*"xzs", *spare) if name not in (*taken, *system.formula.keys))
    return next(free) if time in taken else time


def _collected(system: TypedSystem, time: str) -> LinearForm:
    unknowns, formula = system.unknowns, system.formula
    refuse_unknown_functions(
        (f for f in system.functions if bare(f) in formula.keys), unknowns, time
    )
    has_functions = not system.functions.isdisjoint(unknowns)
    factors = {name.word for name in formula.distinct if not _LIKE_A_FUNCTION.match(name.word)}
    arguments.refuse_others(system.text, unknowns, time, has_functions, factors - {*unknowns})
    highest = max(n for own in system.orders for n in own.values())
    jets = {derivative_name(v, n): (v, n) for v in unknowns for n in range(highest + 1)}
    reasons = without_equation(system, unknowns, time) | _NO_PARAMETERS
    if len(unknowns) == 1:  # q1 and p1 are coefficients here, and no part of a phase space
        reasons = {
            name: why for name, why in reasons.items() if name[0] not in "pq" or name == "pi"
        }
    meanings = vocabulary(formula, (*jets, time), system.request.constants, reasons)
    words, collector = Vocabulary((time,), meanings.parameters), Collector(jets, time)
    equations = [collector.terms(fold(tree, partial(_plain, meanings))) for tree in formula.trees]
    trees = [c for terms in equations for c in terms.values()]
    values = CoefficientEvaluator(trees, words).values
    zeros = {id(c): c for c, value in zip(trees, values, strict=True) if value.numerator.is_zero()}
    equations = [
        _whole({term: c for term, c in terms.items() if id(c) not in zeros}) for terms in equations
    ]
    if len(equations) == 2:
        form, coefficients = Form.SYSTEM, _system(equations, unknowns, words)
    else:
        form, coefficients = _single(equations[0], unknowns[0])
    is_worked_out = bool(collector.differentiated) or any(len(own) > 1 for own in system.orders)
    others = [*zeros.values(), *collector.differentiated]
    return LinearForm(form, unknowns, words, coefficients, others, system.text, is_worked_out)


def _plain(words: Vocabulary, node: Node, operands: list[Node]) -> Node:
    """Each name has one meaning, no exponent of a variable holds one, and sec is 1/cos."""
    match node:
        case Name():
            parts = [Name(part, node.at) for part in words.meaning(node)]
            return parts[0] if len(parts) == 1 else product(*parts)
        case Sum([(1, _)]):
            return operands[0]
        case Call(function, _, at) if function in RECIPROCALS:
            return reciprocal(Call(RECIPROCALS[function], operands[0], at), at)
        case Product(factors):
            pairs = zip(factors, operands, strict=True)
            return product(*(f if e > 0 else reciprocal(f, at) for (e, _, at), f in pairs))
        case Power(typed, _, at):
            base, exponent = operands
            front: Node = ONE
            if isinstance(typed, Name) and isinstance(base, Product):  # xy² is x·y²
                front, base = Product(base.factors[:-1]), base.factors[-1][1]
            moves = any(name.text in words.coordinates for name in names_in(exponent))
            if moves and any(name.text in words.coordinates for name in names_in(base)):
                return product(front, Call("exp", product(exponent, Call("log", base, at)), at))
            if isinstance(typed, Call) and isinstance(base, Product):  # sec² is 1/cos²
                return reciprocal(rebuilt(node, [base.factors[0][1], exponent]), at)
            raised = rebuilt(node, [base, exponent])
            return raised if front is ONE else product(front, raised)
    return rebuilt(node, operands)


def _term(unknown: str, order: int, exponent: int = 1) -> Term:
    return frozenset([((unknown, order), exponent)])


def _whole(terms: Terms) -> Terms:
    """The equation times the unknowns that it divides by."""
    if not terms:
        raise InputError("all terms of the equation cancel")
    below = {
        jet: -e for e, jet in sorted(((e, j) for t in terms for j, e in t), reverse=True) if e < 0
    }
    return {joined(term, frozenset(below.items())): c for term, c in terms.items()}


def _coefficients(terms: Terms, allowed: Sequence[Term]) -> list[Node]:
    """Those of the allowed terms. Any other term is refused."""
    others = sorted(terms.keys() - set(allowed), key=sorted)
    for term in others:
        if sum(e for _, e in term) > 1:
            powers = (v + "'" * n + f"^{e}" * (e > 1) for (v, n), e in sorted(term))
            raise Nonlinear(f"it has a term in {' '.join(powers)}")
    if order := max((n for term in others for (_, n), _ in term), default=0):
        raise InputError(f"the equation is of order {order}: the method takes {_FORMS}")
    if others:
        raise InputError(
            "the equation is not homogeneous: a term holds no unknown. Leave that term out: its "
            "solutions follow from those of the homogeneous equation by variation of constants"
        )
    return [terms.get(term, ZERO) for term in allowed]


def _single(terms: Terms, y: str) -> tuple[Form, list[Node]]:
    order = max((n for term in terms for (_, n), _ in term), default=0)
    if order > 1:
        return Form.SCALAR, _coefficients(terms, [_term(y, n) for n in (2, 1, 0)])
    if order == 0:
        raise InputError(f"the derivatives of {y} cancel: give {_FORMS}")
    lead, *rest = _coefficients(terms, [_term(y, 1), frozenset(), _term(y, 0), _term(y, 0, 2)])
    if rest[-1] is ZERO:
        raise InputError(
            "the equation is linear and of order one, so two integrations solve it: the method "
            f"takes {_FORMS}. Give a system as two arguments, or on one line with ';' between"
        )
    return Form.RICCATI, [_solved(c, lead) for c in rest]


def _solved(coefficient: Node, lead: Node) -> Node:
    """A zero is divided too, so that a u' = 0 shows that a ≠ 0."""
    return negative(product(Number("0") if coefficient is ZERO else coefficient, reciprocal(lead)))


def _system(equations: Sequence[Terms], unknowns: Sequence[str], words: Vocabulary) -> list[Node]:
    """By Cramer's rule, if an equation holds both derivatives."""
    allowed = [_term(v, n) for n in (1, 0) for v in unknowns]
    (a, b, *first), (c, d, *second) = (_coefficients(terms, allowed) for terms in equations)
    determinant = _minor(a, b, c, d)
    if CoefficientEvaluator([determinant], words).values[0].numerator.is_zero():
        raise InputError(f"the equations cannot be solved for the derivatives: give {_FORMS}")
    if b is ZERO and c is ZERO:
        return [_solved(f, a) for f in first] + [_solved(s, d) for s in second]
    pairs = list(zip(first, second, strict=True))
    minors = [_minor(f, b, s, d) for f, s in pairs] + [_minor(a, f, c, s) for f, s in pairs]
    return [_solved(minor, determinant) for minor in minors]


def _minor(a: Node, b: Node, c: Node, d: Node) -> Node:
    return total([(1, product(a, d)), (-1, product(b, c))])
