"""What the jobs about a system have in common."""

from darboux.tasks.algebra.formulas import root
from darboux.tasks.core.data import Data, Stored
from darboux.tasks.dynamics.notation import Notation
from darboux.tasks.dynamics.system import System
from darboux.tasks.dynamics.wave_notation import notation_of


class SystemJob(Data, frozen=True, kw_only=True):
    """The arguments of a job whose result has formulas in the user's names."""

    system: Stored[System]
    variables: list[str]
    parameters: list[str]
    independent: str | None = None  # these two only if the system keeps its time apart
    point: str | None = None

    def notation(self) -> Notation:
        system = self.system.value
        notation = notation_of(system, self.variables, self.parameters)
        if system.time and self.independent and self.point:
            notation.taken |= {self.independent, self.point}
            notation.names[system.time] = root(self.point, system.time_root)
        return notation
