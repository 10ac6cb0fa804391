"""Numbers as programs print them: 1.5e-3, Fortran's 1.5d-3 and 1.5_dp, Mathematica's 1.5*^-3."""

import re

from flint import fmpq, fmpz

from darboux.tasks.language import limits
from darboux.tasks.language.faults import Edit, Fault, either
from darboux.tasks.language.syntax import Number

_DECIMAL = r"(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)"
_PRECISION = r"(?:``?[0-9.]*+)"
_KIND = r"(?:_(?:[A-Za-z]\w*+|(?:4|8|16)(?!\w)))"
NUMERAL = rf"{_DECIMAL}{_PRECISION}?(?:(?:[eEdD]|\*\^)[+-]?[0-9]++|[qQ][+-]?0+(?!\w))?{_KIND}?"
_PARTS = re.compile(rf"({_DECIMAL}){_PRECISION}?(?:([eEdDqQ]|\*\^)([+-]?[0-9]+))?{_KIND}?")
_REPEATING = re.compile(r"\([0-9]+\)")
_JULIA_SINGLE = re.compile(r"f0(?=\s*\*(?!\*))")
_PYTHON_UNIT = re.compile(r"j(?=\s*\*(?!\*))")


def numeral(text: str, start: int, stop: int, is_code: bool) -> tuple[str, int]:
    """The digits for a `Number` from a match of NUMERAL, and the offset at which the number ends.

    It ends early in (2d+1), which is 2·d + 1. `is_code` says that the formula writes its powers
    with **, as Fortran does, so that 1.5d2 is not 1.5 times a parameter d2.
    """
    word = text[start:stop]
    if "." in word and _REPEATING.match(text, stop):
        raise Fault("ambiguous: a repeating decimal or a product? Write a fraction", start)
    if is_code and _PYTHON_UNIT.match(text, stop):
        raise Fault(
            f"ambiguous: is {word}j imaginary, or a product with the parameter j?",
            start,
            either((stop, stop + 1), "*I", "*j"),
        )
    if word.isdigit():
        return word, stop
    if "." in word and _JULIA_SINGLE.match(text, stop):
        raise Fault(
            f"ambiguous: is {word}f0 Julia's number, or a product with the parameter f0?",
            start,
            [[Edit(stop, stop + 2, "")], [Edit(stop, stop, "*")]],
        )
    parts = _PARTS.fullmatch(word)
    assert parts
    mantissa, letter, exponent = parts.groups("")
    if letter == "*^":
        return f"{mantissa}^{exponent}", stop
    digits = mantissa + letter + exponent
    if letter in ("q", "Q") and "." not in mantissa:
        return mantissa, start + len(mantissa)
    if letter in ("d", "D") and not _is_surely_exponent(mantissa, exponent):
        may_be_sum = mantissa.isdigit() and exponent[0] in "+-"
        if may_be_sum and not is_code:
            return mantissa, start + len(mantissa)
        if may_be_sum or not is_code:
            raise _number_or_product(Number(digits, start))
    return digits, stop


def _is_surely_exponent(mantissa: str, exponent: str) -> bool:
    """Nobody writes the products 1·d, 2.·d or 2·d + 03."""
    return mantissa == "1" or mantissa.endswith(".") or exponent.lstrip("+-").startswith("0")


def _split(number: Number) -> tuple[str, str, str]:
    mantissa, *rest = re.split(r"([eEdDqQ^])", number.digits)
    letter, exponent = rest or ("", "")
    return mantissa, letter, exponent


def _number_or_product(number: Number) -> Fault:
    mantissa, letter, exponent = _split(number)
    power, product = f"{mantissa}*10^({exponent})", f"{mantissa}*{letter}{exponent}"
    fixes = []
    if number.at is not None:
        fixes = either((number.at, number.at + len(number.digits)), f"({power})", product)
    return Fault(
        f"ambiguous: is {number.digits} a number, or a product with the parameter "
        f"{letter}{exponent if exponent.isdigit() else ''}? Write {power} or {product}",
        number.at,
        fixes,
    )


def decimal(number: Number, parameter_letters: str = "") -> fmpq:
    """The exact fraction that a number spells.

    `parameter_letters` are those of d, e and q that name parameters of the formula, with or
    without digits. Beside a parameter e1, the word 2e3 may as well be a product.
    """
    if number.digits.isdigit():
        return fmpq(fmpz(number.digits))
    mantissa, letter, exponent = _split(number)
    may_be_sum = letter in ("e", "E") and mantissa.isdigit() and exponent[0] in "+-"
    if (letter and letter.lower() in parameter_letters) or (
        may_be_sum and not _is_surely_exponent(mantissa, exponent)
    ):
        raise _number_or_product(number)
    shift = fmpz(exponent.lstrip("+") or "0")
    limits.check(abs(shift), limits.EXPONENT, "the exponent is above", number.at)
    whole, _, decimals = mantissa.partition(".")
    return fmpq(fmpz(whole + decimals)) * fmpq(10) ** int(shift - len(decimals))
