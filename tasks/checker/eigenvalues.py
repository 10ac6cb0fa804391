"""The Morales-Ramis table at one Darboux point of an extreme part, or at all of them."""

from collections import Counter
from collections.abc import Sequence

from flint import fmpq

from darboux.tasks.checker import table, theorems
from darboux.tasks.checker.arithmetic import (
    SPARE,
    Echelon,
    Function,
    Poly,
    Refuted,
    Scope,
    degree_in,
    names_in,
    product,
    require,
    split,
    total,
)
from darboux.tasks.checker.certificate import AllPoints, AtPoint
from darboux.tasks.checker.elementary import Substitution
from darboux.tasks.checker.parts import Scaled, scaled
from darboux.tasks.checker.reader import read_rational
from darboux.tasks.checker.work import Work

Matrix = list[list[Function]]


def hessian_at(work: Work, part: Scaled, point: Sequence[str]) -> Matrix:
    """k·V″(d)/γ, at a point d with the force V′(d) = γ·d and γ ≠ 0."""
    d = [work.constant(c) for c in point]
    require(len(d) == len(work.q) and any(d), "the point has the wrong coordinates")
    at = Substitution(work.scope, dict(zip(work.q, d, strict=True)))
    at.analytic(part.limit)
    force = [part.limit.derivative(q) for q in work.q]
    pairs = [(at(f), c) for f, c in zip(force, d, strict=True)]
    gamma = next(f / c for f, c in pairs if c)
    require(all(f.equals(gamma * c) for f, c in pairs), "the force is not radial at the point")
    return [[at(f.derivative(q)) * part.degree / gamma for q in work.q] for f in force]


def determinant(scope: Scope, matrix: Matrix) -> Function:
    """By Laplace's expansion, which divides by nothing."""
    minors = (
        determinant(scope, [row[:j] + row[j + 1 :] for row in matrix[1:]]) * entry * (-1) ** j
        for j, entry in enumerate(matrix[0] if matrix else ())
        if entry
    )
    return total(scope, minors) if matrix else scope.one


def shifted(matrix: Matrix, by: Function) -> Matrix:
    return [[c - by if i == j else c for j, c in enumerate(row)] for i, row in enumerate(matrix)]


def check_eigenvalue(work: Work, rule: AtPoint) -> None:
    """Only the members are left at which the point is lost."""
    scope, part = work.scope, scaled(work, rule.part)
    k, value, unknown = part.degree, work.constant(rule.eigenvalue), scope.generator(SPARE)
    matrix = hessian_at(work, part, rule.point)
    characteristic = determinant(scope, shifted(matrix, unknown))
    at_value = Substitution(scope, {SPARE: value})
    require(not at_value(characteristic), f"{rule.eigenvalue[:60]} is no eigenvalue at the point")
    work.assume(theorems.MORALES_RAMIS, theorems.ALGEBRAIC, theorems.TABLE)
    table.is_allowed(k, fmpq(0))  # which refuses a degree on which the table is silent
    if (number := value.rational) is None:
        work.find("irrational", _without_rational_roots(work, value))
    elif table.is_allowed(k, number):
        is_covered = k.q == 1 and abs(k) >= 3 and table.is_in_first_family(k, number)
        require(is_covered, f"the eigenvalue {number} is in the table")
        count = 0
        while not at_value(characteristic):
            characteristic, count = characteristic.derivative(SPARE), count + 1
        span = Echelon(scope)
        rank = sum(span.add(dict(enumerate(row))) for row in shifted(matrix, value))
        require(rank > len(matrix) - count, f"the eigenvalue {number} has no Jordan block")
        work.assume(theorems.JORDAN)
        work.find("Jordan block", count, len(matrix) - rank)


def _without_rational_roots(work: Work, value: Function) -> Function:
    """The polynomial over Q of which the value is a root."""
    scope = work.scope
    p = scope.norm((value - scope.generator(SPARE)).above)
    for relation in sorted(scope.relations, key=lambda r: r.monomial(0), reverse=True):
        name = min(names_in(relation), key=scope.ring.variable_to_index)
        if degree_in(p, name) > 0:
            p = scope.resultant(p, relation, name)
    factors = [f for f, _ in p.factor()[1] if degree_in(f, SPARE) > 0]
    is_irrational = all(names_in(f) == {SPARE} and f.total_degree() > 1 for f in factors)
    require(factors and is_irrational, "the eigenvalue is not shown to be irrational")
    found = product(scope, factors)
    scope.nonzero(found, scope(p) / found)
    return found


def resultant_of_forms(work: Work, f: Poly, g: Poly, n: int) -> Function:
    """Of two forms of the degree n in x and y. It vanishes if both vanish on the line x = 0."""
    (x, y), scope = work.q, work.scope
    f, g = sorted((p.subs({x: 1}) for p in (f, g)), key=lambda p: -degree_in(p, y))
    if degree_in(f, y) < n or not g:
        return scope.zero
    return scope(scope.resultant(f, g, y)) * scope(split(f, [y])[n,]) ** (n - degree_in(g, y))


def turned(work: Work, f: Function) -> Function:
    """The derivative by the polar angle."""
    x, y = work.q
    return f.derivative(y) * work.scope.generator(x) - f.derivative(x) * work.scope.generator(y)


def is_integrable_monomial(a: fmpq, b: fmpq) -> bool:
    """Whether (x + iy)^a·(x - iy)^b is, for integers a and b."""
    return (
        a == b
        or a + b == -2
        or 0 in (a, b)
        or (1 in (a, b) and -1 not in (a, b))
        or {a, b} == {2, 5}
    )


def ends_of(work: Work, t: Function, s: Function) -> tuple[fmpq, fmpq]:
    """k0 and kinf: V behaves like exp(i·k0·θ) near x + iy = 0, and likewise near x - iy = 0."""
    scope, found, below = work.scope, [], work.scope.one
    for slope in (scope.i, -scope.i):
        at = Substitution(scope, dict(zip(work.q, (scope.one, slope), strict=True)))
        found.append(scope.ratio(at(t), at(s) * scope.i).rational)
        below *= at(s)
    scope.nonzero(below)
    k0, kinf = found
    if k0 is None or kinf is None:
        raise Refuted("T/S is not constant on the lines x = ±iy")
    return k0, kinf


def characteristic_of(work: Work, k: fmpq, t: Function, s: Function, n: int) -> Function:
    """At each member it is zero, or its roots are the eigenvalues λ = k + T′/S at the zeros of T.

    A zero that S shares is no Darboux point, and gives a factor that is free of λ.
    """
    stiffness = turned(work, t) - s * (work.scope.generator(SPARE) - k)
    found = resultant_of_forms(work, t.above, stiffness.above, n)
    require(found, "T and S have a multiple zero in common")
    return found / found.above.factor_squarefree()[0]


def check_spectrum(work: Work, rule: AllPoints) -> None:
    """It leaves the members with each choice of eigenvalues, and those with a multiple point."""
    require(len(work.q) == 2, "the relation between the eigenvalues holds in the plane only")
    scope, part = work.scope, scaled(work, rule.part)
    k, (t, s) = part.degree, map(work.read, rule.torque)
    degrees = {sum(monomial) for f in (t, s) for monomial in split(f.above, work.q)}
    are_forms = all(f.below.is_one() and f.names <= {*work.q, *scope.constants} for f in (t, s))
    require(are_forms and s and len(degrees) == 1, "T and S are not forms of one degree")
    require((turned(work, part.limit) * s).equals(part.limit * t), "T/S is not V′/V")
    (n,), (k0, kinf) = degrees, ends_of(work, t, s)
    work.find("ends", k0, kinf)
    is_rational = not part.limit.depends_on([g.name for g in scope.held(part.limit)])
    if is_rational and not all(
        is_integrable_monomial((k + e) / 2, (k - e) / 2) for e in (k0, kinf)
    ):
        work.assume(theorems.ENDS)
        work.find("bad end")
    elif k0 * kinf == 0:
        require(is_rational and abs(k) >= 3, "no theorem covers this exceptional potential")
        work.assume(theorems.EXCEPTIONAL)
        work.leave("central", [t])
    else:
        require(n, "the part has no Darboux point")
        _by_relation(work, rule, k, characteristic_of(work, k, t, s, n), (1 / k0 - 1 / kinf) / 2)


def without_root(f: Function, value: fmpq) -> Function | None:
    quotient, rest = divmod(f.above, (f.scope.generator(SPARE) - value).above)
    return None if f.scope(rest) else Function(f.scope, quotient, f.below)


def _by_relation(work: Work, rule: AllPoints, k: fmpq, roots: Function, wanted: fmpq) -> None:
    scope = work.scope
    work.assume(theorems.MORALES_RAMIS, theorems.ALGEBRAIC, theorems.TABLE, theorems.RELATION)
    work.find("eigenvalues", roots, wanted)
    for value in map(read_rational, rule.known):
        rest = without_root(roots, value)
        if rest is None or value == k:
            raise Refuted(f"{value} is not the eigenvalue of a simple point of every member")
        roots, wanted = rest, wanted - 1 / (value - k)
    choices = [Counter(map(read_rational, choice)) for choice in rule.choices]

    def is_listed(start: list[fmpq]) -> bool:
        scope.spend(1000 + 100 * len(choices))
        return any(choice <= Counter(start) for choice in choices)

    for spectrum in table.spectra(k, degree_in(roots.above, SPARE), wanted, is_listed, []):
        require(is_listed(spectrum), f"the eigenvalues {spectrum} are in none of its choices")
    # If the known ones have the right sum, a member may have no further point.
    row = roots.coefficients(SPARE).items()
    work.leave("no further eigenvalue", [c for n, c in row if n or wanted])
    if k.q == 1 and abs(k) >= 3:  # a central member has T = 0, and is in that leaf
        work.assume(theorems.MULTIPLE)
    else:
        choices.append(Counter([k]))
    for choice in choices:
        equations = []
        for value, count in choice.items():
            derivative = roots
            for _ in range(count):
                equations.append(Substitution(scope, {SPARE: scope(value)})(derivative))
                derivative = derivative.derivative(SPARE)
        work.leave(f"eigenvalues {', '.join(map(str, choice.elements()))}", equations)
