"""The map. It draws with no internet, and keeps its view when its contents change."""

import json
from base64 import b64encode
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import folium
import streamlit as st
from folium.template import Template
from streamlit_folium import st_folium
from xstatic.pkg import leaflet

from modtop._geo.travel.travel_times import streets_to_draw
from modtop._i18n import language
from modtop._model.plan import Plan
from modtop._model.scenario import Scenario
from modtop._server.street_tiles import online_tiles_on, tile_address
from modtop._ui.shared.map.layers import Area, Pin, base_layers, day_layers
from modtop._ui.shared.map.progress import progress_layer

__all__ = ["Area", "Pin", "pick_point", "show_map"]

_OURS = Path(__file__).with_name("assets")
_SCRIPTS = (
    Path(leaflet.BASE_DIR) / "leaflet.js",
    *(_OURS / f"{name}.js" for name in ("marks", "progress", "legend", "streets", "board", "map")),
)
_SHEETS = (Path(leaflet.BASE_DIR) / "leaflet.css", _OURS / "map.css")


def show_map(
    scenario: Scenario,
    plan: Plan | None = None,
    *,
    key: str,
    height: int = 480,
    pins: Sequence[Pin] = (),
    areas: Sequence[Area] = (),
    legend: Sequence[tuple[str, str]] = (),
    patients: bool = True,
    live: Scenario | None = None,
    channel: str | None = None,
    board: str | None = None,
) -> None:
    """Draws the map. `scenario` is the one that the plan was made for; `legend` adds rows of colour and text.

    The crews' progress is that of `scenario`, or of `live` if given, or what `send_progress` sends on `channel`.
    With `board`, which names the day, the map shares its selection with the list beside it, and keeps its view.
    """
    layers = day_layers(
        scenario, plan, pins=pins, areas=areas, legend=legend, patients=patients, frames_sites=bool(board)
    )
    if plan:
        layers |= {"progress": progress_layer(scenario, live or scenario), "channel": channel}
    if board:
        layers |= {"board": board, "ids": [patient.id for patient in scenario.patients]}
    _draw(scenario, layers, key, height, [])


def pick_point(
    scenario: Scenario, *, key: str, height: int = 380, pins: Sequence[Pin] = ()
) -> tuple[float, float] | None:
    """Draws a map to click on. Returns the clicked point in the run that the click causes, and None in other runs."""
    layers = day_layers(scenario, None, pins=pins, patients=False)
    click = _draw(scenario, {**layers, "picking": True}, key, height, ["last_clicked"]).get("last_clicked")
    point = (round(click["lat"], 6), round(click["lng"], 6)) if click else None
    before, st.session_state[f"{key}_picked"] = st.session_state.get(f"{key}_picked"), point
    return None if point == before else point


class _Call(folium.MacroElement):
    """A call to our script. Users' text travels only in its JSON, and reaches the page only as `textContent`."""

    _template = Template("{% macro script(this, kwargs) %}{{ this.code }}{% endmacro %}")

    def __init__(self, code: str) -> None:
        super().__init__()
        self.code = code

    def render(self, **kwargs: Any) -> Any:
        """Does nothing: Folium's own `render` would parse the script as a second template."""


class _Frame(folium.Map):
    def render(self, **kwargs: Any) -> Any:
        """Keeps our scripts out of the header, from which streamlit-folium would only cut them again, slowly."""
        scripts, sheets, self.default_js, self.default_css = self.default_js, self.default_css, [], []
        super().render(**kwargs)
        self.default_js, self.default_css = scripts, sheets


def _draw(scenario: Scenario, layers: dict[str, Any], key: str, height: int, returned: list[str]) -> dict[str, Any]:
    frame = _Frame(location=(0, 0), tiles=None, zoom_control=False, zoom_snap=0.1, min_zoom=2, max_zoom=19)
    frame.default_js = [(path.name, _inlined(path, "text/javascript")) for path in _SCRIPTS]
    frame.default_css = [(path.name, _inlined(path, "text/css")) for path in _SHEETS]
    frame.add_child(_Call(f"window.dayMap = new DayMap(map_div, {_base_json(language.get())});"))
    # streamlit-folium replaces a feature group without reloading the map.
    contents = folium.FeatureGroup()
    streets = streets_to_draw(scenario.travel)
    layers = {**layers, "tiles": online_tiles_on(), "streets": streets and tile_address(streets, language.get())}
    contents.add_child(_Call(f"dayMap.draw({_json(layers)});"))
    value = st_folium(
        frame,
        key=key,
        height=height,
        width=None,
        returned_objects=returned,
        feature_group_to_add=contents,
        wrap_longitude=True,
        render=False,
    )
    return value or {}


@cache
def _inlined(path: Path, kind: str) -> str:
    return f"data:{kind};charset=utf-8;base64,{b64encode(path.read_bytes()).decode()}"


@cache
def _base_json(code: str) -> str:
    return _json(base_layers(code))


def _json(value: Any) -> str:
    # Double braces can only stand within a string, where streamlit-folium would take them for Jinja's.
    return json.dumps(value, ensure_ascii=False, separators=(",", ":")).replace("{{", r"\u007b\u007b")
