"""Named Hamiltonians with their known answers, for the tests, the benchmark and docs/systems.md."""

import re
from dataclasses import dataclass

NONE, ALL = (), ((),)


@dataclass(frozen=True)
class Named:
    name: str
    text: str
    known: str  # the published result, in words
    cases: tuple | None = None  # the equations of each integrable case, if the list is known
    is_decided: bool = True  # if not, infinitely many members are left

    def cases_in(self, names):
        """The cases, with new names for the parameters."""
        return [[re.sub(r"[a-z]+", lambda m: names[m[0]], p) for p in case] for case in self.cases]


def _not_integrable(name, energy, known="not integrable"):
    return Named(name, f"H = {energy}", known, NONE)


def _integrable(name, energy, known="integrable"):
    return Named(name, f"H = {energy}", known, ALL)


def _atwood(mu, inertia):
    return f"p_r^2/{inertia} + p_theta^2/(2*r^2) + r*({mu} - cos(theta))"


_PLANE, _SPACE = "(px^2 + py^2)/2", "(px^2 + py^2 + pz^2)/2"
_THREE = "(p1^2 + p2^2 + p3^2)/2"
_TODA = "exp(q1 - q2) + exp(q2 - q3) + exp(q3 - q1)"
_TOP = "p_theta^2 + (p_psi - p_phi*cos(theta))^2/sin(theta)^2"
_SPRING = "p_r^2/2 + p_theta^2/(2*r^2) - r*cos(theta)"

NOT_INTEGRABLE = [
    _not_integrable("spring pendulum", f"{_SPRING} + 3*(r - 1)^2/2"),
    _not_integrable("swinging Atwood machine, μ = 2", _atwood(2, 6)),
    _not_integrable("swinging Atwood machine, μ = 3/2", _atwood("3/2", 5)),
    _not_integrable("coupled pendula", f"{_PLANE} - cos(x) - cos(y) - cos(x)*cos(y)/2"),
    _not_integrable(
        "Toda, off the root systems", f"{_PLANE} + exp(x + 2*y) + exp(x - 2*y) + exp(-2*x)"
    ),
    _not_integrable("ion trap", f"{_PLANE} + x^2 + 2*y^2 + 1/sqrt(x^2 + y^2)"),
    _not_integrable(
        "quadratic Zeeman effect", f"{_SPACE} - 1/sqrt(x^2 + y^2 + z^2) + (x^2 + y^2)/8"
    ),
    _not_integrable(
        "Friedmann universe with a field", "(-p1^2 + p2^2/q1^2)/2 - q1^2 + q1^4 + 3*q2^2*q1^4"
    ),
    _not_integrable(
        "geodesics on xyz = 1", "(px^2 + py^2 - (y*px + x*py)^2/(x^4*y^4 + x^2 + y^2))/2"
    ),
    _not_integrable(
        "Zipoy-Voorhees geodesics",
        "((x^2 - y^2)^3*px^2/((x - 1)*(x + 1)^5)"
        " + (x^2 - y^2)^3*(1 - y^2)*py^2/((x - 1)^2*(x + 1)^6)"
        " + (x - 1)/((x + 1)^3*(1 - y^2)) - (x + 1)^2/(x - 1)^2)/2",
    ),
    _not_integrable("rotating quartic", f"{_PLANE} - (x*py - y*px) + x^4 + y^4"),
]
INTEGRABLE = [
    _integrable("swinging Atwood machine, μ = 3", _atwood(3, 8)),
    _integrable("spherical pendulum", "(p_theta^2 + p_phi^2/sin(theta)^2)/2 - cos(theta)"),
    _integrable("periodic Toda lattice", f"{_THREE} + {_TODA}"),
    _integrable(
        "Sutherland's particles",
        f"{_THREE} + 1/sin(q1 - q2)^2 + 1/sin(q2 - q3)^2 + 1/sin(q1 - q3)^2",
    ),
    _integrable(
        "Neumann's oscillator", "(p1^2 + p2^2/cos(q1)^2)/2 + sin(q1)^2 + 3*cos(q1)^2*sin(q2)^2"
    ),
    _integrable(
        "Kerr geodesics",
        "((r^2 - 2*M*r + a^2)*p_r^2 + p_theta^2 - ((r^2 + a^2)*E - a*J)^2/(r^2 - 2*M*r + a^2)"
        " + (J - a*E*sin(theta)^2)^2/sin(theta)^2)/(2*(r^2 + a^2*cos(theta)^2))",
        known="Carter's constant",
    ),
    _integrable("Kovalevskaya's top", f"({_TOP} + 2*p_phi^2)/2 - sin(theta)*sin(phi)"),
]
FAMILIES = [
    Named(
        "ion traps",
        f"H = {_PLANE} + x^2 + l*y^2 + 1/sqrt(x^2 + y^2)",
        "l = 1, 4 or 1/4",
        (("l - 1",), ("l - 4",), ("4*l - 1",)),
    ),
    Named("spring pendula", f"H = {_SPRING} + k*(r - 1)^2/2", "k = 0", (("k",),)),
    Named(
        "rotating galaxies",
        f"H = {_PLANE} - w*(x*py - y*px) + (x^2 + y^2)/2 - a*(x^2 + y^2)^2/4 - b*x^2*y^2/2",
        "b = 0; or w = 0, with b = -a or 2a",
        (("b",), ("w", "a + b"), ("w", "2*a - b")),
    ),
]
ATWOOD = Named(
    "swinging Atwood machines",
    f"H = {_atwood('mu', '(2*(1 + mu))')}",
    "μ = 0 or 3; others only if μ = p(p+1)/(p(p+1) - 4), p an integer",
    (("mu",), ("mu - 3",)),
    is_decided=False,
)
ATTEMPTS = [
    Named(
        "string on T(1,1)",
        "H = 3*(p1^2 + p2^2)/2 + (a^2*sin(q1)^2 + b^2*sin(q2)^2)/6 + (a*cos(q1) + b*cos(q2))^2/9",
        "not integrable (arXiv 1105.2540)",
    ),
    Named(
        "flail pendulum",
        "H = (p2^2 + p3^2 + (p1 - p2*cos(q1 - q2) - p3*cos(q1 - q3))^2"
        "/(3 - cos(q1 - q2)^2 - cos(q1 - q3)^2))/2",
        "not integrable (arXiv 1211.6045)",
    ),
    Named(
        "Wilberforce's pendulum",
        "H = (p_r^2 + p_theta^2/r^2 + p_phi^2)/2 - r*cos(theta) + b*(r - 1)^2/2 + c*phi^2/2"
        " + f*(r - 1)*phi/2",
        "not integrable (Acosta-Humánez et al., 2013)",
    ),
    Named(
        "Hill's lunar problem",
        f"H = {_PLANE} + y*px - x*py - 1/sqrt(x^2 + y^2) - x^2 + y^2/2",
        "not integrable (Morales-Ruiz, Simó and Simon, 2005)",
    ),
    Named(
        "Bianchi IX",
        "H = q1^2*p1^2 + q2^2*p2^2 + q3^2*p3^2 - 2*q1*q2*p1*p2 - 2*q1*q3*p1*p3 - 2*q2*q3*p2*p3"
        " + (q1^2 + q2^2 + q3^2 - 2*q1*q2 - 2*q1*q3 - 2*q2*q3)/4",
        "not integrable (Morales-Ruiz and Ramis, 2001)",
    ),
    Named(
        "Toda, with unequal masses",
        f"H = p1^2/(2*m1) + p2^2/(2*m2) + p3^2/2 + {_TODA}",
        "for positive masses, only if they are equal",
    ),
    Named(
        "symmetric heavy tops",
        f"H = ({_TOP} + c*p_phi^2)/2 - a*sin(theta)*sin(phi) - b*cos(theta)",
        "only Euler, Lagrange and Kovalevskaya (Ziglin, 1983)",
    ),
    Named(
        "double pendulum",
        "L = q1'^2 + q2'^2/2 + q1'*q2'*cos(q1 - q2) + 2*cos(q1) + cos(q2)",
        "it has no invariant plane",
    ),
]
# Further systems of the same kinds. Each is classical, or is one of the above in a disguise.
OTHERS = [
    _integrable("Lagrange's top", f"({_TOP} + 3*p_phi^2)/2 - cos(theta)"),
    _integrable("Toda lattice of G2", f"{_PLANE} + exp(2*x) + exp(sqrt(3)*y - 3*x)"),
    _integrable("Toda lattice of C2", f"{_PLANE} + exp(x - y) + exp(2*y) + exp(-2*x)"),
    _integrable("pendula that separate", f"{_PLANE} - cos(x)*cos(y)"),
    _integrable("geodesics on a torus", "(p_theta^2 + p_phi^2/(2 + cos(theta))^2)/2"),
    _integrable(
        "geodesics on a paraboloid",
        "(px^2 + py^2 - (x*px + 2*y*py)^2/(1 + x^2 + 4*y^2))/2",
    ),
    _integrable("Stark effect", "(p_r^2 + p_theta^2/r^2)/2 - 1/r + r*cos(theta)"),
    _integrable(
        "hydrogen in a plane, in a field", "((px + y)^2 + (py - x)^2)/2 - 1/sqrt(x^2 + y^2)"
    ),
    _integrable("Poincaré's half plane", "y^2*(px^2 + py^2)/2"),
    _not_integrable(
        "Hénon-Heiles, in polar coordinates",
        "(p_r^2 + p_theta^2/r^2 + r^2)/2 + r^3*sin(3*theta)/3",
    ),
    _not_integrable(
        "Yang-Mills, in polar coordinates", "(p_r^2 + p_theta^2/r^2)/2 + r^4*sin(2*theta)^2"
    ),
    _not_integrable(
        "anisotropic Kepler problem, in polar coordinates",
        "(p_r^2 + p_theta^2/r^2)/2 - 1/(r*sqrt(1 + sin(theta)^2))",
    ),
    _not_integrable(
        "spring pendulum, in space", f"{_SPACE} - z + 3*(sqrt(x^2 + y^2 + z^2) - 1)^2/2"
    ),
    Named(
        "spring pendulum, by its Lagrangian",
        "L = (r'^2 + r^2*theta'^2)/2 + r*cos(theta) - (r - 2)^2",
        "not integrable",
        NONE,
    ),
    Named(
        "Hénon-Heiles cubics, in polar coordinates",
        "H = (p_r^2 + p_theta^2/r^2)/2 + r^3*(cos(theta)*sin(theta)^2 + c*cos(theta)^3)",
        "c = 1/3, 2 or 16/3",
        (("3*c - 1",), ("c - 2",), ("3*c - 16",)),
    ),
]
LISTED = [*NOT_INTEGRABLE, *INTEGRABLE, *FAMILIES, ATWOOD]

# Families in which a frequency, a mass, a root or a whole term degenerates. After each come values
# of its parameters, in alphabetical order, at which it separates or has a symmetry.
DEGENERATE = {
    f"{_PLANE} + cos(x) + cos(y) + cos(x)*cos(a*y)": ["0"],
    f"{_PLANE} + cos(a*x)*cos(y)": ["0", "1", "-1"],
    f"{_PLANE} + cosh(a*x)*cos(y)": ["0", "I", "-I"],
    f"{_PLANE} + exp(x + a*y) + exp(x - a*y) + exp(-2*x)": ["0", "1", "sqrt(3)", "-sqrt(3)"],
    f"{_PLANE} + exp(x + y) + exp(x - y) + exp(a*x)": ["0", "-1", "-2"],
    f"{_PLANE} + (cos(a*x) - cos(x))*y^2 + y^4": ["1", "-1"],
    f"{_PLANE} + (cos(a*x) - cos(2*x))*cos(y) + cos(x)": ["2", "-2"],
    f"{_PLANE} + (cos(a*x)*cos(x) - cos(2*x)/2)*y^2 + y^4 + cos(x)": ["1", "-1"],
    f"{_PLANE} + sin(a*x)^2*y^2 + x^4": ["0"],
    f"{_PLANE} + x^2*cos(a*y) + x^4": ["0"],
    f"{_PLANE} + cos(x) + cos(y) + a*cos(x)*cos(y) + b*cos(2*x)": ["0 0", "0 5"],
    f"{_PLANE} + x^2*y^2*sqrt(a + x^2) + a*cos(y) - x^3*y^2": ["0"],
    f"{_PLANE} + (sqrt(1 + a*x^2) - 1)*cos(y) + x^4": ["0"],
    f"{_PLANE} + (a^2 - 2)*x^2*cos(y) + x^4 + cos(y)": ["sqrt(2)", "-sqrt(2)"],
    f"{_PLANE} + (a - sqrt(2))*cos(x)*cos(y) + cos(x)": ["sqrt(2)"],
    f"{_PLANE} + cos(y)/(1 + a*cos(x))": ["0"],
    f"{_PLANE} + (a + cos(x))*cos(y)/(2 + cos(x)) + cos(x)": ["2"],
    "(px^2 + a*py^2)/2 + cos(x)*cos(y)": ["1"],
    "(px^2 + (1 + a*x^2)*py^2)/2 + x^4 + y^4": ["0"],
    "(px^2 + (1 + a*x^2)*py^2)/2 + (b + x^2)*y^2": ["1 1", "2 1/2", "-1 -1"],
    "(px^2 + py^2)/(2*(1 + x^2 + y^2 + a*x^2*y^2))": ["0"],
    "(px^2 + py^2)/(2*(a + cos(x) + cos(y))) + b*cos(x)": ["0 0", "2 0", "3 0"],
    "(p1^2 + p2^2/sin(q1)^2)/2 + a*cos(q1) + b*sin(q1)^2*cos(q2)^2": ["0 1", "1 0"],
    "(p1^2 + p2^2/sin(q1)^2)/2 + cos(q1) + a*sin(q1)*cos(q2)": ["0", "1", "I", "7/5"],
    "(p1^2 + a*p2^2/q1^2)/2 + q1*cos(q2)": ["1"],
    "(p1^2 + a*p2^2/q1^2)/2 + q1*(3 - cos(q2))": ["4"],
    "(p1^2 + p2^2/q1^2)/2 + q1*cos(a*q2)": ["0", "1", "-1"],
    "(p1^2 + p2^2/q1^2)/2 + q1*(3 - cos(a*q2))": ["0", "2", "-2"],
    "(p1^2 + p2^2/q1^2)/2 + q1^2*(3 + cos(a*q2))": ["0", "2", "-2"],
    "(p1^2 + p2^2/q1^2)/2 + a/q1 + b*q1^2 + q1*cos(q2)": ["0 1", "1 0", "0 0"],
    "(p1^2 + p2^2/q1^2)/2 + (a*q1 + 1/q1^2)*cos(q2) + q1^4": ["0"],
    "(px^2 + (py - a*x)^2)/2 + x^4 + b*y^4": ["0 1", "1 0", "0 0"],
    "(px^2 + (py - a*x)^2)/2 + x^4 + y^4 + b*x^2*y^2": ["0 0", "0 6", "1 2", "I 2"],
    "((px + a*y)^2 + (py + b*x)^2)/2 + x^4 + y^4": ["0 0", "1 1", "-3 -3"],
    "(px^2 + (py - a*sin(x))^2)/2 + b*cos(y)": ["0 1", "1 0"],
    "(px^2 + (py - x - a*x^3)^2)/2 + b*y^2": ["0 1", "1 0"],
    f"{_PLANE} - a*(x*py - y*px) + b*x - 1/sqrt(x^2 + y^2)": ["0 1", "1 0"],
    f"{_PLANE} - a*(x*py - y*px) + b*x^2*y + (x^2 + y^2)*a^2/2 + 2*b*y^3": ["0 1", "1 0"],
    f"{_PLANE} + a*px^2*py^2 + x^2*b + cos(y)": ["0 1", "1 0"],
    "px^4 + py^2 + a*x^2*y^2 + x^2 + y^4": ["0"],
    f"{_PLANE} + exp(2*x) + exp(a*y - 3*x)": ["0", "sqrt(3)", "-sqrt(3)"],
    "(p1^2 + p2^2/q1^2)/2 + q1^4*(1 + a*cos(4*q2))": ["0", "1/3", "-1/3"],
}
