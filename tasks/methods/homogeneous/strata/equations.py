"""The multilinear equations of a stratum.

Each multiplicity m has a monic unknown B_m(u), and each distinct eigenvalue a monic unknown D_λ(u)
whose roots are its Darboux points. With P = ∏ B_m, D = kinf·∏ D_λ and c_λ = 2/(k - λ), the
partial fractions of L = zF'/F = D/P and of 1/L are

    L = k0 + 2u Σ m B_m'/B_m          1/L = 1/k0 + u Σ c_λ D_λ'/D_λ.

They replace the paper's condition that Z1 divides Z2,S (Definition 7 and Lemma 3).
docs/proofs/normal-forms.md proves that their solutions are the members of the stratum.
"""

import itertools
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Self, TypeVar

from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Poly,
    Ring,
    coefficients,
    from_coefficients,
    lex_ring,
    numbered,
    rational,
    variable,
)
from darboux.tasks.algebra.primes import inverting
from darboux.tasks.core.data import Data
from darboux.tasks.galois.orbits import (
    darboux_polynomial,
    log_derivative,
)
from darboux.tasks.methods.homogeneous.continuation.shapes import Shape
from darboux.tasks.methods.homogeneous.strata.criteria import (
    Criterion,
    isotropic_ends,
    jordan_obstruction,
    order2_applies,
)
from darboux.tasks.methods.homogeneous.strata.models import Model
from darboux.tasks.methods.homogeneous.strata.spectra import Spectrum

Key = TypeVar("Key")


class Stratum(Data, frozen=True):
    """A model with one spectrum, and the criteria that put further equations on it."""

    k: int
    model: Model
    spectrum: Spectrum
    criteria: tuple[str, ...]

    @classmethod
    def of(cls, k: int, model: Model, spectrum: Spectrum, criteria: Collection[str]) -> Self:
        """The stratum, with only those criteria that add an equation to it.

        The others are dropped, so that more campaigns share the result.
        """
        bites = {
            Criterion.ORDER2: any(order2_applies(k, eigenvalue) for eigenvalue in spectrum),
            Criterion.JORDAN: bool(isotropic_ends(k, model)),
        }
        return cls(k, model, spectrum, tuple(str(c) for c in bites if bites[c] and c in criteria))

    @property
    def shape(self) -> Shape:
        """The numbers that continuation needs: k0, the multiplicities, and each λ - k."""
        return Shape.of(
            self.model.k0, self.model.multiplicities, (e - self.k for e in self.spectrum)
        )


@dataclass(frozen=True)
class StratumSystem:
    """The equations of a stratum, with degenerate solutions excluded and rotation removed."""

    ideal: Ideal
    blocks: Mapping[int, Poly]  # the B_m
    darboux: Mapping[Fraction, Poly]  # the D_λ
    pinned: str  # the constant term that is -1
    weights: Mapping[str, int]  # under u → tu, a coefficient of a block is scaled by t^weight

    @property
    def darboux_unknowns(self) -> tuple[str, ...]:
        """The names of the unknown coefficients of the D_λ."""
        return tuple(str(c) for d in self.darboux.values() for c in coefficients(d, "u")[:-1])

    @property
    def copies(self) -> int:
        """How many rotated copies of a potential solve the system; fewer if it is symmetric."""
        return self.weights[self.pinned]


def stratum_system(stratum: Stratum) -> StratumSystem:
    """The equations on the coefficients of the B_m and the D_λ that define the stratum."""
    k, model = stratum.k, stratum.model
    darboux_degrees, block_degrees = dict(Counter(stratum.spectrum)), model.block_degrees
    darboux_names = {e: numbered(f"d{j}_", n) for j, (e, n) in enumerate(darboux_degrees.items())}
    block_names = unknown_block_names(model)
    groups = [*block_names.values(), *darboux_names.values()]
    ring = lex_ring("u", *itertools.chain(*groups))
    blocks = {m: monic_unknown(names, ring) for m, names in block_names.items()}
    darboux = {e: monic_unknown(names, ring) for e, names in darboux_names.items()}
    residues = {e: 2 / (k - e) for e in darboux}

    d, p = darboux_polynomial(model.k0, blocks.items(), ring)
    poles = ((residues[e], block) for e, block in darboux.items())
    reciprocal, monic = log_derivative(Fraction(1, model.k0), poles, ring)
    identities = [model.kinf * monic - d, p / model.kinf - reciprocal]
    if Criterion.ORDER2 in stratum.criteria:
        constrained = [e for e in darboux if order2_applies(k, e)]
        identities += [_order2_remainder(model.k0, darboux, residues, e) for e in constrained]
    equations = [c for identity in identities for c in coefficients(identity, "u")]
    if Criterion.JORDAN in stratum.criteria:
        equations += [jordan_obstruction(blocks, end) for end in isotropic_ends(k, model)]

    # A Darboux block is preferred: u - 1 puts its point on the x axis, as people write potentials.
    pinned = min([*darboux_names.values(), *block_names.values()], key=len)
    equations.append(variable(ring, pinned[0]) + 1)
    units = [variable(ring, names[0]) for names in darboux_names.values() if names != pinned]
    units += [
        blocks[m].resultant(blocks[n], "u")
        for m, n in _cancelling_pairs({m: Fraction(m) for m in blocks}, block_degrees)
    ]
    units += [
        darboux[e].resultant(darboux[f], "u")
        for e, f in _cancelling_pairs(residues, darboux_degrees)
    ]
    ideal, _ = inverting(Ideal.of(ring.names()[1:], equations), *units)
    weights = {name: len(names) - j for names in groups for j, name in enumerate(names)}
    return StratumSystem(ideal, blocks, darboux, pinned[0], weights)


def unknown_block_names(model: Model) -> dict[int, tuple[str, ...]]:
    """For each B_m, the names of its unknown coefficients, the constant term first."""
    return {m: numbered(f"b{j}_", n) for j, (m, n) in enumerate(model.block_degrees.items())}


def monic_unknown(names: Sequence[str], ring: Ring) -> Poly:
    """The monic polynomial in u whose lower coefficients are these unknowns."""
    lower = [variable(ring, name) for name in names]
    return from_coefficients([*lower, ring.constant(1)], variable(ring, "u"))


def _order2_remainder(
    k0: int, darboux: Mapping[Fraction, Poly], residues: Mapping[Fraction, Fraction], e: Fraction
) -> Poly:
    """Zero when F''' in the angle vanishes at each root ρ of D_λ.

    In log(u/ρ), L then has no square term, so 1/L has no constant term beside its pole:

        1/k0 + c_λ/2 + c_λ·ρ·D_λ''/(2D_λ') + ρ Σ_{μ≠λ} c_μ D_μ'/D_μ = 0.

    This has half the degree of the equivalent D_λ | θ²D·P - 2·θD·θP.
    """
    block, ring = darboux[e], darboux[e].context()
    u, slope, half = ring.gen(0), block.derivative("u"), rational(residues[e] / 2)
    cross, others = log_derivative(
        0, ((residues[f], b) for f, b in darboux.items() if f != e), ring
    )
    own = slope * (half + rational(Fraction(1, k0))) + u * slope.derivative("u") * half
    return (own * others + slope * cross) % block


def _cancelling_pairs(
    residues: Mapping[Key, Fraction], counts: Mapping[Key, int]
) -> Iterator[tuple[Key, Key]]:
    """Pairs of blocks that must be kept coprime to exclude every degenerate solution.

    A degenerate solution has a root ρ ≠ 0 common to P and D. L and 1/L cannot both have a pole
    there, so the residues of the blocks that meet at ρ add up to zero on one of the two sides.
    Every such meeting involves one of these pairs; most strata have none.
    """
    chosen: list[tuple[Key, Key]] = []
    keys = sorted(counts, key=counts.__getitem__)
    for amounts in itertools.product(*(range(counts[key] + 1) for key in keys)):
        meeting = {key: n for key, n in zip(keys, amounts, strict=True) if n}
        if (
            meeting
            and sum(residues[key] * n for key, n in meeting.items()) == 0
            and not any(a in meeting and b in meeting for a, b in chosen)
        ):
            first, second, *_ = meeting
            chosen.append((first, second))
            yield first, second
