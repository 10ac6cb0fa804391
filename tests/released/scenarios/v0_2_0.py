"""The whole surface of release 0.2.0."""

import sympy

import darboux

EVERY_TABLE = """
name = "every table"
priority = 2
criteria = ["table", "jordan"]
[limits]
job_time = "2h"
job_memory = "4GB"
retries = 2
proof = true
[cluster]
workers = 2
[[sweep]]
degrees = ["3"]
inverse = true
criteria = ["table"]
[[family]]
potential = "u v^2 + b u^3"
vars = ["u", "v"]
[[family]]
file = "polar.txt"
encoding = "utf-8"
polar = true
degree = 3
criteria = ["table"]
[[check]]
potential = ["u^2 v - v^3/3"]
vars = ["u", "v"]
criteria = ["table"]
[[check]]
file = "one.txt"
encoding = "utf-8"
polar = true
degree = 3
[[spectra]]
degree = 3
count = 2
sum = "-1/4"
[[painleve]]
equations = ["x' = y x^2"]
parameters = ["y"]
order = 2
[[painleve]]
hamiltonian = "pu^2/2 + u^3"
vars = ["u"]
[[painleve]]
potential = "x^3"
[[integrals]]
equations = ["x' = t", "t' = y x^2"]
parameters = ["y"]
weight = 6
weights = [2, 3]
method = "direct"
[[integrals]]
hamiltonian = "pu^2/2 + u^3"
vars = ["u"]
[[integrals]]
potential = "x^3"
[[rational-integral]]
equations = ["x' = t x", "y' = 2 t y"]
parameters = ["t"]
degree = 3
[[lagutinski]]
equations = ["x' = t x", "y' = t y"]
parameters = ["t"]
order = 2
[[jacobi]]
form = ["u w", "-2 v w", "2 v^2 - u^2"]
vars = ["u", "v", "w"]
[[jacobi]]
matrix = [["a", 0, 0], [0, 1, 0], [0, 0, 0]]
field = "a^2 - 2"
"""

EVERY_METHOD = """
[[family]]
potential = "x^3 + {n} x^2 y + b y^3"
[[check]]
potential = "x^3 + {n} x y^2 + y^3"
[[spectra]]
degree = 4
count = 2
sum = "1/{n}"
[[painleve]]
equations = "x'' = {n} x^2"
[[integrals]]
equations = "x'' = {n} x^2"
[[rational-integral]]
equations = "dy/dx = {n} y/x"
[[lagutinski]]
equations = "dy/dx = {n} y/x"
order = 2
[[jacobi]]
matrix = [[1, 0, 0], [0, 2, 0], [0, 0, {n}]]
"""

# The first job of each takes seconds at least, so that it never beats a short limit.
_CHAIN = "; ".join(f"u{j}' = u{j}*(u{j % 12 + 1} - u{(j - 2) % 12 + 1})" for j in range(1, 13))
LONG = f"""
[[sweep]]
degrees = 30
[[check]]
potential = "x^200 + x^3 y^197 + y^200"
[[spectra]]
degree = 13
count = 9
sum = "-9/65"
[[painleve]]
equations = "{_CHAIN}"
[[integrals]]
equations = "{_CHAIN}"
"""

BATCH = """
[cluster]
system = "slurm"
cores = 2
memory = "8GB"
walltime = "2h"
max_jobs = 3
queue = "short"
account = "physics"
interface = "lo"
python = "python3"
folder = "."
prologue = ["true"]
directives = ["--exclusive"]
[[sweep]]
degrees = 3
"""

FILES = {
    "every-table.toml": EVERY_TABLE,
    "limited.toml": LONG,
    "stopped.toml": EVERY_METHOD.format(n=7),
    "pending.toml": EVERY_METHOD.format(n=5),
    "batch.toml": BATCH,
    "scheduler.toml": '[cluster]\nscheduler = "tls://127.0.0.1:8786"\ntls = "keys"\n'
    "[[sweep]]\ndegrees = 3\n",
    "polar.txt": "z^3 + α/z  # a comment\n",
    "one.txt": "z^3 + 1/z^3\n",
}

# Each is the words after `darboux`, without --json. A campaign's name is how later steps find it.
CAMPAIGNS = r"""
conditions "x y^2 + b x^3" --name cubic
sweep 3 4 --name swept
settle swept --momenta 4 --order 3
sweep --inverse 3 --criteria table --proof --retries 1 --job-time 1h --job-memory 4GB --full
conditions "x^4 + a x^2 y^2 + b y^4" --name quartic
conditions "2 x^3 + x y^2 + (α + I sqrt(3)) y^3" "lambda x^3 + a[1] y^3" --name radicals
conditions --polar --degree=-1 "z/(a z^2 + b) + z/(z^2 + 1)" --name polar
conditions --file polar.txt --encoding utf-8 --polar --degree 3
sweep 7 --criteria table,order2 --name seven
check "x^2 y - y^3/3" --name table
check "2 u^3 + u v^2" --vars u,v --name integrable
check "16 x^3 + 3 x y^2" --momenta 2 --order 2 --name open
check "x^3 + x^2 y + 2 x y^2 + 5 y^3" --name irrational
check "(x^2 + y^2)^2" "x^3 + sqrt(2) y^3" "x^2 y^2" "(x + I y)^2 (x - I y)" --name several
check --polar --degree 3 "z^3 + z"
spectra --degree 3 --count 3 --sum=-1/3 --name spectra
spectra --degree 3 --count 1 --sum 1/1000
painleve "x' = y" "y' = -x - 3x^2" --order 7 --name passed
painleve "x'' + a x' + b x + x^3 = 0" --name depends
painleve "x'' + x' + x^2 = 0" --name logarithm
painleve "x'' = x^5" --name weak
painleve "x' = x^(4/3)"
painleve "x' = x"
painleve --potential "x^2 y - y^3/3" --order 1 --name failed
painleve "x' = x y" "y' = y^2" --name free
painleve "x' = a x^2" "y' = x y"
integrals --potential "2x^3 + x y^2" --name integrals
integrals --hamiltonian "pu^2/2 + a u^4" --vars u --weight 4 --weights 1,2 --method direct
integrals "x' = x + y^2" "y' = y + x^2" --weight 2
rational-integral "y (x + 1) dy - (y^2 + x + 2) dx = 0" --name rational
rational-integral "dy/dx = 7y/(5x)" --degree 3 --name bounded
rational-integral "dy/dx = (x^2 + y^2 - 2)/(x - y)" --degree 2
rational-integral "x' = a x" "y' = t y" --parameters t --degree 2
rational-integral "x' = x^3 + a y - 1" "y' = y^3 + x - 2" --degree 2
lagutinski "(a y + c x) dx + b x dy = 0" --order 3 --name determinants
lagutinski "y (x + 1) dy - (y^2 + x + 2) dx = 0" --order 6
jacobi "x z" "-2 y z" "2 y^2 - x^2" --name jacobi
jacobi --matrix "[[a,0,0],[0,1,0],[0,0,0]]" --field "a^3 - a - 1" --vars u,v,w
jacobi "y z dx - x z dy"
jacobi --matrix "[[0,1,0],[0,0,1],[0,0,0]]"
submit every-table.toml
submit limited.toml --job-time 0.01 --name limited
check "x^200 + x^3 y^197 + y^200" --job-time 0.01 --name unchecked
resume unchecked --job-time 0.02 --retry
spectra --degree 13 --count 9 --sum=-9/65 --job-time 0.01
check "x^3 + 11 x y^2 + y^3" --detach --name resumed
resume resumed
spectra --degree 3 --count 3 --sum=-1/3 --detach --priority 5 --name served
run
sweep -4 --detach --name cancelled
cancel cancelled
submit pending.toml --detach --name pending
conditions "x y^2 + b x^3" --name to-settle
settle to-settle --momenta 4 --order 2 --detach
show pending
sweep 3 --dry-run
sweep 6 --dry-run
spectra --degree 13 --count 12 --sum=-1/13 --dry-run
submit pending.toml --dry-run
submit batch.toml --dry-run
submit scheduler.toml --dry-run
""".strip().splitlines()

# In the frozen store alone: the first is slow, and a small job of the second may beat its limit.
ONLY_FROZEN = [
    "conditions --polar --degree 11 --name implicit "
    '"z^11 + a z^9 + b z^7 + c z^5 + d z^3 + e z + f/z + g/z^3 + 1/z^5"',
    "submit stopped.toml --job-time 0.000001 --name stopped",
]

UNFINISHED = ("stopped", "cancelled", "pending", "to-settle")
SLOW_TO_VERIFY = ("implicit",)

QUESTIONS = r"""
status cubic
status limited
status pending
tree cubic
tree limited
tree pending
tree "every table"
show table
query --degree 3 --eigenvalue 3/8 --campaign swept
query --spectrum 1,15,15 --model=-3,3:1,1,1 --verdict integrable --certainty proved
query --k0=-3 --kinf 3 --multiplicities 1,1,1 --no-exceptional --limit 1 --offset 1
query --exceptional --degree 3 --campaign swept
query --contains "2 u^3 + u v^2" --vars u,v --campaign cubic
query --contains "z^3 + 5 z + 1/z^3" --polar --degree 3
query --sql "SELECT degree, count(*) AS n FROM strata WHERE campaign = 2 GROUP BY 1 ORDER BY 1"
export cubic --problem 0
plot cubic -o picture.svg
verify cubic
verify pending
show nothing
check "x^3 + y^2"
""".strip().splitlines()

IMPLICIT = "5,110,110,3476,5555,5555,5555,5555"  # the spectrum of a stratum with 75 members

# The views with their keys, and the campaigns whose rows are recorded.
VIEWS = {
    "campaigns": "campaign",
    "problems": "campaign, problem",
    "strata": "campaign, problem, stratum",
    "eigenvalues": "campaign, problem, stratum, eigenvalue",
    "normal_forms": "campaign, problem, stratum, normal_form",
    "components": "campaign, problem, component",
    "generators": "campaign, problem, component, generator",
}
IN_VIEWS = ("swept", "table", "passed", "limited", "cancelled", "pending")

EXPORTED = ("cubic", "radicals", "every table", "depends", "limited", "pending")
FORMATS = ("csv", "latex", "sympy", "singular", "sage", "maple", "mathematica")

# Campaign 1 is "cubic", and STRATUM is one of its strata.
STRATUM = "1.0.f5f5c949be"
_PAGES = ["/campaigns?limit=2&offset=6", "/campaigns/1", "/campaigns/1/problems/0"]
_PAGES += ["/strata?degree=3&eigenvalue=3/8&exceptional=no&limit=2", f"/strata/{STRATUM}"]
_PAGES += ["/campaigns/11/problems/0", "/campaigns/17/problems/0", "/campaigns/999", "/strata?k0=x"]
ROUTES = [
    "/",
    *_PAGES,
    *(f"/api{page}" for page in _PAGES),
    *(f"/campaigns/1/export/{name}" for name in ("json", *FORMATS)),
    "/campaigns/1/problems/0/export/csv",
    f"/strata/{STRATUM}/export/sympy",
    "/campaigns/1/problems/0/components.svg",
    "/campaigns/1/problems/0/components.png",
    f"/strata/{STRATUM}/forms/0.svg",
    f"/strata/{STRATUM}/forms/0.png",
]


def instances(store):
    """Of every class, by a name."""
    found = {name: store.campaign(name) for name in ("cubic", "several", "limited", "pending")}
    found |= {f"pending {j}": p for j, p in enumerate(found["pending"].problems)}
    names = "radicals polar table integrable open irrational spectra passed depends logarithm"
    names += " weak failed free integrals rational bounded determinants jacobi swept"
    found |= {f"{name} 0": store.campaign(name).problems[0] for name in names.split()}
    for name in ("passed", "depends", "logarithm", "weak", "failed", "free"):
        balance = found[f"{name} balance"] = found[f"{name} 0"].balances[0]
        found[f"{name} series"] = balance.series[0]
    found["locus"] = found["depends 0"].conditions[0]
    found["component"] = found["cubic"].components[0]
    for j, stratum in enumerate(found["swept 0"].strata):
        found |= {f"stratum {j}": stratum, f"form {j}": stratum.normal_forms[0]}
    found["strata"] = store.query(campaign="cubic", degree=3, eigenvalue="3/8", limit=5)
    found["stored stratum"] = found["strata"][0]
    found["contains"] = darboux.query(contains="2 u^3 + u v^2", vars="u,v", campaign="cubic")
    found["rows"] = store.sql("SELECT campaign, name FROM campaigns WHERE campaign = 1")
    found["picture"] = store.plot("cubic")
    (found["status"],), (found["tree"],) = darboux.status("cubic"), darboux.tree("cubic")
    found["verified"] = darboux.verify("cubic")
    return found


def calls(**cluster):
    """The result of each function that runs a campaign."""
    x, y, b = sympy.symbols("x y b")
    limits = {"job_time": "1h", "job_memory": "4GB", "retries": 1, "proof": True}
    return {
        "sweep": darboux.sweep(3, inverse=True, criteria="table", **limits, **cluster),
        "conditions": darboux.conditions(x * y**2 + b * x**3, name="python", priority=1, **cluster),
        "resume": darboux.resume("python", retry=True, **cluster),
        "settle": darboux.settle("swept", momenta=4, order=3, **cluster),
        "check": darboux.check("16 x^3 + 3 x y^2", momenta=2, order=2, **cluster),
        "spectra": darboux.spectra(3, 3, "-1/3", **cluster),
        "submit": darboux.submit("every-table.toml", name="again", **cluster),
        "painleve": darboux.painleve({x: y, y: -x - 3 * x**2}, order=7, **cluster),
        "integrals": darboux.integrals(potential=2 * x**3 + x * y**2, **cluster),
        "rational_integral": darboux.rational_integral("dy/dx = 7y/(5x)", degree=3, **cluster),
        "lagutinski": darboux.lagutinski("(a y + c x) dx + b x dy = 0", order=3, **cluster),
        "jacobi": darboux.jacobi(matrix=[[0, 1, 0], [0, 0, 1], [0, 0, 0]], **cluster),
        "dry_run": darboux.sweep(6, dry_run=True),
        "detach": darboux.sweep(6, detach=True),
    }


def assert_finished():
    """What must hold once the unfinished campaigns have been resumed."""
    assert darboux.verify("cancelled").faults == darboux.verify("to-settle").faults == []
    with darboux.open() as store:
        assert "integrable" in {stratum.verdict for stratum in store.campaign("to-settle").strata}
        assert store.campaign("pending").problems[5].degree == 5  # of y/x^5
        assert store.campaign("stopped").problems[5].degree == 7
