"""Small pieces of English and of notation that reports and messages share."""

import itertools
import re
import unicodedata
from collections.abc import Iterable

_INNERMOST_INTEGRAL = re.compile(r"Integral\(((?:(?!Integral\()[^,])*), (\w+)\)")


def readable(formula: str) -> str:
    """A formula as people write it. The input language reads it back, but for an integral.

    >>> readable("3/16*x*y**4 + a/b*x")
    '3/16 x y^4 + a/b*x'
    >>> readable("x**n*Integral(exp(x**2), x) + Integral(x*Integral(1/x, x), x)/x")
    'x^n ∫ exp(x^2) dx + (∫ x ∫ 1/x dx dx)/x'
    """
    # A factor keeps its sign after a divisor that is no plain number: a/b x may be read as a/(b x).
    follows_divisor = [False]  # at each depth of brackets

    def written(found: re.Match[str]) -> str:
        sign = found[0]
        if sign == "(":
            follows_divisor.append(False)
        elif sign == ")":
            del follows_divisor[max(1, len(follows_divisor) - 1) :]
        else:
            is_kept = sign != "*" or follows_divisor[-1] or found[1] is not None
            follows_divisor[-1] = sign == "/"
            return sign if is_kept else " "
        return sign

    text = re.sub(r"[() ]|\*(?=(\d)?)|/(?!\d++(?!\^))", written, formula.replace("**", "^"))
    for _ in range(text.count("Integral(")):
        text = _INNERMOST_INTEGRAL.sub(_with_integral_sign, text)
    return text


def _with_integral_sign(found: re.Match[str]) -> str:
    """It is in brackets, unless it is the last factor of its term."""
    integral = f"∫ {found[1]} d{found[2]}"
    is_last = re.match(r"$|[),]| [+-] ", found.string[found.end() :])
    return (
        integral
        if is_last and not found.string.endswith("/", 0, found.start())
        else f"({integral})"
    )


def multiset(values: Iterable[object]) -> str:
    """Sorted values, with each repeated one counted.

    >>> multiset([1, 15, 15])
    '1, 15 ×2'
    """
    runs = ((value, len(list(run))) for value, run in itertools.groupby(values))
    return ", ".join(f"{value}" if count == 1 else f"{value} ×{count}" for value, count in runs)


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """A number with its noun.

    >>> counted(1200, "stratum", "strata")
    '1,200 strata'
    """
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def length(characters: int) -> str:
    """The size of a formula that is too long to show."""
    return f"{characters / 1000:,.1f} kB" if characters >= 1000 else f"{characters} characters"


def shortened(text: str, width: int) -> str:
    """The text, cut to a width with an ellipsis."""
    return text if len(text) <= width else text[: width - 1] + "…"


def headline(title: str, label: str | None, width: int) -> str:
    """A problem's title with its formula readable and cut to a width. Its name stays whole.

    >>> headline("model 2*b: 3*x*y**2 + x**3", "model 2*b", 9)
    'model 2*b: 3 x y^2 …'
    """
    name = f"{label}: " if label else ""
    return name + shortened(readable(title.removeprefix(name)), width)


def sentence(words: str) -> str:
    """Words with a capital and a full stop."""
    return words[:1].upper() + words[1:] + "."


def is_one_line(text: str) -> bool:
    """Whether text has no control character, and nothing else that a store could not hold."""
    return not any(unicodedata.category(c) in ("Cc", "Cs", "Zl", "Zp") for c in text)
