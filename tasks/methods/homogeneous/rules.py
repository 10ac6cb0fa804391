"""The proofs of the `order2` rule.

The rule is not a published theorem. So each answer proves it for the degree and the eigenvalues
for which it relies on it: see section 7 of docs/proofs/variational-equations.md.
"""

from collections.abc import Iterable
from fractions import Fraction

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.core.data import Data
from darboux.tasks.core.jobs import kind
from darboux.tasks.core.plans import Gap, run
from darboux.tasks.errors import DarbouxError
from darboux.tasks.galois.variational.order2 import Order2Certificate, prove_order2
from darboux.tasks.methods.homogeneous.answers import Order2Rules


class RulesJob(Data, frozen=True):
    """All the eigenvalues for which one problem relies on the rule."""

    degree: int
    eigenvalues: list[Fraction]


class RuleProofs(Data, frozen=True):
    """A certificate for each of those eigenvalues."""

    certificates: list[Order2Certificate]


@kind("order2 proofs", version=2)
def prove_rules(asked: RulesJob, engines: Engines) -> RuleProofs:
    """If a proof is missing the job fails. Its problem is then incomplete, and claims nothing."""
    certificates = []
    for eigenvalue in asked.eigenvalues:
        if (certificate := prove_order2(asked.degree, eigenvalue)) is None:
            raise DarbouxError(
                f"the order2 rule has no proof for degree {asked.degree} and the eigenvalue "
                f"{eigenvalue}: leave order2 out of --criteria"
            )
        certificates.append(certificate)
    return RuleProofs(certificates)


async def proved(k: int, eigenvalues: Iterable[Fraction]) -> tuple[Order2Rules, list[Gap]]:
    """The rules with their exact proofs, and the gap if the job has no result."""
    if not (relied_on := sorted(eigenvalues)):
        return Order2Rules(), []
    found = await run(prove_rules.job(RulesJob(k, relied_on), f"degree {k}: the order2 rule"))
    if isinstance(found, Gap):
        return Order2Rules(relied_on), [found]
    return Order2Rules(relied_on, relied_on), []
