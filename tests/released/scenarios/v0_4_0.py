"""What release 0.4.0 adds: general potentials, lower terms, `invariants`, the cases of `painleve`
and `integrals`, Poincaré sections, and the work of a campaign.
"""

import sympy

import darboux

from released.scenarios import v0_3_0

NEW_TABLES = """
[[classify]]
sweep = "3"
lower_terms = true
real = true
[[check]]
potential = "x^3 + y^2"
[[painleve]]
equations = ["x'' + a x' + b x + x^3 = 0"]
general = true
[[integrals]]
potential = "a x^3 + x y^2"
weight = 6
cases = true
[[invariants]]
equations = ["x' = t x", "y' = x + y"]
parameters = ["t"]
degree = 1
cases = true
"""

FILES = {"new-tables.toml": NEW_TABLES}

CAMPAIGNS = r"""
classify "(x^2 + y^2)/2 + x^2 y - C y^3/3" --name general
classify "px^2/(2 m1) + py^2/(2 m2) + x^4 + y^2" --name masses
classify "F z - 1/r, r = sqrt(x^2 + y^2 + z^2)" --name space
classify --sweep 3 --lower-terms --name lower
check "(x^2 + y^2)/2 + x^2 y + y^3/3" --name integrable
check "(x^2 + y^2)/2 + x^2 y - y^3/3" --momenta 2 --order 3 --name chaotic
check "x^4 + y^4 + z^2" --name three
painleve "x'' = -x - 2 x y" "y'' = -y - x^2 + C y^2" --name painleve
integrals --potential "a x^3 + x y^2" --weight 8 --cases --name integrals
integrals --potential "1/(x - y)^2" --weight 2 --name poles
invariants "x' = a x - b x y" "y' = -c y + d x y" --degree 2 --name prey
invariants "x' = 2 x" "y' = 3 y" --degree 3 --name pencil
invariants "dy/dx = 2 x y + 1" --degree 2 --name factor
invariants "x'' + a x' + x + x^3 = 0" --degree 4 --cases --name duffing
submit new-tables.toml --name tables
classify "x^4 + y^4 + a x y" --job-time 0.000001 --detach --name pending
invariants "x' = y" "y' = -x" --degree 2 --dry-run
""".strip().splitlines()

# The release answered the first three wrongly, and called that proved. It misread the next three,
# of which one is unfinished. The last has a finished problem and an unfinished one.
ONLY_FROZEN = [
    'conditions "(x + 32003 y)^2 (a x + y) + b y^3" --proof --name modular',
    'classify "x^3 + y^3 (cbrt(a^3 x^3) - x)" --name root',
    "painleve \"x'' + (a + b x^2) x' - c x + x^3 = 0\" --name divided",
    'classify "(rho^2+z^2)/2 + rho^2 z - z^3/3" --name rho',
    'integrals --hamiltonian "(p1^2+p2^2)/2 + x1^2 x2" --weight 2 --name misread',
    'integrals --hamiltonian "(p1^2+p2^2)/2 + x1^3 x2" --weight 2 --detach --name misread-pending',
    "sweep 3 --name swept",
    "settle swept --momenta 4 --order 3",
    "sweep 3 4 --job-time 0.000001 --name half",
]
UNFINISHED = ("pending", "half")
SLOW_TO_VERIFY = ("modular",)  # the release's own `verify` lacks the precision for it
IMPLICIT = None

QUESTIONS = r"""
status general
tree pending
query --kind invariants --verdict "integral found"
query --kind classify --campaign general
query --campaign integrable
plot general --values C=-1 --energy 1/20 --line x=0 -o section.svg
verify general
verify prey
""".strip().splitlines()

VIEWS = v0_3_0.VIEWS
IN_VIEWS = ("masses", "chaotic", "integrals", "pencil", "duffing", "pending")

EXPORTED = ("general", "lower", "three", "painleve", "integrals", "duffing")

_PAGES = ["/campaigns/1", "/campaigns/1/problems/0", "/campaigns/11/problems/0"]
_PAGES += ["/strata?kind=invariants"]
ROUTES = [
    *_PAGES,
    *(f"/api{page}" for page in _PAGES),
    "/campaigns/1/problems/0/section.png?values=C=-1&energy=1/20&line=x=0",
]


def instances(store):
    """Of every class that is new or has gained attributes, by a name."""
    names = "general masses space lower integrable three painleve integrals prey pencil factor"
    found = {f"{name} 0": store.campaign(name).problems[0] for name in [*names.split(), "duffing"]}
    for name in ("general", "lower", "painleve", "integrals", "duffing"):
        found[f"case of {name}"] = found[f"{name} 0"].cases[0]
    found["balance of a case"] = found["case of painleve"].balances[0]
    (found["status"],) = darboux.status("general")
    return found


def calls(**cluster):
    """The result of each function that is new or has gained keywords."""
    x, y, a = sympy.symbols("x y a")
    return {
        "classify": darboux.classify(x**4 + y**2, **cluster),
        "classify lower terms": darboux.classify(sweep=3, lower_terms=True, real=True, **cluster),
        "check": darboux.check(x**3 + y**2, **cluster),
        "painleve": darboux.painleve("x'' + a x' + x^3 = 0", general=True, **cluster),
        "integrals": darboux.integrals(
            potential=a * x**3 + x * y**2, weight=6, cases=True, **cluster
        ),
        "invariants": darboux.invariants({x: a * x, y: x + y}, degree=1, cases=True, **cluster),
    }


def assert_finished():
    """What must hold once the unfinished campaigns have been resumed."""
    assert darboux.verify("pending").faults == darboux.verify("half").faults == []
    with darboux.open() as store:
        assert [str(case.ideal) for case in store.campaign("pending").problems[0].cases] == ["(a,)"]
        assert [problem.degree for problem in store.campaign("half").problems] == [3, 4]
