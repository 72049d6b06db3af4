"""Many versions of one ambulance's day, judged at once: `_model/schedule.py` and `_model/margin.py` in arrays."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from modtop._model.margin import DAYS, SIMULATION_TOLERANCE_MIN, STEPS, factors
from modtop._model.scenario import Ambulance, Patient, Scenario
from modtop._model.schedule import Terms
from modtop._model.segments import fits
from modtop._model.times import Minutes, Rows
from modtop._model.trips import terms_of

Mask = NDArray[np.bool_]

# The simulation goes on to the next of these numbers of days only with the versions whose chance is still in doubt.
_STAGES = (64, 256, 1024, DAYS)
_STANDARD_ERRORS = 4
_CELLS_AT_ONCE = 200_000
# The search is a little stricter than the model, so a chance just above the margin must not say "optimize again".
_RESERVE = 0.004


class StepTable:
    """Every step that a version may hold, by number: a visit to each patient, a handover at each hospital, and none."""

    def __init__(self, scenario: Scenario, patients: Sequence[Patient]) -> None:
        self.visit = {patient.id: index for index, patient in enumerate(patients)}
        self.handover = {hospital.id: len(patients) + index for index, hospital in enumerate(scenario.hospitals)}
        self.none = len(patients) + len(scenario.hospitals)
        self.homes = {patient.household: index for index, patient in enumerate(patients) if patient.household}
        others = len(scenario.hospitals) + 1
        self.home = np.array([*(self.homes.get(patient.household, -1) for patient in patients), *[-1] * others])
        places = [*(patient.place for patient in patients), *(hospital.place for hospital in scenario.hospitals)]
        self.row = scenario.times.rows([*places, places[0]])
        windows = [*map(scenario.availability, patients), *map(scenario.hours, scenario.hospitals)]
        self.earliest, self.latest = np.array([*windows, (-math.inf, math.inf)]).T
        self.is_visit = np.arange(self.none + 1) < len(patients)
        self.minutes = np.array([*(p.service_min for p in patients), *[scenario.handover_min] * (others - 1), 0.0])


class Steps(NamedTuple):
    """A row for each step, and a column for each version."""

    leg: Minutes
    setup: Minutes
    minutes: Minutes
    earliest: Minutes
    latest: Minutes  # for a handover, the shift's end too
    is_handover: Mask
    continues: Mask  # at the place of the step before


def steps_of(scenario: Scenario, table: StepTable, ambulance: Ambulance, numbers: Rows) -> Steps:
    """The steps that `numbers` names in the table. A shorter version ends with `table.none`."""
    host = scenario.patient_by_id.get(ambulance.crew.at or "")
    rows, homes = table.row[numbers], table.home[numbers]
    rows_before, homes_before = np.roll(rows, 1, axis=0), np.roll(homes, 1, axis=0)
    rows_before[:1] = scenario.times.rows([scenario.standing_place(ambulance)])
    homes_before[:1] = table.homes.get(host.household, -1) if host else -1
    continues = (numbers == table.none) | ((homes >= 0) & (homes == homes_before))
    is_visit = table.is_visit[numbers]
    is_handover = ~is_visit & ~continues
    return Steps(
        np.where(continues, 0.0, scenario.times.along(rows_before, rows)),
        scenario.setup_min * (is_visit & ~continues),
        table.minutes[numbers],
        table.earliest[numbers],
        np.minimum(table.latest[numbers], np.where(is_handover, ambulance.shift_end_min, np.inf)),
        is_handover,
        continues,
    )


def judge(scenario: Scenario, ambulance: Ambulance, steps: Steps) -> tuple[Mask, Mask]:
    """For each version: whether it keeps the times, and whether it keeps the safety margin too."""
    terms = terms_of(scenario, ambulance)
    places = _break_places(steps, terms)
    with np.errstate(invalid="ignore"):  # infinity less infinity, where a leg has no way through
        is_kept, starts = _keeps_times(steps, terms, places[:, None])
    is_kept[1:] &= ~is_kept[0]  # no break is due
    keeps_times = np.asarray(is_kept.any(axis=0))
    if not scenario.on_time:
        return keeps_times, keeps_times
    place, version = np.nonzero(is_kept)
    chosen = Steps._make(field[:, version] for field in steps)
    chosen = _with_delays(chosen, terms, np.array([start[place, version] for start in starts]))
    is_safe = np.zeros(len(keeps_times), bool)
    is_safe[_safe_versions(scenario, chosen, terms, places[place], version)] = True
    return keeps_times, is_safe


def _break_places(steps: Steps, terms: Terms) -> Rows:
    """The steps before which some version could take its break, after -1 for none."""
    places, now = [-1], np.full(steps.leg.shape[1], terms.depart_min)
    for index, step in enumerate(map(Steps._make, zip(*steps, strict=True))):
        if terms.break_window is None or not fits(max(now.min(), terms.break_window[0]) - terms.break_window[1]):
            break
        places.append(index)
        now = np.maximum(now + step.leg + step.setup, step.earliest) + step.minutes
    return np.array(places)


def _keeps_times(steps: Steps, terms: Terms, break_before: Rows) -> tuple[Mask, list[Minutes]]:
    """By place of the break and version: whether it does, and each step's earliest start.

    A trip keeps the time on board if its first visit can start late enough.
    """
    first, last = terms.break_window or (-math.inf, math.inf)
    shape = (len(break_before), steps.leg.shape[1])
    now, over = np.full(shape, terms.depart_min), np.zeros(shape)
    ride, first_visit_by = np.zeros(shape), np.zeros(shape)  # the trip's minutes since its first visit, without waits
    end_by, begins_trip = np.where(break_before < 0, last, np.inf), np.ones(shape[1], bool)
    starts = []
    handover_by = np.where(steps.is_handover[0], np.inf, terms.first_handover_by_min)
    for index, step in enumerate(map(Steps._make, zip(*steps, strict=True))):
        arrive = now + step.leg
        if index + 1 < len(break_before):
            own = index + 1  # the row that breaks here
            over[own] = np.fmax(over[own], np.where(step.continues, np.inf, now[own] - last))
            arrive[own] = np.maximum(arrive[own], first) + terms.break_min
            first_visit_by[own] = np.minimum(first_visit_by[own], last - ride[own])
            ride[own] += terms.break_min
        start = np.maximum(arrive + step.setup, step.earliest)
        starts.append(start)
        over = np.fmax(over, start - step.latest)
        if math.isfinite(terms.on_board_min):
            ride = np.where(begins_trip, 0.0, ride + (step.leg + step.setup))
            first_visit_by = np.minimum(np.where(begins_trip, np.inf, first_visit_by), step.latest - ride)
        if step.is_handover.any():
            late = start - np.minimum(end_by, handover_by)
            if math.isfinite(terms.on_board_min):
                late = np.fmax(late, np.fmax(ride, start - first_visit_by) - terms.on_board_min)
            over = np.where(step.is_handover, np.fmax(over, late), over)
            handover_by = np.where(step.is_handover, np.inf, handover_by)
        now, ride, begins_trip = start + step.minutes, ride + step.minutes, step.is_handover
    return fits(over) & np.isfinite(now), starts


def _with_delays(steps: Steps, terms: Terms, starts: Minutes) -> Steps:
    """The steps, with each trip's first visit held back as far as the time on board demands."""
    if math.isinf(terms.on_board_min):
        return steps
    handovers = np.minimum.accumulate(np.where(steps.is_handover, starts, np.inf)[::-1])[::-1]
    begins_trip = ~steps.continues & np.roll(steps.is_handover, 1, axis=0)
    begins_trip[0] = True
    is_held = begins_trip & ~fits(handovers - starts - terms.on_board_min)
    return steps._replace(earliest=np.where(is_held, handovers - terms.on_board_min, steps.earliest))


def _safe_versions(scenario: Scenario, steps: Steps, terms: Terms, break_before: Rows, version: Rows) -> Rows:
    """The versions that are on time often enough. Each has a column of `steps` for each place of its break."""
    wanted = scenario.on_time or 0.0
    wanted += min(_RESERVE, (1 - wanted) / 10)
    on_time, columns, safe = np.zeros(len(version)), np.arange(len(version)), version[:0]
    for begin, end in zip((0, *_STAGES), _STAGES, strict=False):
        at_once = max(1, _CELLS_AT_ONCE // (end - begin))
        for part in (columns[first : first + at_once] for first in range(0, len(columns), at_once)):
            chosen = Steps._make(field[:, part, None] for field in steps)
            on_time[part] += _days_on_time(scenario, chosen, terms, break_before[part], np.s_[begin:end])
        doubt = (_STANDARD_ERRORS * math.sqrt(wanted * (1 - wanted) * end) + 2) * (end < DAYS)
        safe = np.union1d(safe, version[columns[on_time[columns] >= wanted * end + doubt]])
        columns = columns[~np.isin(version[columns], safe) & (on_time[columns] >= wanted * end - doubt)]
    return safe


def _days_on_time(scenario: Scenario, steps: Steps, terms: Terms, break_before: Rows, days: slice) -> Rows:
    legs, visits = (samples[:, days] for samples in factors(scenario.variation))
    deadlines = np.where(steps.is_handover, steps.latest - terms.depart_min + SIMULATION_TOLERANCE_MIN, np.inf)
    fields = [steps.leg, steps.setup, steps.earliest - terms.depart_min, deadlines]
    fields += [steps.minutes * steps.is_handover, steps.minutes * ~steps.is_handover]
    now = np.zeros((len(break_before), legs.shape[1]), np.float32)
    is_on_time, places = np.ones(now.shape, bool), set(break_before.tolist())
    for index, (leg, setup, earliest, deadline, handover, visit) in enumerate(np.stack(fields, 1).astype(np.float32)):
        now += leg * legs[index % STEPS]
        if index in places and terms.break_window:
            own = break_before == index
            now[own] = np.maximum(now[own], terms.break_window.earliest - terms.depart_min) + terms.break_min
        now += setup
        np.maximum(now, earliest, out=now)
        if steps.is_handover[index].any():
            is_on_time &= now <= deadline
            now += handover
        now += visit * visits[index % STEPS]
    return is_on_time.sum(axis=1)
