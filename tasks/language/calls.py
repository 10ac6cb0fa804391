"""Arithmetic that programs print as calls: Rational[1, 3], Power[x, 2], S(1), cmplx(0, 1)."""

from collections.abc import Callable

from darboux.tasks.language.faults import Fault
from darboux.tasks.language.syntax import Call, Name, Node, Number, Power, Product, Sum

_Build = Callable[[list[Node], int], Node]  # from the arguments and the offset of the call


def _sum(terms: list[Node], at: int) -> Node:
    return Sum([(1, term) for term in terms])


def _difference(terms: list[Node], at: int) -> Node:
    return Sum([*((1, term) for term in terms[:-1]), (-1, terms[-1])])


def _product(factors: list[Node], at: int) -> Node:
    return Product([(1, factor, at) for factor in factors])


def _quotient(parts: list[Node], at: int) -> Node:
    return Product([(1, parts[0], at), *((-1, below, at) for below in parts[1:])])


def _power(parts: list[Node], at: int) -> Node:
    return Power(parts[0], parts[1], at)


def _complex(parts: list[Node], at: int) -> Node:
    # The unit is a root of -1, since the name I may be a variable of a system.
    unit = Power(Sum([(-1, Number("1"))]), Product([(-1, Number("2"), at)]), at)
    return _sum([parts[0], _product([parts[1], unit], at)], at)


# Each function with the numbers of arguments that it takes; none are listed if it takes any.
_ARITHMETIC: dict[str, tuple[_Build, tuple[int, ...]]] = {
    **dict.fromkeys(("Plus", "Add"), (_sum, ())),
    **dict.fromkeys(("Times", "Mul"), (_product, ())),
    **dict.fromkeys(("Power", "Pow", "pow"), (_power, (2,))),
    **dict.fromkeys(("Rational", "Fraction"), (_quotient, (1, 2))),
    **dict.fromkeys(("Complex", "complex", "cmplx", "dcmplx", "CMPLX", "DCMPLX"), (_complex, (2,))),
    **dict.fromkeys(("S", "Integer", "dble", "DBLE"), (_sum, (1,))),
    "Divide": (_quotient, (2,)),
    "Subtract": (_difference, (2,)),
    "Minus": (_difference, (1,)),
}
CALLS = (*_ARITHMETIC, "Subscript")


def call(function: str, arguments: list[Node], start: int, stop: int) -> Node:
    """The tree for a call that stands in the text from `start` to `stop`."""
    if function == "Subscript":
        return _subscript(arguments, start, stop)
    build, counts = _ARITHMETIC.get(function, (None, (1,)))
    if counts and len(arguments) not in counts:
        wanted = "one argument" if counts[-1] == 1 else "two arguments"
        raise Fault(f"{function} takes {wanted}, not {len(arguments)}", start)
    if build is None:
        return Call(function, arguments[0], start)
    # Each argument is a whole, as if in brackets: Power[xy, 2] is not x·y².
    return Sum([(1, build([Sum([(1, node)], start) for node in arguments], start))], start)


def _subscript(arguments: list[Node], start: int, stop: int) -> Name:
    """Subscript[a, 1, 2] is the name a_1_2."""
    words = [
        node.text if isinstance(node, Name) else node.digits if isinstance(node, Number) else ""
        for node in arguments
    ]
    if len(words) < 2 or not isinstance(arguments[0], Name) or not all(map(str.isalnum, words)):
        raise Fault("Subscript takes a name and its indices, as in Subscript[a, 1]", start)
    return Name("_".join(words), start, stop=stop)
