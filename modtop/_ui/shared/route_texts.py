"""What the map and the route cards both say of an ambulance's day."""

from modtop._export.wording import chance_text
from modtop._i18n import _, number
from modtop._model.evaluation import Shift


def shift_summary(shift: Shift) -> str:
    """Its stops, of which a household is one, and its minutes."""
    count = len({stop.number for stop in shift.stops})
    return _("Stops: {count} · {minutes} min").format(count=count, minutes=number(shift.duration_min, 0))


def on_time_text(chance: float) -> str:
    return _("On time: {chance}").format(chance=chance_text(chance))
