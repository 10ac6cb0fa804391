"""Arithmetic progressions of rational numbers, and unions of them in their shortest form.

>>> up, down = Progression(Fraction(1), Fraction(2), True), Progression(Fraction(-1), Fraction(-2), True)
>>> merged([up, down])
[Progression(start=Fraction(1, 1), step=Fraction(2, 1), is_ray=False)]
"""  # noqa: E501

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

_MOST_TERMS = 2_000  # that are compared. Beyond them, two progressions are just not merged


@dataclass(frozen=True, order=True)
class Progression:
    """The numbers start + step·j for all integers j, or for j ≥ 0 if it is a ray."""

    start: Fraction
    step: Fraction
    is_ray: bool = False

    def __contains__(self, value: Fraction) -> bool:
        j = (value - self.start) / self.step
        return j.denominator == 1 and (j >= 0 or not self.is_ray)

    def __getitem__(self, j: int) -> Fraction:
        return self.start + self.step * j

    def image(self, scale: Fraction, shift: Fraction = Fraction(0)) -> "Progression":
        """The numbers scale·v + shift."""
        return Progression(self.start * scale + shift, self.step * scale, self.is_ray)

    @property
    def line(self) -> "Progression":
        """The same for all integers j, from its least member that is not negative."""
        return Progression(self.start % abs(self.step), abs(self.step))

    @property
    def canonical(self) -> "Progression":
        """Equal for equal sets."""
        return self if self.is_ray else self.line

    @property
    def mirrored(self) -> "Progression":
        """The negatives of its members."""
        return self.image(Fraction(-1)).canonical

    def meet(self, other: "Progression") -> "Progression | None":
        """The common members of two that are no rays, if there are any."""
        scale = math.lcm(*(v.denominator for p in (self, other) for v in (p.start, p.step)))
        a, b = (abs(int(p.step * scale)) for p in (self, other))
        gap, common = int((other.start - self.start) * scale), math.gcd(a, b)
        if gap % common:
            return None
        steps = gap // common * pow(a // common, -1, b // common)
        return Progression(self.start + abs(self.step) * steps, _period([self, other])).line


def _period(progressions: Sequence[Progression]) -> Fraction:
    steps = [p.step for p in progressions]
    return Fraction(
        math.lcm(*(s.numerator for s in steps)), math.gcd(*(s.denominator for s in steps))
    )


def covers(union: Sequence[Progression], part: Progression) -> bool:
    """True proves that the union holds all of `part`. Beyond the rays' starts, all repeats."""
    distances = (abs(p.start - part.start) for p in union if p.is_ray)
    count = math.ceil((max(distances, default=0) + _period([*union, part])) / abs(part.step))
    terms = (part[j] for j in range(0 if part.is_ray else -count, count + 1))
    return count <= _MOST_TERMS and all(any(v in p for p in union) for v in terms)


def merged(progressions: Iterable[Progression]) -> list[Progression]:
    """Progressions with the same union, each as large as that allows, and none in the others."""
    given, found = sorted({p.canonical for p in progressions}), set()
    for p in given:
        while larger := next((q for q in _larger(p) if covers(given, q)), None):
            p = larger.canonical
        found.add(p)
    for p in sorted(found, key=lambda p: (not p.is_ray, -abs(p.step), p.start)):
        if covers(sorted(found - {p}), p):
            found.remove(p)
    return sorted(found, key=lambda p: (-abs(p.step), abs(p.start), -p.step))


def _larger(p: Progression) -> Iterator[Progression]:
    if p.is_ray:
        yield p.line
        yield Progression(p[-1], p.step, is_ray=True)
    for parts in (2, 3, 5):
        yield Progression(p.start, p.step / parts, p.is_ray)
