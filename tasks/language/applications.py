"""What a function applies to: sin^2 2x is sin(2x)^2, and (x y')' is the derivative of x y'.

The words of a text are rearranged into calls, which is all that the grammar knows.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TypeAlias

from darboux.tasks.language import limits
from darboux.tasks.language.faults import Edit, Fault
from darboux.tasks.language.names import ANGLES, DERIVATIVE, PRIME, USUAL_TIMES

Word: TypeAlias = tuple[str, str, int, int]  # its kind, its value, and its extent
_HIGHEST_ORDER = 9
_TAKES_A_BRACKET = ("RAISE", "SQRT", "TEX_SQRT", "CALL", "FUNCTION")


def with_calls(words: Sequence[Word]) -> Iterator[Word]:
    """The words with a call for each one of the kind FUNCTION."""
    text = _Words(words)
    for j, (kind, name, _, _) in enumerate(words):
        if kind == "FUNCTION":
            (text.take_prime if name == PRIME else text.take_function)(j)
    for j, word in enumerate(words):
        yield from text.before[j]
        if j not in text.moved:
            yield word
        yield from text.after[j]


class _Words:
    def __init__(self, words: Sequence[Word]) -> None:
        self.words = words
        self.before: dict[int, list[Word]] = defaultdict(list)
        self.after: dict[int, list[Word]] = defaultdict(list)
        self.moved: set[int] = set()
        self.partners: dict[int, int] = {}  # of the brackets
        opened = []
        for j, (kind, _, _, _) in enumerate(words):
            if kind.startswith("OPEN"):
                opened.append(j)
            elif kind.startswith("CLOSE") and opened:
                self.partners |= {j: opened[-1], opened.pop(): j}

    def _kind(self, j: int) -> str:
        return self.words[j][0] if 0 <= j < len(self.words) else ""

    def _end(self, j: int) -> int:
        """The last word of the bracket that opens here, or else this one."""
        return max(j, self.partners.get(j, j))

    def _call(self, name: str, first: int, last: int) -> None:
        start, stop = self.words[first][2], self.words[last][3]
        self.before[first][:0] = [("CALL", name, start, start), ("OPEN", "(", start, start)]
        self.after[last].append(("CLOSE", ")", stop, stop))

    def take_prime(self, j: int) -> None:
        last = j - 1
        while last in self.moved:
            last -= 1
        limits.check(
            j - last, _HIGHEST_ORDER, "the order of a derivative is above", self.words[j][2]
        )
        first = self.partners.get(last)
        if first is None or self._kind(first - 1) in _TAKES_A_BRACKET or first - 1 in self.moved:
            message = "ambiguous: put brackets round all that this prime applies to"
            raise Fault(message, self.words[j][2])
        self.moved.add(j)
        self._call(DERIVATIVE, first, last)

    def take_function(self, j: int) -> None:
        _, name, at, _ = self.words[j]
        first = j + 1
        if self._kind(first) == "SUPERSCRIPT":
            first += 1
        elif self._kind(first) == "RAISE":
            first = self._end(first + 1 + (self._kind(first + 1) == "MINUS")) + 1
        power, last = self.words[j + 1 : first], self._argument_end(j, first)
        exponent = "".join(value for _, value, _, _ in power).strip("^*{}()")
        if exponent in ("-1", "−1"):
            raise Fault(f"ambiguous: is this 1/{name}, or the inverse function? Write 1/{name}", at)
        self.moved.update(range(j, first))
        stop = self.words[last][3]
        self.before[j].append(("CALL", name, at, at))
        self.before[j].append(("OPEN", "(", at, at))
        closing: list[Word] = [("CLOSE", ")", stop, stop)]
        if power and name == DERIVATIVE:  # its order
            self.before[j] *= int(exponent)
            closing *= int(exponent)
        elif power:
            self.before[j].insert(0, ("OPEN_BRACE", "{", at, at + 1))
            closing += [*power, ("CLOSE_BRACE", "}", stop, stop)]
        self.after[last][:0] = closing

    def _argument_end(self, j: int, first: int) -> int:
        """With no brackets, the argument ends with the variable: cos 2 ω t y is cos(2 ω t) y."""
        _, name, at, _ = self.words[j]
        if self._kind(first).startswith("OPEN") and first in self.partners:
            return self.partners[first]
        if self._kind(first) == "FRAC" and self._kind(below := self._end(first + 1) + 1):
            return self._end(below)
        stop = start = first + (self._kind(first) == "NUMBER")
        while self._kind(stop) == "NAME":
            stop += 1
        if stop == start:
            raise Fault(f"put brackets round the argument of {name}", at)
        variables = (k for k in range(start, stop) if self.words[k][1] in (*USUAL_TIMES, *ANGLES))
        last = next(variables, start)
        sign, is_number = self._kind(last + 1), self._kind(last + 2) == "NUMBER"
        if sign in ("RAISE", "SUPERSCRIPT") or (sign == "OVER" and is_number):
            far = self._end(min(last + 1 + (sign != "SUPERSCRIPT"), len(self.words) - 1))
            opening = Edit(self.words[first][2], self.words[first][2], "(")
            ends = (self.words[k][3] for k in (far, last))
            fixes = [[opening, Edit(end, end, ")")] for end in ends]
            raise Fault(f"ambiguous: where does the argument of {name} end?", at, fixes)
        return last
