"""The pages for a director. Apart from the map that the caller chooses, they say nothing of any one patient."""

from collections import Counter
from collections.abc import Iterator, Sequence

from modtop._export.pdf.document import BODY, GREY, SMALL, Document
from modtop._export.pdf.table import Badge, Bar, Cell, Column, Text, draw_table
from modtop._export.pdf.typesetter import typed
from modtop._export.rows import CrewDay, left_out
from modtop._export.wording import (
    availability_text,
    chance_text,
    findings,
    headline_figures,
    part_of,
    travel_sentence,
    variation_note,
)
from modtop._i18n import _, comma_list, number
from modtop._model.clock import clock_text
from modtop._model.evaluation import laboratory_loads
from modtop._model.plan import Plan
from modtop._model.scenario import Scenario
from modtop._planning.why.coverage import Group
from modtop._planning.why.reasons import reason_text


def draw_headline(document: Document, scenario: Scenario, plan: Plan) -> None:
    shift = _("Shift from {start}, at most {minutes} min for a route.")
    shift = shift.format(start=scenario.shift_start, minutes=number(scenario.tmax_min))
    document.paragraph(
        " ".join([shift, *_rules(scenario), travel_sentence(scenario)]), BODY._replace(size=8, colour=GREY)
    )
    document.y += 1
    document.tiles([(label, part_of(part, whole)) for label, part, whole in headline_figures(scenario, plan)])
    document.paragraph(" ".join(findings(scenario, plan)))
    document.y += 1


def _rules(scenario: Scenario) -> Iterator[str]:
    if scenario.max_trips > 1:
        yield _("Trips for each ambulance: at most {count}.").format(count=scenario.max_trips)
    if scenario.max_on_board_min is not None:
        yield _("Time on board: at most {minutes} min.").format(minutes=number(scenario.max_on_board_min))
    if scenario.rest_break:
        yield _("Break: {minutes} min.").format(minutes=number(scenario.rest_break.minutes))
    if scenario.on_time:
        yield _("Safety margin: on time {chance}.").format(chance=chance_text(scenario.on_time))


def draw_loads(document: Document, scenario: Scenario, plan: Plan) -> None:
    if not scenario.hospitals:
        return
    document.heading(_("Laboratories"))
    columns = [Column(_("Laboratory"), 70), Column(_("Specimens"), 22, "end"), Column(_("Capacity"), 28, "end")]
    columns += [Column("", 44), Column("", 18)]
    hours = {hospital.id: availability_text(scenario.hours(hospital)) for hospital in scenario.hospitals}
    if has_hours := any(hours.values()):
        columns[:1] = [Column(_("Laboratory"), 54), Column(_("Opening hours"), 36)]
        columns[-2] = Column("", 24)
    loads, rows = laboratory_loads(scenario, plan.routes), []
    for hospital in scenario.hospitals:
        load, capacity = loads[hospital.id], hospital.capacity
        full = 0 < capacity <= load
        row: list[Cell] = [typed(hospital.label), *([hours[hospital.id]] if has_hours else [])]
        row += [number(load), number(capacity), Bar(load / max(capacity, 1), full)]
        rows.append([*row, Text(_("Full") if full else "", strong=True)])
    draw_table(document, columns, rows)


def draw_fleet(document: Document, scenario: Scenario, days: list[CrewDay], colours: dict[str, str]) -> None:
    document.heading(_("Ambulances"))
    columns = [Column(_("Ambulance"), 20), Column(_("Depot"), 37), Column(_("Laboratory"), 48)]
    columns += [Column(_("Time"), 22), Column(_("Patients"), 15, "end"), Column(_("Score"), 13, "end")]
    columns.append(Column(_("Ends on time"), 27, "end"))
    if days:
        draw_table(document, columns, (row for day in days for row in _fleet_rows(day, colours[day.name])))
        document.paragraph(variation_note(scenario), SMALL)
    leaving = {day.name for day in days}
    idle = [typed(name) for name in scenario.ambulance_by_id if name not in leaving]
    if not days:
        document.paragraph(_("No ambulance leaves."))
    elif idle:
        document.paragraph(_("Without a route: {ambulances}").format(ambulances=comma_list(idle)), most=4)


def _fleet_rows(day: CrewDay, colour: str) -> Iterator[list[Cell]]:
    for _route, timed, hospital, points, origin in day.trips:
        is_first = timed.trip == 1
        yield [
            Badge(day.name, colour) if is_first else "",
            typed(origin.label) if is_first else _("Trip {number}").format(number=timed.trip),
            *(typed(hospital.label), f"{clock_text(timed.begin_min)}–{clock_text(timed.end_min)}"),
            *(number(len(timed.stops)), number(points), chance_text(day.shift.on_time) if is_first else ""),
        ]


def draw_reasons(document: Document, scenario: Scenario, plan: Plan) -> None:
    counts = Counter(entry.reason for entry in left_out(scenario, plan))
    if counts:
        document.heading(_("Why patients are not planned"))
        rows = [[reason_text(reason), number(count)] for reason, count in counts.most_common()]
        draw_table(document, [Column(_("Reason"), 5), Column(_("Patients"), 1, "end")], rows)


def draw_coverage(document: Document, heading: str, group_title: str, groups: Sequence[Group]) -> None:
    rows: list[list[Cell]] = [
        [group.name, number(group.patients), number(group.visited), Bar(group.visited / group.patients)]
        for group in groups
        if group.patients
    ]
    if rows:
        document.heading(heading)
        columns = [Column(group_title, 70), Column(_("Patients"), 22, "end"), Column(_("Patients planned"), 34, "end")]
        draw_table(document, [*columns, Column("", 56)], rows)
