"""What an interval between two taps is made of, written as a model for the regression."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from modtop._model.clock import DAY_MIN
from modtop._model.scenario import Variation
from modtop._planning.learning.intervals import CrewDay, Interval
from modtop._planning.learning.regression import Floats, Model, Prior, tap_effects

_WIDE_MIN = 10.0
_WIDE_FACTOR = 2.0
_HELD = 1e-3
_ASSUMED = Variation()

# For each variance component: its prior mean and deviation, and the least value by which intervals are weighted.
VARIANCES = {
    "leg_variation": (_ASSUMED.leg**2, 0.2, 0.1**2),
    "visit_variation": (_ASSUMED.visit**2, 0.2, 0.1**2),
    "traffic_variation": (_ASSUMED.traffic**2, 0.05, 0.07**2),
    # The others are in square minutes.
    "tap": (1.0, 20.0, 0.3**2),
    "typed": (9.0, 10.0, 1.0),
    "departure": (25.0, 100.0, 1.0),
    "laboratory": (1.0, 10.0, 0.5**2),
}


class Baseline(NamedTuple):
    """The settings from which the fit starts."""

    source: str  # of the travel times whose traffic factor is wanted
    traffic: float
    setup_min: float
    visit_min: float
    stated_visit_min: float  # the mean of the visits that have minutes of their own


class _Term(NamedTuple):
    values: Floats
    mean: float
    sd: float
    usual_sd: float | None = None


def time_model(runs: Sequence[CrewDay], baseline: Baseline, *, holds_setup: bool) -> tuple[Model, list[str]]:
    """The model, and the names of its coefficients. With `holds_setup`, the visits take up any error in the set-up."""
    length = max(len(run.intervals) for run in runs)

    def column(field: str, padding: Any = 0) -> Any:
        return np.array([_padded(run.intervals, field, length, padding) for run in runs])

    kind, leaves, is_new_stop = column("kind", ""), column("leaves", ""), column("is_new_stop", False)
    driving, source = column("driving_min", 0.0), np.array([run.source for run in runs])[:, None]
    is_stated = kind == "stated_visit"
    drives = {
        "traffic": _Term(driving * (source != "matrix"), baseline.traffic, _WIDE_FACTOR),
        "table": _Term(driving * (source == "matrix"), 1.0, _WIDE_FACTOR),
        # Other sources count towards the traffic factor as far as they agree with the one that is wanted.
        **{
            other: _Term(driving * (source == other), 0.0, _WIDE_FACTOR, 0.05)
            for other in sorted({run.source for run in runs} - {baseline.source, "matrix"})
        },
    }
    visits = {
        "visit_min": _Term(kind == "visit", baseline.visit_min, 10 * _WIDE_MIN),
        "stated_visit_min": _Term(is_stated, baseline.stated_visit_min, 10 * _WIDE_MIN),
        "stated_slope": _Term(is_stated * (column("planned_visit_min") - baseline.stated_visit_min), 1.0, 1.0),
    }
    # Of these only the set-up is wanted. The others would be taken for driving or for visits if they were left out.
    others = {
        "setup_min": _Term(is_new_stop, baseline.setup_min, _HELD if holds_setup else _WIDE_MIN),
        "same_stop": _Term(
            (leaves == "door") & ~is_new_stop & (kind != "handover"), 0.0, _WIDE_MIN if holds_setup else _HELD
        ),
        "closed_door": _Term(kind == "absence", 0.0, _WIDE_MIN),
        "late_departure": _Term(leaves == "depot", 0.0, _WIDE_MIN),
        "planned_pause": _Term(column("pause_min"), 1.0, _HELD),
        "longer_pause": _Term(leaves == "hospital", 0.0, _WIDE_MIN),
        "way_into_laboratory": _Term(kind == "handover", 0.0, _WIDE_MIN, 2.5),
    }
    named = drives | visits | others
    terms = np.stack([term.values for term in named.values()], axis=2).astype(float)
    taps, identity = tap_effects(length), np.eye(length)
    of_taps = [(taps * flags[:, None, :]) @ taps.T for flags in (kind != "", column("is_typed", False))]
    of_sites = [flags[:, :, None] * identity for flags in (leaves != "door", kind == "handover")]

    def components(coefficients: Floats) -> Floats:
        first, last = len(drives), len(drives) + len(visits)
        drive, visit = (np.abs(terms[..., part] @ coefficients[part]) for part in (slice(first), slice(first, last)))
        own = [minutes[:, :, None] ** 2 * identity for minutes in (drive, visit)]
        return np.array([*own, drive[:, :, None] * drive[:, None, :], *of_taps, *of_sites])

    variances = np.array(list(VARIANCES.values())).T
    model = Model(
        minutes=np.clip(column("minutes", 0.0), -DAY_MIN, DAY_MIN),
        terms=terms,
        is_batched=column("is_batched", False),
        is_spoiled=column("is_spoiled", True),
        break_min=column("break_min", 0.0),
        coefficients=Prior(*np.array([(term.mean, term.sd) for term in named.values()]).T),
        usual_sd=np.array([term.usual_sd or term.sd for term in named.values()]),
        variances=Prior(variances[0], variances[1]),
        least_variances=variances[2],
        components=components,
    )
    return model, list(named)


def _padded(intervals: Sequence[Interval], field: str, length: int, padding: Any) -> list[Any]:
    return [getattr(interval, field) for interval in intervals] + [padding] * (length - len(intervals))
