"""Each kind of argument, said once for a reader who has not seen it."""

from collections.abc import Iterator

from darboux.tasks.checker import certificate as c
from darboux.tasks.core.blocks import Block, Paragraph, Section
from darboux.tasks.proofs.narration import said

_POINTS = (
    "Far from the origin a potential $V$ looks like its part $V_k$ of highest degree $k$, and near a point like that of lowest degree. "
    "Such a part is integrable if $V$ is. A Darboux point is a direction $d$ in which the gradient of $V_k$ is $gamma*d$, with $gamma ≠ 0$. "
    "Its line carries straight orbits. Its eigenvalues $lambda$ are those of the Hessian times $k/gamma$, apart from the radial one. "
    "Put $tau**2 = ((k - 2)**2 + 8*lambda)/(2*k)**2$. The Morales-Ramis table allows these $tau$, up to signs and integers: "
    "$1/2 - 1/k$ (the first family) and $1/2$; and if $1/k$ is one entry of a pair (1/3, 1/3), (1/3, 1/4), (1/3, 1/5), (1/3, 2/5) or (1/5, 2/5), again up to signs and integers, the other entry."
)
_SPECTRA = (
    "In the plane, let a prime be the derivative by the polar angle, and write $V_k'/V_k = T/S$ with two forms of one degree. "
    "The Darboux points are the zeros of $T$ that $S$ does not share, and there $lambda = k + T'/S$. So the eigenvalues are the roots of the resultant $chi$ of $T$ and $T' - (lambda - k)*S$, unless that is zero. "
    "The ends $k0$ and $k1$ are the values of $T/(I*S)$ at (1, $I$) and (1, $-I$); the argument fails where $S$ vanishes there. "
    "The sum of $1/(lambda - k)$ over the points is $(1/k0 - 1/k1)/2$. That bounds the least eigenvalue, then the next, and so leaves finitely many lists."
)
_NORMAL_FORMS = (
    "At a Darboux point ($u$, $v$) in the plane, the series $U$ is that of $V$ at ($u - v*Y$, $v + u*Y$), over $V_k$ at the point. "
    "A term of the degree $k + s*e$ has the factor $epsilon**e$. In the degree of a term of $U$, the distance $Y$ counts once and $epsilon$ twice. "
    "The momentum $w$ along the orbit serves as the time. The first variational equation is $(1 - w**2)*Y'' - 2*(k - 1)*w*Y'/k + 2*lambda*Y/k**2 = 0$. "
    "A solution of it gives canonical coordinates $Q$ and $P$ across the orbit. Canonical changes then remove, degree by degree, every term of the Hamiltonian whose integral over $w$ is algebraic. "
    "What is left is a sum of a few functions of $w$, each times its own Hamiltonian in $Q$, $P$ and $epsilon$. If $H$ is integrable, the Poisson brackets of those Hamiltonians vanish."
)
_FIELDS = "A magnetic field $b$ adds $2*w*a + a**2$ to $U$, where $a$ is its integral over $Y$ in the same units. A term of the degree $k/2 - 1 + s*e$ in $b$ has the factor $epsilon**e$."
_PLANES = (
    "On an invariant manifold with one essential degree of freedom, a variation across it obeys $eta_ddot = F*eta_dot + K*eta$. "
    "A function of the orbit, which a step names, takes the place of the time. A factor of $eta$ then removes the first derivative, and leaves the reduced equation $Y'' = R*Y$. "
    "If $H$ is integrable, the identity component of its Galois group is abelian, for general values of the energy. So the group is in a case of Kovacic, and in case 1 a solution on the invariant line is algebraic, unless the group is diagonal. The diagonal group counts under case 2."
)
_KOVACIC = (
    "Let $R$ in $Y'' = R*Y$ have a pole. It is regular if its order is at most 2, and the solutions then have the exponents $(1 + Delta)/2$ and $(1 - Delta)/2$. The point ∞ is treated as the point 0 of the equation for $t*Y$ in the reciprocal variable $t$. "
    "In each case of Kovacic, a form of the degree $m$ in two solutions is a polynomial $P$ times the exponential of the integral of a known $Theta$. "
    "In case 1 that form is a solution or its square. It takes one exponent at each singular point, and $P$ has the degree $m$ times 1 less their sum. "
    "In case 2 it is rational with $m = 4$, and in case 3 with $m = 8$ or $m = 12$; the least possible orders at the singular points give $Theta$, and bound the degree of $P$. "
    "If $Delta$ depends on the parameters, case 2 also leaves the members at which $2*Delta$ is an integer, and case 3 only those at which $3*Delta$, $4*Delta$ or $5*Delta$ is one. Such integers are named $j$, and are at least 0."
)


def explanations(problem: c.CertifiedProblem) -> Iterator[Block]:
    """Those that the steps of a problem need."""
    kinds = {type(step.witness) for step in problem.steps}
    found = {what for step in problem.steps for what, _ in step.findings}
    texts = {
        "Darboux points": (_POINTS, kinds & {c.AtPoint, c.AllPoints, c.Brackets, c.Families}),
        "All eigenvalues together": (_SPECTRA, c.AllPoints in kinds),
        "Higher orders": (
            _NORMAL_FORMS + f" {_FIELDS}" * ("potential" in found),
            c.Brackets in kinds,
        ),
        "Invariant planes": (_PLANES, c.Planes in kinds),
        "Kovacic's cases": (_KOVACIC, kinds & {c.Planes, c.Unsolvable}),
    }
    for title, (text, is_needed) in texts.items():
        if is_needed:
            yield Section(title, [Paragraph(said(text))])
