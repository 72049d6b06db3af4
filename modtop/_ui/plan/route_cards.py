"""A card for each ambulance: its chance of ending on time, and its trips stop by stop."""

from collections.abc import Iterator, Sequence

import streamlit as st

from modtop._export.colours import ambulance_colours
from modtop._export.rows import CrewDay, Rest, agenda
from modtop._export.wording import availability_text, span_text
from modtop._i18n import _, number
from modtop._intake.patient_texts import id_and_age
from modtop._model.clock import clock_text
from modtop._model.evaluation import Shift, Stop
from modtop._model.scenario import Scenario
from modtop._ui.shared.route_texts import on_time_text, shift_summary
from modtop._ui.shared.text import html

_USUAL_CHANCE = 0.8  # on a day without a margin, a lower chance is marked


def route_cards(scenario: Scenario, crews: Sequence[CrewDay], marked: set[str]) -> None:
    """Draws the cards, and highlights the patients in `marked`."""
    colours = ambulance_colours(scenario)
    cards = "".join(_card(scenario, crew, colours[crew.name], marked) for crew in crews)
    st.html(f'<div class="cards">{cards}</div>')


def _card(scenario: Scenario, crew: CrewDay, colour: str, marked: set[str]) -> str:
    shift = crew.shift
    is_risky = shift.on_time < (scenario.on_time or _USUAL_CHANCE)
    chance = f'<span class="chance {"risky" * is_risky}">{html(on_time_text(shift.on_time))}</span>'
    header = f'<header><span class="chip">{html(crew.name)}</span> {html(shift_summary(shift))} {chance}</header>'
    titles = "".join(f"<th>{html(title)}</th>" for title in ("", _("Planned"), "", _("Likely"), _("Score")))
    table = f"<table><thead><tr>{titles}</tr></thead><tbody>{''.join(_rows(scenario, crew, marked))}</tbody></table>"
    return f'<section style="--route:{colour}">{header}{table}</section>'


def _rows(scenario: Scenario, crew: CrewDay, marked: set[str]) -> Iterator[str]:
    ambulance = crew.shift.ambulance
    for trip in crew.trips:
        if len(crew.trips) > 1:
            title = _("Trip {number}").format(number=trip.timed.trip)
            yield f'<tr class="trip"><td colspan="5">{html(title)}</td></tr>'
        if trip is crew.trips[0]:
            yield _plain_row(ambulance.start_min, ambulance.depot.label)
        for entry in agenda(scenario, trip):
            if isinstance(entry, Rest):
                yield _plain_row(entry.start_min, _("Break, until {time}").format(time=clock_text(entry.end_min)))
            else:
                yield from (_visit_row(scenario, crew.shift, stop, stop is entry[0], marked) for stop in entry)
        yield _plain_row(trip.timed.end_min, trip.hospital.label)


def _plain_row(minute: float, text: str) -> str:
    return f'<tr class="site"><td></td><td>{clock_text(minute)}</td><td colspan="3">{html(text)}</td></tr>'


def _visit_row(scenario: Scenario, shift: Shift, stop: Stop, is_first: bool, marked: set[str]) -> str:
    """Only the first member of a household carries the stop's number."""
    patient = stop.patient
    badge = f'<span class="number">{stop.number}</span>' if is_first else '<span class="same-stop"></span>'
    time = html(_("Done")) if stop.start_min is None else clock_text(stop.start_min)
    likely = "" if stop.start_min is None else html(span_text(shift.likely_spans[patient.id]))
    # Each is kept whole: split over two lines, a telephone number runs into the house number.
    texts = filter(None, (id_and_age(patient), patient.phone, patient.shown_address))
    details = " · ".join(f'<span class="whole">{html(text)}</span>' for text in texts)
    if hours := availability_text(scenario.availability(patient)):
        details += f' <span class="hours">{html(hours)}</span>'
    return (
        f'<tr class="{"marked" * (patient.id in marked)}"><td>{badge}</td><td>{time}</td>'
        f'<td>{html(patient.label)} <small>{details}</small></td><td class="likely">{likely}</td>'
        f'<td class="points">{number(scenario.points(patient))}</td></tr>'
    )
