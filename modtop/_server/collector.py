"""Keeps Python's garbage collector from pausing the server: a full collection holds up every phone and browser."""

import gc
import sys

_YOUNG_OBJECTS = 50_000  # Python's own 700 takes the values of one redraw for long-lived, and so collects all too often
_NEW_MODULES = 50


def shorten_pauses() -> None:
    """Most objects belong to libraries, which load when first needed. Once they have, later collections skip them."""
    modules = 0

    def freeze_libraries(phase: str, details: dict[str, int]) -> None:
        nonlocal modules
        if phase == "stop" and len(sys.modules) > modules + _NEW_MODULES:
            modules = len(sys.modules)
            gc.freeze()

    gc.set_threshold(_YOUNG_OBJECTS)
    gc.callbacks.append(freeze_libraries)
