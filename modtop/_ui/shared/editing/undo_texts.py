"""The words for a step of Undo. They come from its before and after, so whatever saves an edit gets them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, replace
from datetime import date
from typing import Any

from modtop._export.report_texts import outcome_text
from modtop._i18n import N_, _, date_text, ngettext, number
from modtop._model.households import is_same_stop
from modtop._model.plan import Plan, by_ambulance
from modtop._model.reports import Report
from modtop._model.scenario import Crew, Patient, Scenario, Site
from modtop._store.snapshots import PROGRESS
from modtop._store.steps import Step
from modtop._ui.shared.text import isolated

_MOST_CHANGES = 2
# The fields that each word stands for. Those that follow from others, such as a patient's faults, have none.
_PATIENT_WORDS = {
    N_("must-visit"): ("must_visit",),
    N_("visit under the threshold"): ("threshold_waived",),
    N_("exclusion"): ("excluded",),
    N_("ambulance"): ("ambulance",),
    N_("name"): ("name",),
    N_("telephone"): ("phone",),
    N_("address"): ("address",),
    N_("position"): ("lat", "lon", "precision", "doubtful"),
    N_("answers"): ("answers",),
    N_("score"): ("score",),
    N_("visit minutes"): ("service_min",),
    N_("availability"): ("not_before", "not_after"),
    N_("household"): ("household",),
    N_("note"): ("note",),
}
_SITE_WORDS = {
    N_("capacity"): ("capacity",),
    N_("ambulances"): ("ambulances",),
    N_("name"): ("name",),
    N_("position"): ("lat", "lon", "position"),
    N_("hours"): ("opens", "closes"),
}
_CREW_WORDS = {
    N_("locked route"): ("locked", "hospital"),
    N_("shift minutes"): ("shift_min",),
    N_("shift start"): ("start",),
    N_("availability"): ("out_of_service",),
}
_DAY_WORDS = {
    N_("learned times"): ("learned",),
    N_("shift minutes"): ("tmax_min",),
    N_("shift start"): ("shift_start",),
    N_("safety margin"): ("on_time",),
    N_("preference"): ("prefer",),
    N_("weights and threshold"): ("triage",),
    N_("must-visit score"): ("must_visit_above",),
    N_("waiting bonus"): ("waiting_bonus",),
    N_("set-up minutes"): ("setup_min",),
    N_("time on board"): ("max_on_board_min",),
    N_("trips"): ("max_trips",),
    N_("handover minutes"): ("handover_min",),
    N_("break"): ("rest_break",),
    N_("variation"): ("variation",),
    N_("travel times"): ("travel", "matrix"),
    N_("columns on the crews' sheets"): ("crew_columns",),
    N_("day's name"): ("name",),
    N_("date"): ("date",),
}
# A change that brings others with it, which go unsaid.
_BRINGS = {
    "address": {"position"},
    "answers": {"score"},
    "learned times": {"travel times", "variation", "set-up minutes", "handover minutes"},
}
_WITH_VALUES = {
    *("score", "service_min", "capacity", "ambulances", "shift_min", "start", "tmax_min", "shift_start", "date"),
    *("must_visit_above", "waiting_bonus", "setup_min", "max_on_board_min", "max_trips", "handover_min"),
}
_RULES = ("must_visit", "excluded", "ambulance", "absent")

Words = Mapping[str, tuple[str, ...]]
Pair = tuple[Any, Any]  # one row, before and after


def step_text(step: Step) -> str:
    """A phrase to follow "Undo:"."""
    if step.reports:
        return _reports(step.after, step.reports)
    text = _with_plan(step, step.plan_after) if step.plan_after else _edit(step.before, step.after)
    return _("{change}, and the plan made since").format(change=text) if step.with_search else text


def _reports(scenario: Scenario, reports: Sequence[Report]) -> str:
    if len({(report.ambulance, report.patient) for report in reports}) > 1:
        return ngettext("{count} report", "{count} reports", len(reports)).format(count=number(len(reports)))
    report = reports[-1]
    patient = scenario.patient_by_id.get(report.patient or "")
    name = isolated(patient.label if patient else report.ambulance)
    return _("report “{outcome}” for {name}").format(outcome=outcome_text(report.outcome), name=name)


def _with_plan(step: Step, plan: Plan) -> str:
    before, after = step.before, step.after
    if step.is_earlier_plan:
        return _("return to an earlier plan")
    if (before.log, _progress(before)) != (after.log, _progress(after)):
        return _("re-plan")
    if before != after and step.plan_before and _stops(step.plan_before) == _stops(plan):
        return _edit(before, after)
    ruled = _changed(before.patients, after.patients)
    is_about_patients = replace(after, patients=before.patients) == before and all(_is_ruling(*pair) for pair in ruled)
    if step.plan_before and is_about_patients and before.patient_by_id.keys() == after.patient_by_id.keys():
        was, now = _visitors(step.plan_before), _visitors(plan)
        required = [new for old, new in ruled if new.must_visit and not old.must_visit and not new.ambulance]
        if len(ruled) == 1 and required and required[0].id in now.keys() - was.keys():
            return _("visit to {name}").format(name=isolated(required[0].label))
        if move := _move(after, step.plan_before, plan, [new for _old, new in ruled]):
            return move
    return _("new plan") if before == after else _("{change}, with its plan").format(change=_edit(before, after))


def _is_ruling(old: Patient, new: Patient) -> bool:
    """Whether only the planner's decisions about the patient differ."""
    return replace(new, **{rule: getattr(old, rule) for rule in _RULES}) == old


def _progress(scenario: Scenario) -> dict[str, list[object]]:
    started = (crew for crew in scenario.crews if crew.done or crew.used_min or crew.at)
    # A lock has handovers too, and is no progress.
    return {c.ambulance: [getattr(c, name) for name in PROGRESS if name != "handovers"] for c in started}


def _stops(plan: Plan) -> set[tuple[str, tuple[str, ...], str]]:
    return {(route.ambulance, route.patients, route.hospital) for route in plan.routes}


def _visitors(plan: Plan) -> dict[str, str]:
    return {name: route.ambulance for route in plan.routes for name in route.patients}


def _move(scenario: Scenario, old: Plan, new: Plan, ruled: Sequence[Patient]) -> str:
    """Empty unless one stop's move, and the room that was made for it, explain the plans' difference and `ruled`."""
    was, now = _visitors(old), _visitors(new)
    moved = [name for name in now if was.get(name) != now[name]]
    dropped = [name for name in was if name not in now]
    orders = [_orders(plan, {*moved, *dropped}) for plan in (old, new)]
    reordered = [name for name, order in orders[0].items() if order != orders[1].get(name, [])]
    if not moved and not dropped:
        is_one = len(reordered) == 1 and all(now.get(patient.id) == reordered[0] for patient in ruled)
        return _("order of the stops of {ambulance}").format(ambulance=reordered[0]) if is_one else ""
    first, *others = (scenario.patient_by_id.get(name) for name in moved or dropped)
    if reordered or first is None or not all(p and (p == first or is_same_stop(first, p)) for p in (*others, *ruled)):
        return ""
    if not moved:
        return _("{name} left out").format(name=isolated(first.label))
    if any(was[name] != now[first.id] for name in dropped):
        return ""
    text = _("{name} moved to {ambulance}") if first.id in was else _("{name} added to {ambulance}")
    return text.format(name=isolated(first.label), ambulance=now[first.id])


def _orders(plan: Plan, without: set[str]) -> dict[str, list[str]]:
    return {
        ambulance: [name for trip in trips for name in trip.patients if name not in without]
        for ambulance, trips in by_ambulance(plan.routes).items()
    }


def _edit(before: Scenario, after: Scenario) -> str:
    day_words = _differing(before, after, _DAY_WORDS)
    patients = _list_change(before, after)
    if patients:  # a new list names the day, and the first caller fixes its weights
        day_words = [word for word in day_words if word not in ("day's name", "date", "weights and threshold")]
    elif not {"learned times", "weights and threshold", "travel times"} & set(day_words):
        patients = _patient_edits(_changed(before.patients, after.patients))
    changes = [*patients, *_sites(before.hospitals, after.hospitals), *_sites(before.depots, after.depots)]
    changes += (_day_change(word, before, after) for word in day_words)
    changes += _crews(before, after)
    shown = " · ".join(changes[:_MOST_CHANGES]) or _("last change")
    if more := len(changes[_MOST_CHANGES:]):
        return _("{names} and {count} more").format(names=shown, count=number(more))
    return shown


def _list_change(before: Scenario, after: Scenario) -> list[str]:
    """Empty if the list has the same people as before."""
    added = [patient for patient in after.patients if patient.id not in before.patient_by_id]
    removed = [patient for patient in before.patients if patient.id not in after.patient_by_id]
    if len(added) == len(removed) == 1 and _is_renumbered(removed[0], added[0]):
        return [_of(_("id"), removed[0].label, (isolated(removed[0].id), isolated(added[0].id)))]
    # Each day's list may number its patients from 1 again.
    pairs = _changed(before.patients, after.patients)
    replaced = sum(len(_differing(*pair, _PATIENT_WORDS)) > 1 for pair in pairs if not _is_ruling(*pair))
    count = len(after.patients)
    if (added and removed) or replaced > (0 if added or removed else 1) or 1 < len(added) == count:
        return [ngettext("list of {count} patient", "list of {count} patients", count).format(count=number(count))]
    if len(added) == 1:
        return [_("{name} added").format(name=isolated(added[0].label))]
    if len(removed) == 1:
        return [_("{name} removed").format(name=isolated(removed[0].label))]
    count = len(added or removed)
    if added:
        return [ngettext("{count} patient added", "{count} patients added", count).format(count=number(count))]
    if removed:
        return [ngettext("{count} patient removed", "{count} patients removed", count).format(count=number(count))]
    return []


def _is_renumbered(old: Patient | Site, new: Patient | Site) -> bool:
    return all(getattr(old, f.name) == getattr(new, f.name) for f in fields(old) if f.name not in ("id", "faults"))


def _patient_edits(pairs: Sequence[Pair]) -> list[str]:
    if not pairs:
        return []
    old, new = pairs[0]
    if all(_is_ruling(*pair) and (pair[1] is new or is_same_stop(new, pair[1])) for pair in pairs):
        return [_rule(old, new)]
    if len(pairs) == 1:
        return _row_changes(old, new, old.label, _PATIENT_WORDS)
    words = {word for pair in pairs for word in _differing(*pair, _PATIENT_WORDS)}
    text = ngettext("{field} of {count} patient", "{field} of {count} patients", len(pairs))
    field = _(words.pop()) if len(words) == 1 else _("details")
    return [text.format(field=field, count=number(len(pairs)))]


def _rule(old: Patient, new: Patient) -> str:
    if new.ambulance and new.ambulance != old.ambulance:
        return _("{name} only by {ambulance}").format(name=isolated(new.label), ambulance=new.ambulance)
    if (old.must_visit, old.excluded) == (new.must_visit, new.excluded):
        return _row_changes(old, new, old.label, _PATIENT_WORDS)[0]
    if new.excluded:
        text = _("{name} excluded")
    elif new.must_visit:
        text = _("must visit {name}")
    else:
        text = _("{name} no longer excluded") if old.excluded else _("{name} no longer a must-visit")
    return text.format(name=isolated(new.label))


def _sites(before: Sequence[Site], after: Sequence[Site]) -> Iterator[str]:
    old_ids, new_ids = ({site.id for site in sites} for sites in (before, after))
    added, removed = [s for s in after if s.id not in old_ids], [s for s in before if s.id not in new_ids]
    if len(added) == len(removed) == 1 and _is_renumbered(removed[0], added[0]):
        yield _of(_("id"), removed[0].label, (isolated(removed[0].id), isolated(added[0].id)))
    elif len(added) + len(removed) > 1:
        yield _("list of hospitals") if hasattr((added or removed)[0], "capacity") else _("list of depots")
    else:
        yield from (_("{name} added").format(name=isolated(site.label)) for site in added)
        yield from (_("{name} removed").format(name=isolated(site.label)) for site in removed)
        for old, new in _changed(before, after):
            yield from _row_changes(old, new, old.label, _SITE_WORDS)


def _crews(before: Scenario, after: Scenario) -> Iterator[str]:
    for name, ambulance in after.ambulance_by_id.items():
        if name not in before.ambulance_by_id or (old := before.ambulance_by_id[name].crew) == (new := ambulance.crew):
            continue
        if (old.locked is None) != (new.locked is None):
            text = _("{ambulance} unlocked") if new.locked is None else _("{ambulance} locked")
            yield text.format(ambulance=name)
        elif _differing(old, new, _CREW_WORDS):
            yield from _row_changes(_filled_in(old, before), _filled_in(new, before), name, _CREW_WORDS)


def _filled_in(crew: Crew, scenario: Scenario) -> Crew:
    shift_min = scenario.tmax_min if crew.shift_min is None else crew.shift_min
    return replace(crew, shift_min=shift_min, start=crew.start or scenario.shift_start)


def _day_change(word: str, before: Scenario, after: Scenario) -> str:
    field, values = _(word), _values(before, after, _DAY_WORDS[word])
    old, new = before.travel, after.travel
    if word == "travel times" and old.traffic != new.traffic and old.source == new.source:
        field, values = _("traffic factor"), (number(old.traffic_factor), number(new.traffic_factor))
    return _("{field}, {old} to {new}").format(field=field, old=values[0], new=values[1]) if values else field


def _row_changes(old: Any, new: Any, name: str, words: Words) -> list[str]:
    found = [_of(_(word), name, _values(old, new, words[word])) for word in _differing(old, new, words)]
    return found or [_of(_("details"), name, None)]


def _of(field: str, name: str, values: tuple[str, str] | None) -> str:
    if values is None:
        return _("{field} of {name}").format(field=field, name=isolated(name))
    return _("{field} of {name}, {old} to {new}").format(field=field, name=isolated(name), old=values[0], new=values[1])


def _changed(before: Sequence[Any], after: Sequence[Any]) -> list[Pair]:
    old = {row.id: row for row in before}
    return [(old[row.id], row) for row in after if old.get(row.id, row) is not row and old[row.id] != row]


def _differing(old: object, new: object, words: Words) -> list[str]:
    found = [w for w, names in words.items() if any(getattr(old, n, None) != getattr(new, n, None) for n in names)]
    unsaid = {brought for word in found for brought in _BRINGS.get(word, ())}
    return [word for word in found if word not in unsaid]


def _values(old: object, new: object, names: Sequence[str]) -> tuple[str, str] | None:
    def shown(value: float | str | date) -> str:
        return value if isinstance(value, str) else date_text(value) if isinstance(value, date) else number(value)

    first, second = getattr(old, names[0]), getattr(new, names[0])
    return (shown(first), shown(second)) if names[0] in _WITH_VALUES and None not in (first, second) else None
