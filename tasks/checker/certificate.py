"""The format of a certificate. docs/certificates.md explains each key. All formulas are text."""

from typing import Annotated, Literal, TypeAlias

import msgspec

MOST_BYTES = 20_000_000
Small: TypeAlias = Annotated[int, msgspec.Meta(ge=0, le=1000)]


class Certified(msgspec.Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """A part of a certificate."""


class Rule(Certified, frozen=True, tag_field="rule"):
    """A witness. Its key `rule` says how it is checked."""


class IsCase(Rule, frozen=True, tag="case"):
    """The step is a case of the answer, counted from 1."""

    case: int


class LikeCase(Rule, frozen=True, tag="like a case"):
    """In a sweep: the potential is that of a case, with these values of its symbols."""

    case: int
    values: dict[str, str] = {}
    is_mirrored: bool = False


class IsUndefined(Rule, frozen=True, tag="undefined"):
    """A denominator of the Hamiltonian vanishes, so the set has no members."""


class Squares(Rule, frozen=True, tag="real"):
    """A sum of squares with positive weights vanishes. At real parameters, each square does."""

    squares: list[tuple[str, str]]


class Inside(Rule, frozen=True, tag="inside"):
    """Nothing is ruled out: the whole set is its own leaf."""


class Unproved(Rule, frozen=True, tag="unchecked"):
    """No witness was found. If there are `integrals`, the answer has missed a case."""

    reason: str
    integrals: list[str] = []


class Extreme(Certified, frozen=True):
    """The part of V - `constant` of highest or of lowest degree, with `centre` as the origin."""

    is_highest: bool
    centre: list[str] = []
    constant: str = "0"


class AtPoint(Rule, frozen=True, tag="eigenvalue"):
    """A Darboux point of a part has an eigenvalue that is not in the table, or a Jordan block."""

    part: Extreme
    point: list[str]
    eigenvalue: str


class AllPoints(Rule, frozen=True, tag="spectrum"):
    """Beside the `known` eigenvalues, an integrable part has all those of one of the `choices`."""

    part: Extreme
    torque: tuple[str, str]  # T and S, where T/S is the logarithmic derivative by the angle
    known: list[str] = []
    choices: list[list[str]] = []


class Ray(Certified, frozen=True):
    """In polar coordinates on a cone: the ray on which the `angle` has a value."""

    radius: str
    angle: str
    value: str


class Brackets(Rule, frozen=True, tag="normal form"):
    """The variational equations up to an order, at a Darboux point of a part or along a ray."""

    order: Annotated[int, msgspec.Meta(ge=2, le=30)]
    exponents: tuple[str, str]  # α and β
    frame: tuple[list[str], list[str], list[str], list[str]]  # f, f₂, p, p₂, by powers of w
    part: Extreme | None = None
    point: list[str] = []
    is_alone: bool = False  # whether the part stands for the whole potential
    ray: Ray | None = None


class Reduced(Certified, frozen=True):
    """y″ = r·y in a `variable`, which stands for the function `value`."""

    variable: str
    value: str
    r: str
    integer: str  # the name of the unknown integer in its leaves


class Across(Certified, frozen=True):
    """An invariant manifold, and the equation of the displacement `across` it."""

    values: dict[str, str]  # of some coordinates, momenta and roots, in the others
    across: str
    constants: dict[str, str]  # integrals, such as the energy, whose values are general
    equation: Reduced
    integrals: list[str] = []  # further ones, which the displacement does not change
    is_sl2: bool = False  # whether all solvable groups are excluded, and not only the abelian ones


class Planes(Rule, frozen=True, tag="planes"):
    """The Galois group across each has an identity component that is not abelian."""

    planes: Annotated[list[Across], msgspec.Meta(min_length=1, max_length=3)]
    weights: dict[str, Annotated[int, msgspec.Meta(ge=-100, le=100)]] = {}  # of a limit of H


class Unsolvable(Rule, frozen=True, tag="no solution"):
    """The linear equation of the problem has the Galois group SL2."""

    equation: Reduced
    is_second: bool = False  # whether that is the equation of the second unknown of the system


class Families(Rule, frozen=True, tag="families"):
    """An integrable potential of a sweep is in one of its families. These are their first steps."""

    steps: list[str]


AnyRule: TypeAlias = (
    IsCase | LikeCase | IsUndefined | Squares | Inside | Unproved | AtPoint | AllPoints | Brackets
) | (Planes | Unsolvable | Families)


class Identity(Certified, frozen=True):
    """∏ factor^power = Σ cofactor·fact, where each cofactor is listed by the number of its fact."""

    factors: list[tuple[str, Small]]
    cofactors: list[tuple[Small, str]]


class Cover(Certified, frozen=True):
    """A proof that some facts imply the equations of a step, or of one step in each branch."""

    derived: list[Identity] = []
    step: str | None = None
    way: tuple[int, list[str]] | None = None  # an entry of `only_if`, with values of its integers
    split: Identity | None = None
    integers: int | None = None  # the number of a fact that leaves an integer few values
    branches: "list[Cover]" = []


class Leaf(Certified, frozen=True):
    """One system of equations that a witness leaves."""

    cause: str
    equations: list[str]
    cover: Cover


class ProofStep(Certified, frozen=True):
    """Every integrable member that solves the `equations` lies in a case."""

    name: str
    equations: list[str]
    witness: AnyRule
    family: Small | None = None  # in a sweep, counted from 0
    unknowns: dict[str, str] = {}  # further constants, each with a monic equation
    findings: list[tuple[str, list[str]]] = []  # what the witness gives, for a reader
    leaves: list[Leaf] = []


class IntegerCondition(Certified, frozen=True):
    """One entry of `only_if`."""

    equations: list[str]
    integers: list[str] = []
    nonnegative: list[str] = []


class ClaimedCase(Certified, frozen=True):
    """One case of the answer. In a sweep it has its own potential and symbols."""

    verdict: Literal["integrable", "liouvillian", "open", "left out"]
    ideal: list[str]
    integrals: list[str] = []
    potential: str | None = None
    free: list[str] = []
    only_if: list[IntegerCondition] = []
    solutions: list[list[str]] = []
    algebraic: dict[str, str] = {}  # the symbols in those that are roots, with their polynomials


class Swept(Certified, frozen=True):
    """All polynomials in x and y of a degree, or for a negative one their inverses."""

    degree: Annotated[int, msgspec.Meta(ge=-1000, le=1000)]
    lower_terms: bool = False
    real: bool = False


class Linear(Certified, frozen=True):
    """A linear equation of order two, with the coefficients that `kovacic` shows."""

    form: Literal["scalar", "riccati", "system"]
    coefficients: list[str]


class CertifiedProblem(Certified, frozen=True, omit_defaults=False):
    """A Hamiltonian, a sweep or a linear equation, with its cases and their proof."""

    problem: int
    hamiltonian: str | None
    variables: Annotated[list[str], msgspec.Meta(min_length=1, max_length=12)]
    momenta: list[str]
    parameters: Annotated[list[str], msgspec.Meta(max_length=200)]
    cases: list[ClaimedCase]
    steps: list[ProofStep]
    sweep: Swept | None = None
    equation: Linear | None = None
    meromorphic: bool = False  # whether the members off the cases have no such integrals either
    further_claims: list[str] = []  # of the answer, for which no proof is given


class Certificate(Certified, frozen=True):
    """A whole file."""

    format: Literal["darboux certificate"]
    version: Literal[1]
    campaign: int
    problems: Annotated[list[CertifiedProblem], msgspec.Meta(min_length=1)]
    left_out: list[str] = []  # the other problems of the campaign, each with the cause
