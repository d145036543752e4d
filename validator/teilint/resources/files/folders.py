"""The user's own folders for teilint."""

import os
import sys
from pathlib import Path
from typing import Literal

_XDG = {"cache": ("XDG_CACHE_HOME", "~/.cache"), "data": ("XDG_DATA_HOME", "~/.local/share")}


def user_folder(kind: Literal["cache", "data"]) -> Path:
    """Importing platformdirs takes a tenth of a warm run, so the plain case on Linux does without it."""
    variable, default = _XDG[kind]
    base = os.environ.get(variable, os.path.expanduser(default))
    if sys.platform == "linux" and os.path.isabs(base) and "ANDROID_DATA" not in os.environ:
        return Path(base, "teilint")
    import platformdirs

    find = platformdirs.user_cache_path if kind == "cache" else platformdirs.user_data_path
    return find("teilint", appauthor=False)
