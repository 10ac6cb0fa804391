"""Witnesses at the Darboux points of extreme parts, and along the rays of a cone."""

import contextlib
import functools
import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from flint import fmpq

from darboux.tasks.algebra.polynomials import Poly, fraction, pseudo_division, without_content
from darboux.tasks.checker import certificate as c
from darboux.tasks.checker import eigenvalues, normal_form, table
from darboux.tasks.checker.arithmetic import SPARE, Function, Refuted, degree_in, split
from darboux.tasks.checker.elementary import Substitution
from darboux.tasks.checker.parts import potential_and_field, scaled
from darboux.tasks.checker.series import Y_SQUARED, Y, at_point
from darboux.tasks.checker.work import Work
from darboux.tasks.core.data import changed
from darboux.tasks.galois.variational.linear import algebraic_solution, frame
from darboux.tasks.proofs.spelling import written
from darboux.tasks.proofs.tree import FAILURES, Attempt, Unsettled

_MOST_SPECTRA = 40  # beyond these, the least eigenvalue is fixed first
_OF_CENTRAL = ((1, 0), (0, 1), (1, 1), (1, -1), (1, 2), (2, 1), (1, -2))  # any direction will do
_HIGHEST_SOLUTION = 8  # a point is not used if its linear solution has a higher degree


@dataclass(frozen=True)
class UsablePoint:
    """A point or a ray with a rational eigenvalue. Its witness lacks the order and the frame."""

    k: fmpq
    eigenvalue: fmpq
    witness: c.Brackets
    unknowns: dict[str, str]

    @property
    def cost(self) -> int | None:
        """How many orders it is dearer than the cheapest. None if it has no normal form."""
        found = algebraic_solution(fraction(self.k), fraction(self.eigenvalue))
        if found is None or found.f.degree() > _HIGHEST_SOLUTION:
            return None
        return int(found.f.degree()) + len(self.unknowns)

    def attempt(self, order: int) -> Attempt:
        found = frame(fraction(self.k), fraction(self.eigenvalue))
        f, f2, p, p2 = (list(map(str, g.coeffs())) for g in (*found.position, *found.momentum))
        exponents = str(found.solution.alpha), str(found.solution.beta)
        witness = changed(self.witness, order=order, exponents=exponents, frame=(f, f2, p, p2))
        return Attempt(witness, self.unknowns)


def _blank(**place: object) -> c.Brackets:
    return changed(c.Brackets(2, ("0", "0"), ([], [], [], [])), **place)


def _common(work: Work, p: Poly, q: Poly, name: str) -> Poly:
    """The greatest common divisor in one variable, for the general member of a prime."""
    while q := work.scope(q).above:
        q = without_content(q, name)
        p, q = q, pseudo_division(p, q, name)[1]
    return p


def rational_roots(f: Function) -> list[fmpq]:
    """The numbers that are roots for all members, each as often as it is one."""
    others = sorted(f.names - {SPARE})
    common = functools.reduce(Poly.gcd, split(f.above, others).values())
    lines = ((p, n) for p, n in common.factor()[1] if p.total_degree() == 1)
    values = ((f.scope(p) / p.derivative(SPARE) - f.scope.generator(SPARE), n) for p, n in lines)
    return sorted(-(value.rational or fmpq(0)) for value, n in values for _ in range(n))


def without_constant(place: Unsettled, part: c.Extreme) -> c.Extreme:
    """Of the degree 0, it is made to vanish on a line x = ±iy, and so has an end that fails."""
    found = scaled(work := place.work(), part)
    if found.degree or (len(work.q) > 2 and not found.limit.is_constant):
        return part
    with contextlib.suppress(Refuted):
        line = dict(zip(work.q, (work.scope.one, work.scope.i), strict=False))
        return changed(part, constant=written(Substitution(work.scope, line)(found.limit)))
    return part


class PartInPlane:
    """One extreme part of the general member of a place."""

    def __init__(self, place: Unsettled, part: c.Extreme) -> None:
        self.place, self.part, self.work = place, without_constant(place, part), place.work()
        found, scope = scaled(self.work, self.part), self.work.scope
        self.k, (x, y) = found.degree, self.work.q
        slope = eigenvalues.turned(self.work, found.limit) / found.limit
        self.t, self.s = scope(slope.above), scope(slope.below)
        for line in (scope.generator(x) + scope.generator(y) * i for i in (scope.i, -scope.i)):
            while slope and not any(scope(f.above % line.above) for f in (self.t, self.s)):
                self.t, self.s = (scope(f.above // line.above) for f in (self.t, self.s))
        if slope and not self._is_usable():
            self._cancel()

    @property
    def size(self) -> int:
        """The degree of T and S."""
        return sum(next(iter(split(self.s.above, self.work.q))))

    def _is_usable(self) -> bool:
        with contextlib.suppress(Refuted):
            eigenvalues.ends_of(self.work, self.t, self.s)
            return bool(eigenvalues.characteristic_of(self.work, self.k, self.t, self.s, self.size))
        return False

    def _cancel(self) -> None:
        """T and S may have a common factor on this locus only."""
        scope, (x, y) = self.work.scope, self.work.q
        flat = [f.above.subs({x: 1}) for f in (self.t, self.s)]
        common = _common(self.work, flat[0], flat[1], y)
        size = degree_in(common, y)
        lead, turn = scope(split(common, [y])[size,]), {y: scope.generator(y) / scope.generator(x)}
        t, s = (
            scope(pseudo_division(p, common, y)[0]) / lead ** (degree_in(p, y) - size + 1)
            for p in flat
        )
        slope = Substitution(scope, turn)(t / s)
        self.t, self.s = scope(slope.above), scope(slope.below)

    def _stiffness(self, value: fmpq) -> Function:
        return eigenvalues.turned(self.work, self.t) - self.s * (value - self.k)

    @functools.cached_property
    def points(self) -> list[UsablePoint]:
        """Those whose eigenvalue is one rational number, the simplest first."""
        if not self.t:
            return [self._usable(self.k, [str(u), str(v)], {}) for u, v in _OF_CENTRAL]
        work, (x, y), scope, found = self.work, self.work.q, self.work.scope, []
        unknown = scope.generator(SPARE) - self.k
        general = (eigenvalues.turned(work, self.t) - self.s * unknown).above
        for factor, _ in self.t.above.factor()[1]:
            if factor == scope.generator(x).above:
                for value in rational_roots(scope(general.subs({x: 0, y: 1}))):
                    found.append(self._usable(value, ["0", "1"], {}))
            elif degree_in(line := scope(factor.subs({x: 1})).above, y) > 0:
                roots = scope(scope.resultant(line, general.subs({x: 1}), y))
                for value in dict.fromkeys(rational_roots(roots) if roots else ()):
                    own = _common(work, line, self._stiffness(value).above.subs({x: 1}), y)
                    found += (self._on(value, f) for f, _ in own.factor()[1] if degree_in(f, y) > 0)
        return sorted(found, key=lambda point: len(str((point.witness.point, point.unknowns))))

    def _on(self, value: fmpq, slopes: Poly) -> UsablePoint:
        """With the leading coefficient as the first coordinate, the second has a monic equation."""
        scope, y = self.work.scope, self.work.q[1]
        row = scope(slopes).coefficients(y)
        size = max(row)
        if size == 1:
            return self._usable(value, [written(row[1]), written(-row.get(0, scope.zero))], {})
        t = next(self.place.unused("t"))
        terms = (f"({written(c * row[size] ** (size - 1 - n))})*{t}**{n}" for n, c in row.items())
        work = self.place.work(Attempt(c.Inside(), {t: " + ".join(terms)}))
        work.forget_facts()
        return self._usable(
            value, [written(row[size]), t], {t: written(work.scope(work.facts[-1]))}
        )

    def _usable(self, value: fmpq, point: list[str], unknowns: dict[str, str]) -> UsablePoint:
        return UsablePoint(self.k, value, _blank(part=self.part, point=point), unknowns)

    def by_table(self) -> Iterator[Attempt]:
        """One eigenvalue that the table lacks, or else all of them together."""
        with contextlib.suppress(*FAILURES):
            for point in self.points:
                if not table.is_allowed(self.k, point.eigenvalue):
                    witness = c.AtPoint(self.part, point.witness.point, str(point.eigenvalue))
                    yield Attempt(witness, point.unknowns)
        if self.t:
            yield Attempt(c.AllPoints(self.part, (written(self.t), written(self.s))))

    def by_its_own_terms(self, orders: range) -> Iterator[Attempt]:
        """A part that holds parameters is narrowed first, without the other terms of V."""
        if any(f.depends_on(self.work.parameters) for f in (self.t, self.s)):
            alone = [replace(p, witness=changed(p.witness, is_alone=True)) for p in self.points]
            yield from by_normal_forms(self.place, [p for p in alone if not p.unknowns], orders)

    def by_relation(self) -> Iterator[Attempt]:
        """The spectra that go on from the constant eigenvalues, or else their next values."""
        work, k = self.work, self.k
        k0, kinf = eigenvalues.ends_of(work, self.t, self.s)
        if not (self.t and k0 * kinf):
            return
        roots = eigenvalues.characteristic_of(work, k, self.t, self.s, self.size)
        known = rational_roots(roots)
        count = degree_in(roots.above, SPARE) - len(known)
        if k in known or not count:
            return
        wanted = (1 / k0 - 1 / kinf) / 2
        wanted -= sum(1 / (value - k) for value in known)
        least = list(table.spectra(k, count, wanted, lambda start: len(start) == 1, []))
        options = [least]

        def never_stops(_: list[fmpq]) -> bool:
            work.scope.spend(1000)
            return False

        if count <= 4:
            whole = table.spectra(k, count, wanted, never_stops, [])
            with contextlib.suppress(*FAILURES):
                if len(few := list(itertools.islice(whole, _MOST_SPECTRA + 1))) <= _MOST_SPECTRA:
                    options.insert(0, few)
        torque = written(self.t), written(self.s)
        for choices in options:
            needed = (a for a in choices if not any(Counter(b) < Counter(a) for b in choices))
            texts = [list(map(str, choice)) for choice in needed]
            yield Attempt(c.AllPoints(self.part, torque, list(map(str, known)), texts))


def centred(place: Unsettled, point: UsablePoint) -> UsablePoint:
    """A polynomial is translated to lose its terms ε and ε·y. Each order then reaches further."""
    work, part = place.work(Attempt(c.Inside(), point.unknowns)), point.witness.part
    v, _ = potential_and_field(work)
    scope = work.scope
    if (
        not (part and part.is_highest)
        or point.witness.is_alone
        or scope.held(v)
        or scope(v.below).depends_on(work.q)
    ):
        return point
    local, d = (
        at_point(work, part, point.witness.point, 5),
        list(map(work.read, point.witness.point)),
    )
    steps = int(-1 / local.side) if (1 / local.side).q == 1 else 0
    along, across = (local.series.get((n, 0, steps, 0), scope.zero) * bool(steps) for n in (0, 1))
    along, across = -along / point.k, -across / point.eigenvalue if point.eigenvalue else scope.zero
    centre = [along * d[0] - across * d[1], along * d[1] + across * d[0]]
    constant = Substitution(scope, dict(zip(work.q, centre, strict=True)))(v)
    moved = c.Extreme(True, list(map(written, centre)) if any(centre) else [], written(constant))
    return replace(point, witness=changed(point.witness, part=moved))


def on_the_axis(place: Unsettled) -> UsablePoint:
    """The families of a sweep have a Darboux point there."""
    work, witness = place.work(), _blank(part=c.Extreme(True), point=["1", "0"], is_alone=True)
    local = normal_form.local_series(work, witness)
    eigenvalue = (local.series.get(Y_SQUARED, work.scope.zero) * 2).rational
    if eigenvalue is None or Y in local.series:
        raise Refuted("it has no Darboux point on the axis")
    return UsablePoint(local.k, eigenvalue, witness, {})


def rays(place: Unsettled) -> Iterator[UsablePoint]:
    """In polar coordinates, those at the angles 0 and π."""
    names = place.tree.problem.variables
    for (radius, angle), value in itertools.product((names, names[::-1]), ("0", "pi")):
        with contextlib.suppress(*FAILURES):
            work, witness = place.work(), _blank(ray=c.Ray(radius, angle, value))
            local = normal_form.local_series(work, witness)
            eigenvalue = (local.series.get(Y_SQUARED, work.scope.zero) * 2).rational
            if local.k and eigenvalue is not None and Y not in local.series:
                yield UsablePoint(local.k, eigenvalue, witness, {})


def by_normal_forms(
    place: Unsettled, points: Sequence[UsablePoint], orders: range
) -> Iterator[Attempt]:
    """The points take turns, so that the cheapest computation that is left comes next."""
    seen, trials = Counter[tuple[object, ...]](), []
    for point in points:
        seen[key := (point.k, point.eigenvalue)] += 1
        if (cost := point.cost) is not None and (seen[key] <= 2 or point.eigenvalue == point.k):
            trials += [
                (order + cost, order, point) for order in orders if order + cost <= max(orders) + 3
            ]
    moved = functools.cache(
        lambda j: centred(place, points[j]) if points[j].witness.part else points[j]
    )
    for _, order, point in sorted(trials, key=lambda trial: trial[0]):
        with contextlib.suppress(*FAILURES):
            yield moved(points.index(point)).attempt(order)


def in_space(
    place: Unsettled, part: c.Extreme, point: list[str], unknowns: dict[str, str]
) -> Iterator[Attempt]:
    """Each eigenvalue at a point that is known to fail."""
    work, part = place.work(Attempt(c.Inside(), unknowns)), without_constant(place, part)
    scope, matrix = work.scope, eigenvalues.hessian_at(work, scaled(work, part), point)
    rest = eigenvalues.determinant(scope, eigenvalues.shifted(matrix, scope.generator(SPARE)))
    for value in rational_roots(rest):
        yield Attempt(c.AtPoint(part, point, str(value)), unknowns)
        rest = eigenvalues.without_root(rest, value) or rest
    row = scope(rest.above).coefficients(SPARE)
    if size := max(row):
        u = next(place.unused("u"))
        terms = (f"({written(c * row[size] ** (size - 1 - n))})*{u}**{n}" for n, c in row.items())
        yield Attempt(
            c.AtPoint(part, point, f"{u}/({written(row[size])})"), unknowns | {u: " + ".join(terms)}
        )
