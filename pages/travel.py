"""Travel times: where they come from, and which places fall back on the estimate."""

import streamlit as st

from modtop._geo.travel.travel_times import estimated_places, pairs_without_a_way, source_text
from modtop._i18n import _, number
from modtop._planning.office.travel import brought_up_to_date
from modtop._ui.frame.heading import heading
from modtop._ui.shared import state
from modtop._ui.shared.map.view import Area, show_map
from modtop._ui.shared.tables import table
from modtop._ui.shared.text import plain, unmarked
from modtop._ui.travel import streets, travel_sources

top = st.container()  # filled once any finished job has saved its work
streets.progress()
travel_sources.progress(state.current())
day = state.current()
with top:
    heading(day, "travel")
travel = day.scenario.travel
estimated = estimated_places(day.scenario)
sources = {
    "estimate": (_("Estimate"), travel_sources.estimate),
    "osm": (_("Streets"), streets.controls),
    "osrm": (_("OSRM server"), travel_sources.server),
    "matrix": (_("Your own table"), travel_sources.matrix),
}

left, right = st.columns(2, gap="medium")
with left:
    st.info(plain(source_text(travel)))
    if travel.source != "matrix":
        travel_sources.traffic(day)
    source = st.radio(
        _("Source"),
        sources,
        index=list(sources).index(travel.source),
        format_func=lambda name: sources[name][0],
        horizontal=True,
        key=f"travel_source_{day.day_id}",
    )
    sources[source][1](day)
    if blocked := pairs_without_a_way(day.scenario):
        st.caption(_("Trips with no way through: {count}").format(count=number(blocked)))

with right:
    if estimated:
        if travel.source == "matrix":
            message = _("Places that are not in the table, and keep the estimate: {count}")
        else:
            message = _("Places that keep the estimate, being new, far from any road or off the road map: {count}")
        st.warning(message.format(count=number(len(estimated))))
    others = set(day.scenario.places) - set(estimated) if estimated else ()
    groups = [
        (others, _("Places timed by this source"), "#0f766e"),
        (estimated, _("Places that keep the estimate"), "#c2410c"),
    ]
    marked = [Area(travel_sources.spots(places), text, colour) for places, text, colour in groups if places]
    legend = [(area.colour, area.text) for area in marked]
    show_map(day.scenario, key="travel_map", height=420, areas=marked, legend=legend, patients=not marked)
    if estimated and travel.source != "matrix" and st.button(_("Work out the times of new places")):
        travel_sources.start(day, brought_up_to_date)
    if estimated:
        kinds = {"depot": _("Depot"), "hospital": _("Hospital"), "patient": _("Patient")}
        with st.expander(_("Places that keep the estimate")):
            table({_("Kind"): [kinds[p.kind] for p in estimated], _("Id"): [unmarked(p.id) for p in estimated]})
