"""Where the product's own files lie, and where it stores the user's."""

import os
from pathlib import Path

from platformdirs import user_data_path

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries app.py, pages/, data/ and docs/ inside the package; a checkout has them beside it.
ROOT = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parent
BUNDLED_DATA = ROOT / "data"
DOCS = ROOT / "docs"


def city_data() -> Path:
    """The folder that describes the city: sites, sample days, gazetteer and base map."""
    return Path(chosen) if (chosen := os.environ.get("MODTOP_CITY")) else BUNDLED_DATA


def home() -> Path:
    """The folder for all that the product stores. It may not exist yet."""
    return Path(os.environ.get("MODTOP_HOME") or user_data_path("modtop"))
