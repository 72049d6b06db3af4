"""Importing this lets numba find MSVCP140.dll, which neither Python nor a new Windows has.

The package msvc-runtime puts it at the root of the environment, where Python does not look for DLLs.
"""

import os
import site
import sys
from pathlib import Path

if sys.platform == "win32":
    for _folder in (sys.prefix, site.getuserbase()):  # the second is for `pip install --user`
        if Path(_folder, "msvcp140.dll").is_file():
            os.add_dll_directory(_folder)
