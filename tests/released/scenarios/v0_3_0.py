"""What release 0.3.0 adds: `classify`, labels, files of equations, and problems in queries.

Each older method has one small problem, for the keys and attributes that it has gained.
"""

import sympy

import darboux

from released.scenarios import v0_2_0

NEW_TABLES = """
[[classify]]
potential = ["Cubic: u v^2 + b u^3"]
vars = ["u", "v"]
[[classify]]
file = "polar.txt"
encoding = "utf-8"
polar = true
degree = 3
[[classify]]
sweep = "3"
inverse = true
[[painleve]]
file = "equation.txt"
encoding = "utf-8"
independent = "s"
"""

FILES = {
    "new-tables.toml": NEW_TABLES,
    "polar.txt": "Polar: z^3 + 1/z^3\n",
    "equation.txt": "x'' = 6 x^2 + s\n",
    "curves.txt": "dy/dx = 7 y/(5 x)\n",
}

CAMPAIGNS = r"""
classify "Cubic: x y^2 + b x^3" --name classified
classify --sweep 3 --name swept
classify "H = (px^2 + py^2)/2 + x^2 y - y^3/3" --name single
conditions "Cubic: x y^2 + b x^3" --name cubic
settle cubic --momenta 2 --order 1
check "Separable: x^3 + y^3" --name checked
spectra --degree 3 --count 3 --sum=-1/3 --name spectra
painleve --file equation.txt --encoding utf-8 --independent s --name painleve
integrals "x'' = 6 x^2" --name integrals
rational-integral --file curves.txt --degree 3 --name rational
lagutinski "(a y + c x) dx + b x dy = 0" --order 3 --name determinants
jacobi "x z" "-2 y z" "2 y^2 - x^2" --name jacobi
submit new-tables.toml --name tables
classify --sweep 4 --detach --name pending
classify --sweep 5 --dry-run
""".strip().splitlines()

ONLY_FROZEN = ()
UNFINISHED = ("pending",)
SLOW_TO_VERIFY = ()
IMPLICIT = None

QUESTIONS = r"""
status classified
tree swept
query --kind classify --title Cubic
query --verdict "integral found"
query --campaign cubic --limit 1
query --contains "x^3 + y^3" --campaign checked
verify classified
""".strip().splitlines()

VIEWS = v0_2_0.VIEWS | {
    "integrals": "campaign, problem, integral",
    "cases": "campaign, problem, case_number",
}
IN_VIEWS = ("classified", "swept", "cubic", "integrals", "rational", "determinants", "pending")

EXPORTED = ("classified", "swept")

_PAGES = ["/campaigns/1", "/campaigns/1/problems/0", "/strata?kind=classify&title=Cubic"]
ROUTES = [*_PAGES, *(f"/api{page}" for page in _PAGES), "/campaigns/1/export/csv"]


def instances(store):
    """Of every class that is new or has gained attributes, by a name."""
    names = "classified swept cubic checked spectra painleve integrals rational determinants jacobi"
    found = {f"{name} 0": store.campaign(name).problems[0] for name in names.split()}
    found["classified"] = store.campaign("classified")
    found["case of a family"] = found["classified 0"].cases[0]
    found["case of a sweep"] = found["swept 0"].cases[0]
    found["balance"] = found["painleve 0"].balances[0]
    found["strata"] = store.query(campaign="cubic", limit=1)
    found["problems"] = store.query(kind="classify", title="Cubic")
    found["stored problem"] = found["problems"].problems[0]
    (found["status"],) = darboux.status("classified")
    return found


def calls(**cluster):
    """The result of each function that is new or has gained keywords."""
    x, y, b = sympy.symbols("x y b")
    return {
        "classify": darboux.classify(x * y**2 + b * x**3, **cluster),
        "classify a sweep": darboux.classify(sweep=3, inverse=True, **cluster),
        "painleve": darboux.painleve(file="equation.txt", independent="s", **cluster),
        "rational_integral": darboux.rational_integral(file="curves.txt", degree=3, **cluster),
    }


def assert_finished():
    """What must hold once the unfinished campaigns have been resumed."""
    assert darboux.verify("pending").faults == []
    with darboux.open() as store:
        assert store.campaign("pending").problems[0].degree == 4
