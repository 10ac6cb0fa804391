from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.programs import OverBudget
from darboux.tasks.core.data import Data
from darboux.tasks.core.jobs import kind


class Text(Data, frozen=True):
    text: str


@kind("give up", version=1)
def give_up(asked: Text, engines: Engines) -> Text:
    raise OverBudget(asked.text)


KINDS = (give_up,)
