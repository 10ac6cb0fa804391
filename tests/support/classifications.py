"""What `verify` says of a classification that was solved in this process."""

from darboux.tasks.core.audit import Audit
from darboux.tasks.methods.classify.verification import verify


def faults_of_classification(asked, answer):
    audit = Audit(1)
    verify(asked, answer, audit)
    return [found.fault for found in audit.outcome().faults]
