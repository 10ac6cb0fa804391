"""Every kind of job and of problem. A new method adds its own here, and the scheduler runs it."""

from collections.abc import Callable

from darboux.tasks.homogeneous import kinds, plan
from darboux.tasks.jobs import Json, Kind
from darboux.tasks.plans import Answer, Plan
from darboux.tasks.settling import kinds as settling

KINDS: dict[str, Kind] = {kind.name: kind for kind in (*kinds.ALL, *settling.ALL)}

PLANS: dict[str, Callable[[Json], Plan[Answer]]] = {
    "conditions": plan.conditions,
    "check": plan.check,
    "spectra": plan.spectra,
}
