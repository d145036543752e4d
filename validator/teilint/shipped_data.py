"""The folders `rules` and `samples`: inside the package once installed, at the top of a checkout before."""

from pathlib import Path


def shipped(folder: str) -> Path:
    package = Path(__file__).parent
    installed = package / "shipped" / folder
    return installed if installed.is_dir() else package.parent.parent / folder
