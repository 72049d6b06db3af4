"""One colour for each ambulance, the same on the map, in tables, on the timeline and in the PDF."""

from colorsys import hsv_to_rgb
from functools import cache

from modtop._model.scenario import Scenario

# Ordered so that neighbours, which usually share a depot, differ most. White on each has WCAG's 4.5:1.
_PALETTE = (
    "#1565d8",
    "#d7191c",
    "#1a882d",
    "#8e1fb5",
    "#bb5a00",
    "#00828c",
    "#db1a8c",
    "#6b4423",
    "#16246e",
    "#7e7800",
    "#85103f",
    "#0b4a32",
    "#8268b4",
    "#3f4a59",
    "#ab5f65",
    "#3a12d9",
)
_GOLDEN_TURN = 0.381966


def ambulance_colours(scenario: Scenario) -> dict[str, str]:
    """Each ambulance's colour. It follows from the order of the fleet, so it stays the same from plan to plan."""
    return {name: _colour(index) for index, name in enumerate(scenario.ambulance_by_id)}


@cache
def _colour(index: int) -> str:
    if index < len(_PALETTE):
        return _PALETTE[index]
    hue, saturation = index * _GOLDEN_TURN % 1, (0.95, 0.65)[index % 2]
    pure = hsv_to_rgb(hue, saturation, 1.0)
    luminance = sum(weight * part**2.2 for weight, part in zip((0.2126, 0.7152, 0.0722), pure, strict=True))
    brightness = min(0.9, ((0.17, 0.11, 0.06)[index % 3] / luminance) ** (1 / 2.2))
    return "#" + "".join(f"{round(255 * part * brightness):02x}" for part in pure)
