"""One store with something of everything, for the tests that only read."""

import pytest

import darboux

HOSTILE = "<script>window.hacked=1</script> \"'\\ %s $x_1 #& *) é"
CAMPAIGN = """
[[sweep]]
degrees = [3, 5]
[[family]]
potential = [
  "x^4 + a x^2 y^2 + b y^4",
  "2 x^3 + x y^2 + (α + I sqrt(3)) y^3",
  "E x^3 + (D + lambda + ring + gamma + a[1]) x y^2",
  "x^2 y - y^3/3",
]
[[check]]
potential = ["-x^3 + x^2 y + 2 x y^2 + 5 y^3", "(x^2 + y^2)^2"]
[[spectra]]
degree = 3
count = 3
sum = "-1/3"
[[painleve]]
equations = ["x'' + a x' + b x + x^3 = 0"]
[[integrals]]
equations = ["x' = p", "y' = q", "p' = x^(1/3) - 2/3 y^2 x^(-5/3)", "q' = 2 y x^(-2/3)"]
[[rational-integral]]
equations = ["S' = S", "I' = 2 I"]
[[lagutinski]]
equations = "(a y + c x) dx + b x dy = 0"
order = 3
[[jacobi]]
form = ["x z", "-2 y z", "2 y^2 - x^2"]
[[classify]]
potential = "x^4 + a x^2 y^2 + y^4"
[[classify]]
sweep = 3
[[invariants]]
equations = ["x' = a x - y", "y' = x + a y"]
degree = 2
cases = true
[[kovacic]]
equations = [
  "y'' = (x^2 - a) y",
  "sin(x) y'' + 2 cos(x) y' + 3 sin(x) y = 0",
  "y'' = (-3/(16 x^2) - 2/(9 (x - 1)^2) + 3/(16 x (x - 1))) y",
]
[[kovacic]]
equations = ["u' = t v", "v' = n u/t^3"]
[[check]]
potential = "L = (theta'^2 + sin(theta)^2 phi'^2)/2 + cos(theta)"
[[classify]]
potential = "H = p_r^2/2 + p_theta^2/(2 r^2) - r cos(theta) + k (r - 1)^2/2"
plane = "theta = 0, p_theta = 0"
"""


def fill(folder, client):
    """Campaign 1 is complete; 2 has a job over its limit; 3 is only recorded."""
    db = folder / "sample.db"
    (folder / "sample.toml").write_text(CAMPAIGN)
    darboux.submit(folder / "sample.toml", db=db, client=client, name=HOSTILE)
    with pytest.warns(UserWarning, match="incomplete"):
        darboux.sweep(3, 9, db=db, client=client, name="=1+1", job_time=1e-6)
    darboux.sweep(-4, db=db, detach=True, name="27/8")
    return db
