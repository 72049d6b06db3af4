"""The names of the choices that several pages offer: the algorithm, the preference and the safety margin."""

from modtop._i18n import _, ngettext, number
from modtop._model.scenario import Preference

_MARGINS = (0.0, 0.8, 0.9, 0.95)


def algorithm_name(code: str) -> str:
    names = {"ma-plus": "MA+", "ma": "MA", "hga": "HGA", "exact": _("Exact"), "pyvrp": "PyVRP", "ortools": "OR-Tools"}
    return names.get(code, code)


def preference_titles() -> dict[Preference, str]:
    return {
        "urgent_first": _("Urgent patients early"),
        "even_workloads": _("Even workloads"),
        "fewest_minutes": _("Fewest minutes in all"),
    }


def margin_titles(stated: float | None) -> dict[float, str]:
    """The usual margins, where 0 is none, and the day's own if a file gave it another."""
    return {margin: _margin_title(margin) for margin in sorted({*_MARGINS, stated or 0.0})}


def _margin_title(margin: float) -> str:
    days = ngettext("{count} day in 10", "{count} days in 10", 10 * margin).format(count=number(10 * margin, 4))
    return days if margin else _("No margin")
