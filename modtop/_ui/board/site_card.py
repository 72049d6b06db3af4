"""A hospital's or a depot's card: its load, and another capacity or fleet, as a what-if or for good."""

from collections.abc import Iterator

import streamlit as st

from modtop._export.wording import availability_text
from modtop._i18n import _, number
from modtop._intake.edits.site_editing import AMOUNTS, sites_of, with_site_edits
from modtop._model.evaluation import laboratory_loads
from modtop._model.plan import visited_ids
from modtop._model.scenario import Depot, Hospital, Scenario
from modtop._planning.office.live import plan_of
from modtop._planning.rules import checked
from modtop._planning.what_if.comparison import Comparison, compare, signed
from modtop._planning.why.limits import musts_lost_sentence
from modtop._store.accounts.actor import may
from modtop._ui.board import acts
from modtop._ui.board.card_parts import Answer, adopt_button, card_title, show_answer
from modtop._ui.board.selection import Selection
from modtop._ui.shared.plan_parts import fresh_plan
from modtop._ui.shared.searching import studies
from modtop._ui.shared.state import Day
from modtop._ui.shared.text import html_sentence


def site_card(day: Day, chosen: Selection) -> None:
    site = _site(day.scenario, chosen)
    if site is None:
        return
    card_title(day, site.label)
    if facts := "".join(f"<p>{html_sentence(line)}</p>" for line in _facts(day, site)):
        st.html(facts)
    if may("plan"):
        _form(day, chosen.kind, site)
        trial = studies.answer(day, "site", _("Comparing…"))
        if trial and trial.subject == site:
            show_answer(day, _sentence(trial.comparison, chosen), trial.comparison)
            adopt_button(day, _("Make it the plan"), trial.comparison)


def _site(scenario: Scenario, chosen: Selection) -> Hospital | Depot | None:
    return next((site for site in sites_of(scenario, chosen.kind) if site.id == chosen.id), None)


def _facts(day: Day, site: Hospital | Depot) -> Iterator[str]:
    routes = plan_of(day).routes
    if isinstance(site, Depot):
        used = len({route.ambulance for route in routes if route.depot == site.id})
        text = _("Ambulances used: {used} of {count}") if day.plan_record else _("Ambulances: {count}")
        yield text.format(used=number(used), count=number(site.ambulances))
        return
    text = _("Tests: {load} of {capacity}") if day.plan_record else _("Capacity in tests: {capacity}")
    load = laboratory_loads(day.plan_scenario, routes).get(site.id, 0)
    yield text.format(load=number(load), capacity=number(site.capacity))
    if hours := availability_text(day.scenario.hours(site)):
        yield _("Open: {hours}").format(hours=hours)


def _form(day: Day, kind: str, site: Hospital | Depot) -> None:
    field = AMOUNTS[kind]
    present = getattr(site, field)
    with st.form(f"site_{kind}_{site.id}_{present}", border=False), st.container(gap="xsmall"):
        amount = st.number_input(_("Capacity") if kind == "hospital" else _("Ambulances"), 0, None, present)
        with st.container(horizontal=True, gap="xxsmall"):
            is_trial = bool(fresh_plan(day)) and st.form_submit_button(_("What if?"))
            optimizes = day.plan_record and not day.is_under_way
            is_for_good = st.form_submit_button(_("Save and optimize") if optimizes else _("Save"))

    def changed(scenario: Scenario) -> Scenario:
        return with_site_edits(scenario, {site.id: {field: amount}}, kind)

    if (is_trial or is_for_good) and amount == present:
        st.caption(_("Change the number first."))
    elif is_trial:
        variants = [checked(changed(day.scenario))]
        studies.start(day, "site", lambda best, job: Answer(site, *compare(day.scenario, best, variants, job)))
    elif is_for_good:
        acts.change_day(changed)
        st.rerun()


def _sentence(found: Comparison, chosen: Selection) -> str:
    amount = number(getattr(_site(found.problem, chosen), AMOUNTS[chosen.kind]))
    if not found.gain and visited_ids(found.plan) == visited_ids(found.baseline):
        return _("With {amount}, the same patients are planned, for the same score.").format(amount=amount)
    figures = _("With {amount}: score {score} ({gain}), patients planned {count} ({more}).").format(
        amount=amount,
        score=number(found.plan.score),
        gain=signed(found.gain),
        count=number(len(visited_ids(found.plan))),
        more=signed(len(found.gained) - len(found.lost)),
    )
    return f"{figures} {musts_lost_sentence(found.problem, found.musts_lost)}".strip()
