"""All polynomials of one degree, as one family for each top part that may be integrable.

Rotation and scaling put the top part in its normal form, and a translation removes up to two terms
of the next degree. This is section 7 of docs/proofs/general.md.
"""

from collections.abc import Iterator

from darboux.tasks.algebra import formulas, loci, singular
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    collect,
    constant_value,
    graded_parts,
    move,
    numbered,
    solved_for,
    substitute,
    used_variables,
    variable,
)
from darboux.tasks.algebra.radicals import approximate, embedding
from darboux.tasks.core.data import Data, Formula, Stored
from darboux.tasks.core.jobs import kind
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.errors import DarbouxError
from darboux.tasks.integrals.fast_search import FoundIntegrals, find_integrals
from darboux.tasks.methods.classify.degrees.cases import SweepCase
from darboux.tasks.methods.classify.degrees.members import ROOT

_PHASE = {"q0": "x", "q1": "y", "p0": "px", "p1": "py"}


class TopJob(Data, frozen=True):
    """One case of the sweep of the homogeneous polynomials."""

    top: SweepCase
    real: bool


class LowerFamily(Data, frozen=True):
    """That top part with its lower terms. The coefficient of x^i·y^j is named cij."""

    hamiltonian: Stored[Hamiltonian] | None  # None if no real polynomial has this top part
    pieces: list[Stored[Ideal]]
    names: dict[str, str]
    is_real: bool = False  # whether real parameters give all real polynomials with this top part


@kind("lower terms", version=2)
def add_lower_terms(asked: TopJob, engines: Engines) -> LowerFamily:
    """Every term below the top part but the constant, and those that a translation removes."""
    from darboux.tasks.language.written import read_back  # no other job needs the parser

    top = asked.top
    symbols = [*top.free, *([ROOT] if top.minimal_polynomial else [])]
    own = numbered("b", len(symbols))
    texts = [top.potential, top.minimal_polynomial or "0"]
    field, (form, relation) = read_back(texts, ["x", "y", *symbols], ["q0", "q1", *own])
    leading = form.numerator / form.denominator
    if asked.real and _has_no_real_form(top, field, leading, relation.numerator):
        return LowerFamily(None, [], {})
    k = sum(next(iter(collect(leading, ("q0", "q1")))))
    removed = list(_translated(leading))
    terms = [(i, d - i) for d in range(k - 1, 0, -1) for i in range(d, -1, -1)]
    terms = [term for term in terms if term not in removed]
    parameters = numbered("a", len(symbols) + len(terms))
    ring = Hamiltonian.ring_for(2, len(parameters), 0, field)
    x, y, *a = ring.gens()
    change = dict(zip(own, a, strict=False))
    lower = (c * x**i * y**j for c, (i, j) in zip(a[len(symbols) :], terms, strict=False))
    value = sum(lower, substitute(leading, change, ring))
    hamiltonian = Hamiltonian.planar(field, parameters, value, x**0)
    equation = substitute(relation.numerator, change, ring)
    found = loci.cut(hamiltonian.everywhere, [equation], engines)
    shown = [*symbols, *(f"c{i}{j}" for i, j in terms)]
    return LowerFamily(
        Stored.of(hamiltonian),
        list(map(Stored.of, found)),
        _PHASE | dict(zip(parameters, shown, strict=True)),
        asked.real and not field.names and not top.minimal_polynomial,
    )


def _has_no_real_form(top: SweepCase, field: NumberField, form: Poly, relation: Poly) -> bool:
    """A real polynomial has a Darboux point. One that alone has its eigenvalue is real, and the
    normal form at a real point is real."""
    if top.free or top.spectrum.count(min(top.spectrum, default=0)) > 1:
        return False
    if not top.spectrum:
        return True
    if relation.is_zero():
        values = embedding(field)
        row = collect(form, ("q0", "q1")).values()
        return any(not approximate(c, values).imag.contains(0) for c in row)
    (name,) = used_variables(relation)
    c0, c1, c2, *higher = map(constant_value, coefficients(relation, name))
    # The root t is itself a coefficient of the normal form, up to a rational factor and term.
    is_seen = any(c.total_degree() == 1 for c in collect(form, ("q0", "q1")).values())
    return is_seen and not higher and c1**2 < 4 * c0 * c2


def _translated(form: Poly) -> Iterator[tuple[int, ...]]:
    """Terms that translations can remove for all parameters: pivots of the two derivatives."""
    first, second = (collect(form.derivative(q), ("q0", "q1")) for q in ("q0", "q1"))
    pivot = next((m for m in sorted(first, reverse=True) if first[m].is_constant()), None)
    if pivot is not None:
        yield pivot
        ratio, zero = second.get(pivot, 0 * form) / first[pivot], 0 * form
        rest = {m: second.get(m, zero) - ratio * first.get(m, zero) for m in {*first, *second}}
        yield from sorted((m for m, c in rest.items() if c and c.is_constant()), reverse=True)[:1]


class RealJob(Data, frozen=True):
    """A piece over the rationals."""

    piece: Stored[Ideal]


class RealPart(Data, frozen=True):
    """Smaller pieces that hold all its real points, or None if none are known."""

    pieces: list[Stored[Ideal]] | None


@kind("real part of a piece", version=2)
def find_real_part(asked: RealJob, engines: Engines) -> RealPart:
    """If it splits into two complex conjugates, its real points lie on both."""
    piece = asked.piece.value
    wider = loci.widened(piece, "i")
    i = wider.ring.gen(0)
    halves = loci.cut(wider, [i**2 + 1], engines)
    if len(halves) == 1:
        return RealPart(None)
    parts = [c for p in halves[0].generators for c in coefficients(p % (i**2 + 1), "i")]
    return RealPart(list(map(Stored.of, loci.cut(piece, parts, engines))))


class MemberJob(Data, frozen=True):
    """A case of such a family, and the degree up to which its integral is known to exist."""

    family: LowerFamily
    piece: Stored[Ideal]
    momenta: int  # 0 if it is open


class WrittenCase(Data, frozen=True):
    """Its general member as a formula, with the equations that could not be solved."""

    potential: Formula
    free: list[Formula]
    ideal: list[Formula]
    minimal_polynomial: Formula | None
    integrals: FoundIntegrals | None


@kind("member with lower terms", version=2)
def write_member(asked: MemberJob, engines: Engines) -> WrittenCase:
    """Solve the equations for the coefficients of the lowest terms, as far as they are linear."""
    assert asked.family.hamiltonian is not None
    hamiltonian, names = asked.family.hamiltonian.value, asked.family.names
    value, left = (
        hamiltonian.numerator,
        [move(p, hamiltonian.ring) for p in asked.piece.value.generators],
    )
    kept = list(hamiltonian.parameters)
    while solved := next(_solved(left, [a for a in kept if names[a] != ROOT]), None):
        kept.remove(solved[0])
        value, *left = (substitute(p, dict([solved]), hamiltonian.ring) for p in (value, *left))
    own = numbered("a", len(kept))
    ring = hamiltonian.ring_for(2, len(own), 0, hamiltonian.field)
    change = {a: variable(ring, b) for a, b in zip(kept, own, strict=True)}
    value, *left = (substitute(p, change, ring) for p in (value, *left))
    member = Hamiltonian.planar(hamiltonian.field, own, value, ring.constant(1))
    prime = singular.groebner(member.everywhere.plus(*left))
    shown = _PHASE | {b: names[a] for a, b in zip(kept, own, strict=True)}
    found = find_integrals(member, prime, shown, asked.momenta, engines) if asked.momenta else None
    if asked.momenta and found is None:
        raise DarbouxError("the integral of a case was not found again: this is a fault of Darboux")
    spelling = member.spelling(shown)
    equations = {
        formulas.formula(p, spelling): {shown[a] for a in used_variables(p) if a in shown}
        for p in prime.generators
    }
    return WrittenCase(
        _by_degree(member.numerator, spelling),
        [shown[a] for a in own if shown[a] != ROOT],
        [text for text, held in equations.items() if held - {ROOT}],
        next((text for text, held in equations.items() if held == {ROOT}), None),
        found,
    )


def _solved(equations: list[Poly], unknowns: list[str]) -> Iterator[tuple[str, Poly]]:
    for name in reversed(unknowns):
        for p in equations:
            if (value := solved_for(p, name)) is not None:
                yield name, value


def _by_degree(p: Poly, spelling: dict[str, str]) -> str:
    ordered = graded_parts(p, {"q0": 1, "q1": 1}).values()
    return formulas.signed_sum(formulas.collected(part, 2, spelling, True) for part in ordered)


POLYNOMIAL_KINDS = (add_lower_terms, find_real_part, write_member)
