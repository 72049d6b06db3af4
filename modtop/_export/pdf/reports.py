"""The PDF files of a plan, sheet by sheet."""

from collections.abc import Mapping

from modtop._export.colours import ambulance_colours
from modtop._export.formats import PhoneLink
from modtop._export.pdf.crew_sheet import draw_crew_sheet
from modtop._export.pdf.document import BOTTOM, Document
from modtop._export.pdf.lists import draw_laboratory_sheet, draw_left_out
from modtop._export.pdf.maps import coverage_map, day_map
from modtop._export.pdf.overview import draw_coverage, draw_fleet, draw_headline, draw_loads, draw_reasons
from modtop._export.rows import arrivals, crew_days, trips
from modtop._export.wording import day_title
from modtop._i18n import _
from modtop._model.plan import Plan
from modtop._model.scenario import Scenario
from modtop._planning.why.coverage import by_delegation, by_score_band


def full_report(scenario: Scenario, plan: Plan, links: Mapping[str, PhoneLink] | None = None) -> bytes:
    document = Document(_("Plan of at-home tests"), day_title(scenario), personal=True)
    days, colours = crew_days(scenario, plan), ambulance_colours(scenario)
    all_trips = [trip for day in days for trip in day.trips]
    document.start_sheet(document.title)
    draw_headline(document, scenario, plan)
    day_map(document, scenario, plan, days, colours, _map_height(document, scenario))
    draw_loads(document, scenario, plan)
    draw_fleet(document, scenario, days, colours)
    draw_reasons(document, scenario, plan)
    for day in days:
        draw_crew_sheet(document, scenario, day, colours[day.name], (links or {}).get(day.name))
    for hospital in scenario.hospitals:
        if arriving := arrivals(all_trips, hospital):
            draw_laboratory_sheet(document, scenario, hospital, arriving, colours)
    draw_left_out(document, scenario, plan)
    return document.content()


def crew_report(scenario: Scenario, plan: Plan, ambulance: str, phone: PhoneLink | None = None) -> bytes:
    """One ambulance's sheet of the full report, which says nothing of any other crew's patients."""
    day = next((day for day in crew_days(scenario, plan) if day.name == ambulance), None)
    document = Document(_("Ambulance {id}").format(id=ambulance), day_title(scenario), personal=True)
    if day:
        draw_crew_sheet(document, scenario, day, ambulance_colours(scenario)[ambulance], phone)
    else:  # reports may have emptied its route since the page was drawn
        document.start_sheet(document.title)
        document.paragraph(_("This ambulance has no route."))
    return document.content()


def summary_report(scenario: Scenario, plan: Plan) -> bytes:
    """The PDF without personal details. Its map shows delegations, since routes would show where patients live."""
    document = Document(_("Summary of at-home tests"), day_title(scenario), personal=False)
    document.start_sheet(document.title)
    draw_headline(document, scenario, plan)
    coverage_map(document, scenario, plan, _map_height(document, scenario))
    draw_loads(document, scenario, plan)
    draw_fleet(document, scenario, crew_days(scenario, plan), ambulance_colours(scenario))
    draw_reasons(document, scenario, plan)
    draw_coverage(document, _("Coverage by score"), _("Score"), by_score_band(scenario, plan))
    draw_coverage(document, _("Coverage by delegation"), _("Delegation"), by_delegation(scenario, plan))
    return document.content()


def laboratory_report(scenario: Scenario, plan: Plan) -> bytes:
    document = Document(_("Lists for the laboratories"), day_title(scenario), personal=True)
    all_trips, colours = trips(scenario, plan), ambulance_colours(scenario)
    for hospital in scenario.hospitals:
        draw_laboratory_sheet(document, scenario, hospital, arrivals(all_trips, hospital), colours)
    if not scenario.hospitals:
        document.start_sheet(document.title)
        document.paragraph(_("No specimens are expected."))
    return document.content()


def _map_height(document: Document, scenario: Scenario) -> float:
    """The height that the first page has left after the laboratories' table, kept between 115 and 150 mm."""
    return min(150, max(115, BOTTOM - document.y - 32 - 6.5 * len(scenario.hospitals)))
