"""The folders `rules` and `samples`: inside the package once installed, at the top of a checkout before."""

import os
from pathlib import Path


def shipped(folder: str) -> Path:
    package = Path(__file__).parent
    installed = package / "shipped" / folder
    return installed if installed.is_dir() else package.parent.parent / folder


def rule_ids() -> set[str]:
    """The ids of all rules. The catalogue's files are named after them, so none has to be read."""
    return {name.removesuffix(".toml") for name in os.listdir(shipped("rules"))}


def files_in(folder: Path) -> dict[str, bytes]:
    """The files in and below one of the package's folders, sorted by their paths there, which have "/"."""
    names = (path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())
    return {name: (folder / name).read_bytes() for name in sorted(names)}
