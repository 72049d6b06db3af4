"""Progress and Stop for long work that is made of steps."""

from dataclasses import dataclass, field

from modtop._errors import ModtopError
from modtop._i18n import _
from modtop._solve.control import Monitor


class Stopped(ModtopError):
    """The planner clicked Stop."""


@dataclass(frozen=True)
class Step:
    """A stretch of a monitor's progress bar."""

    monitor: Monitor = field(default_factory=Monitor)
    start: float = 0.0
    end: float = 1.0

    def part(self, start: float, end: float) -> "Step":
        return Step(self.monitor, self._at(start), self._at(end))

    def check(self) -> None:
        if self.monitor.stop.is_set():
            raise Stopped(_("Stopped. The travel times are unchanged."))

    def reach(self, share: float) -> None:
        """Raises `Stopped` once Stop is clicked."""
        self.check()
        self.monitor.progress = self._at(min(share, 1.0))

    def _at(self, share: float) -> float:
        return self.start + share * (self.end - self.start)
