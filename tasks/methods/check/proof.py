"""The certificate of a verdict is that of a classification without parameters."""

from darboux.tasks.checker.certificate import CertifiedProblem
from darboux.tasks.methods.check.general import as_classification
from darboux.tasks.methods.check.questions import GeneralCheck
from darboux.tasks.methods.classify.proof import problems
from darboux.tasks.methods.classify.questions import ClassifyQuestion
from darboux.tasks.methods.homogeneous.answers import CheckAnswer
from darboux.tasks.methods.homogeneous.questions import CheckQuestion


def certify(
    question: GeneralCheck | CheckQuestion, answer: CheckAnswer, seeks: bool
) -> CertifiedProblem:
    """See `Method.certify`."""
    if isinstance(question, GeneralCheck):
        return problems.certify(question.as_family(), as_classification(answer), seeks)
    asked = ClassifyQuestion(
        degree=question.k,
        coordinates=[question.variable]
        if question.potential.value.is_polar
        else question.coordinates,
        parameters=[],
        potential=question.potential,
        text=question.text,
        own_momenta=tuple(question.momenta),
    )
    return problems.certify(asked, as_classification(answer), seeks)
