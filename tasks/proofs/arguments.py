"""Each kind of argument, said once for a reader who has not seen it."""

from collections.abc import Iterator
from fractions import Fraction

from flint import fmpq

from darboux.tasks.checker import certificate as c
from darboux.tasks.checker import table
from darboux.tasks.core.blocks import Block, Multiset, Paragraph, Section, Text
from darboux.tasks.proofs.sentences import said

_POINTS = """Let $V$ be the potential. Far away it looks like its part $V_k$ of highest degree $k$,
and near a point like that of lowest degree. Such an extreme part is integrable if $V$ is. A Darboux
point is a direction in which the gradient of $V_k$ is $gamma$ times that direction, with
$gamma ≠ 0$. Its line carries straight orbits. Its eigenvalues $lambda$ are those of the Hessian
times $k/gamma$, apart from the radial one. Put $tau**2 = ((k - 2)**2 + 8*lambda)/(2*k)**2$. The
Morales-Ramis table allows only some $tau$, up to signs and integers:"""

_SPECTRA = """In the plane, write the logarithmic derivative of $V_k$ by the polar angle as $T/S$,
with two forms of one degree. The Darboux points are the zeros of $T$ that $S$ does not share, and
there $lambda = k + T_phi/S$, where $T_phi$ is the derivative by that angle. So the eigenvalues are
the roots of the resultant $chi$ of the forms $T$ and $T_phi - (lambda - k)*S$, unless $chi$
vanishes identically. A multiple zero of $T$ has $lambda = k$. For an integer $k$ of size 3 or more,
that needs a central $V_k$, a power of the radius, for which $chi$ vanishes. The ends $k0$ and $k1$
are the values of $T/(I*S)$ at (1, $I$) and (1, $-I$). The sum of $1/(lambda - k)$ over the points
is half of $1/k0 - 1/k1$. That bounds the least eigenvalue, then the next, and so leaves finitely
many lists. A value that occurs $m$ times is a root of $chi$ and of its first $m - 1$
derivatives."""

_NORMAL_FORMS = """At a Darboux point ($u$, $v$) in the plane, write the position as $X$ times that
point plus $eta$ times ($-v$, $u$). The series $U$ is that of $V$ at $X = 1$ and $eta = Y$, over the
value of $V_k$ at the point. A term of $V$ of the degree $k + s*n$ gets the factor $epsilon**n$, for
a step $s$. The origin may be moved first, so that $U$ loses its terms $epsilon$ and $epsilon*Y$.
With the momenta $w$ of $X$ and $p$ of $eta$, scaling gives the energy level
$w**2 + p**2 + X**k*U = 1$, where $U$ is taken at $Y = eta/X$ and at $epsilon*X**s$. Solved for $X$,
that is the Hamiltonian of $eta$ and $p$ in the time $w$. Its linear equation is
$(1 - w**2)*eta'' - 2*(k - 1)*w*eta'/k + 2*lambda*eta/k**2 = 0$. A step gives a solution $eta1$, and
an $eta2$ for which $eta = eta1*Q + eta2*P$ belongs to a canonical change that leaves only $P**2$ in
the degree 2. Here $Q$ and $P$ count once and $epsilon$ twice, and the bracket of $Q$ with $P$ is 1.
Lie transforms then remove, degree by degree, every term whose integral over $w$ is algebraic. What
is left is a sum of a few functions of $w$, each times its own Hamiltonian in $Q$, $P$ and
$epsilon$. If $H$ is integrable, the Poisson brackets of those Hamiltonians vanish."""

_FIELDS = """The magnetic field $B$ is the curl of the vector potential that is added to the
momenta. Its terms of a degree $k/2 - 1 + s*n$ get the factor $epsilon**n$, with $n ≥ 1$, and so
drop out of $V_k$. In the energy level, $w$ becomes $w + X**(k/2)*A$. Here $A$ is the integral of
$B$ over $Y$ from 0, times either root of $(u**2 + v**2)/(2*V_k)$ at the point. A step shows
$U + 2*w*A + A**2$ as $U$."""

_PLANES = """On an invariant manifold with one essential degree of freedom, a variation $eta$ across
it obeys a linear equation of order two. A function on the manifold, which a step names, takes the
place of the time. A factor of $eta$ then removes the first derivative, and leaves the reduced
equation $Y'' = R*Y$. If $H$ is integrable, the identity component of its Galois group is abelian,
for general values of the energy. So that group is of one of the three kinds below. A diagonal group
may count as dihedral, and any other reducible one has an algebraic solution."""

_KOVACIC = """A Galois group of $Y'' = R*Y$ other than SL(2) is reducible (a solution has a rational
logarithmic derivative), dihedral, or that of a regular solid. A pole of $R$ is regular if its order
is at most 2. If $R$ starts there with $c$ over the square of the distance, put
$Delta**2 = 1 + 4*c$: the solutions have the exponents $(1 + Delta)/2$ and $(1 - Delta)/2$. A simple
pole gives a logarithm, and for another integer $Delta$ the method of Frobenius tells whether there
is one. The point ∞ is the point 0 of the equation for $t*Y$ in the reciprocal variable $t$. For
each kind of group, a form of the degree $m$ in two solutions is a polynomial $P$ times the
exponential of the integral of a known $Theta$, which is the sum of its principal parts. For a
reducible group it is a solution, which takes one exponent at each point. With their sum $Sigma$,
the degree of $P$ is at most $m*(1 - Sigma)$. Where $m*Delta$ is an integer, the smaller exponent
serves for both, and a simple pole has the exponent 1; to use that at conjugate poles, the square of
the solution is taken, with $m = 2$. For a dihedral group the form is rational with $m = 4$, and for
a solid with $m = 8$ or $m = 12$. Its least possible orders at the poles then give $Theta$, and
bound the degree of $P$."""

_INTEGERS = """If a $Delta$ is not a rational number, a dihedral group is also possible where
$2*Delta$ is an integer, and a solid only where $Delta$ times the order of a rotation is one. Those
integers, and the degree of $P$, are the unknowns $j ≥ 0$ of the conditions."""


def _words(*templates: str) -> list[Text]:
    return said(" ".join(" ".join(templates).split()))


def _rows(problem: c.CertifiedProblem) -> Iterator[Text]:
    """The table in each degree for which a step uses it."""
    steps = (step for step in problem.steps if not isinstance(step.witness, c.Brackets))
    degrees = {Fraction(row[1]) for step in steps for what, row in step.findings if what == "part"}
    for k in sorted(degrees | ({Fraction(problem.sweep.degree)} if problem.sweep else set())):
        if k and 1 / k % 1 != Fraction(1, 2):
            taus = (
                Fraction(str(tau)) for tau in table.differences(fmpq(k.numerator, k.denominator))
            )
            allowed = Multiset(sorted(tau for tau in taus if 2 * tau <= 1), in_braces=True)
            yield said(" for $k = {}$, those in {};", str(k), allowed)
    yield said(" in every degree $1/2 - 1/k$, which is the first family, and $1/2$.")


def explanations(problem: c.CertifiedProblem) -> Iterator[Block]:
    """Those that the steps of a problem need."""
    kinds = {type(step.witness) for step in problem.steps}
    findings = [finding for step in problem.steps for finding in step.findings]
    has_field = any(what == "potential" and row[1] != "0" for what, row in findings)
    has_integers = any(leaf.cause.startswith("case") for s in problem.steps for leaf in s.leaves)
    texts: dict[str, tuple[object, Text]] = {
        "Darboux points": (
            kinds & {c.AtPoint, c.AllPoints, c.Brackets, c.Families},
            [_words(_POINTS), *_rows(problem)],
        ),
        "All eigenvalues together": (c.AllPoints in kinds, _words(_SPECTRA)),
        "Higher orders": (c.Brackets in kinds, _words(_NORMAL_FORMS, _FIELDS * has_field)),
        "Invariant planes": (c.Planes in kinds, _words(_PLANES)),
        "Kovacic's algorithm": (
            kinds & {c.Planes, c.Unsolvable},
            _words(_KOVACIC, _INTEGERS * has_integers),
        ),
    }
    return (
        Section(title, [Paragraph(text)]) for title, (is_used, text) in texts.items() if is_used
    )
