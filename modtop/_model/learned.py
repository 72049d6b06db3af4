"""The times that a day has taken over from crews' reports."""

from dataclasses import dataclass, field

from modtop._model.fields import Amount, Count, Spread, Text
from modtop._model.travel import Traffic


@dataclass(frozen=True, kw_only=True)
class Figures:
    """The settings that can be learned. None leaves a setting alone."""

    traffic: Traffic | None = None
    visit_min: Amount | None = None  # for a patient who is added without minutes of their own
    setup_min: Amount | None = None
    leg_variation: Spread | None = None
    visit_variation: Spread | None = None
    traffic_variation: Spread | None = None


@dataclass(frozen=True, kw_only=True)
class Learned:
    """A record of where settings came from. Plans rest on the settings themselves, which may have changed since."""

    figures: Figures
    visits: Count
    days: Count
    basis: Text = ""  # names the free-flow times that the traffic factor multiplies
    replaced: Figures = field(default_factory=Figures)  # what the day had before
