"""The one evaluator, and what it leaves to a subclass."""

import pytest

from darboux.tasks.algebra.polynomials import variable
from darboux.tasks.language.evaluation import Evaluator
from darboux.tasks.language.expansion import Quotient
from darboux.tasks.language.faults import Fault
from darboux.tasks.language.grammar import parse
from darboux.tasks.language.vocabulary import Vocabulary


class WithExponential(Evaluator):
    """exp(n x) is the power n of one generator."""

    generators = ("e",)

    def _call(self, function, argument, at):
        multiple = (argument.numerator / variable(self.ring, "x0")).leading_coefficient()
        return self._power(Quotient(variable(self.ring, "e"), self.one), multiple, None)


def test_a_function_is_one_more_generator():
    text, words = "(exp(x) + exp(-x))^2 - exp(2x) - exp(-2x) + a x", Vocabulary(("x",), ("a",))
    tree = parse(text, functions=["exp"])
    (value,) = WithExponential([tree], words, ["x0"]).values
    assert (str(value.numerator), str(value.denominator)) == ("x0*a0 + 2", "1")
    with pytest.raises(Fault, match="exp is not allowed"):
        Evaluator([tree], words, ["x0"])
    with pytest.raises(Fault, match="exp is not allowed"):
        parse(text)
