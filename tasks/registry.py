"""Every kind of job and of problem. A new method adds its own here, and the scheduler runs it."""

from collections.abc import Callable

from darboux.tasks.homogeneous import kinds, plan
from darboux.tasks.jacobi import kinds as jacobi_kinds
from darboux.tasks.jacobi import plan as jacobi_plan
from darboux.tasks.jobs import Json, Kind
from darboux.tasks.lagutinski import kinds as lagutinski_kinds
from darboux.tasks.lagutinski import plan as lagutinski_plan
from darboux.tasks.painleve import kinds as painleve_kinds
from darboux.tasks.painleve import plan as painleve_plan
from darboux.tasks.plans import Answer, Plan
from darboux.tasks.settling import kinds as settling

KINDS: dict[str, Kind] = {
    kind.name: kind
    for module in (kinds, settling, painleve_kinds, lagutinski_kinds, jacobi_kinds)
    for kind in module.ALL
}

PLANS: dict[str, Callable[[Json], Plan[Answer]]] = {
    "conditions": plan.conditions,
    "check": plan.check,
    "spectra": plan.spectra,
    "painleve": painleve_plan.painleve,
    "integrals": painleve_plan.integrals,
    "rational-integral": lagutinski_plan.rational_integral,
    "lagutinski": lagutinski_plan.lagutinski,
    "jacobi": jacobi_plan.jacobi,
}
