"""What every geocoder answers."""

from dataclasses import dataclass
from typing import Protocol, runtime_checkable

from modtop._i18n import N_, _
from modtop._model.scenario import Patient, Precision

_PRECISION_TEXT = {
    "exact": N_("Exact position"),
    "street": N_("Street"),
    "neighbourhood": N_("Neighbourhood"),
    "delegation": N_("Delegation"),
    "not_found": N_("Not found"),
}
FINEST_FIRST = tuple(_PRECISION_TEXT)


@dataclass(frozen=True)
class Candidate:
    label: str
    lat: float
    lon: float
    precision: Precision


@dataclass(frozen=True)
class Located:
    best: Candidate | None = None
    candidates: tuple[Candidate, ...] = ()  # the best first; without a best, mere suggestions
    doubtful: bool = True

    @property
    def precision(self) -> Precision:
        return self.best.precision if self.best else "not_found"


class Geocoder(Protocol):
    def locate(self, address: str) -> Located: ...


@runtime_checkable
class DoorFinder(Protocol):
    """A geocoder that also knows the doors which crews have saved."""

    def door_of(self, patient: Patient) -> Located | None: ...


def precision_text(precision: str) -> str:
    return _(_PRECISION_TEXT[precision])
