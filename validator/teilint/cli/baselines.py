"""The file behind --baseline and --write-baseline."""

import sys
from pathlib import Path

import click

from teilint.findings import TeilintError
from teilint.project.file_kind import DOCUMENT_ENDINGS
from teilint.reports.baseline.file import Baseline
from teilint.reports.text.terminal import plain
from teilint.resources import DISK, write_atomically

_MOST_BYTES = 2**30


def read(to_read: str | None, to_write: str | None) -> Baseline:
    """The baseline. Read it before the check, so that a wrong name fails early and overwrites nothing."""
    if not (path := to_read or to_write):
        raise click.UsageError("Name the baseline's file, as in --write-baseline teilint-baseline.json.")
    if to_write and to_write != path:
        raise click.UsageError("--baseline and --write-baseline name different files. Give one of them.")
    if DISK.kind(path):
        data = DISK.read(path, _MOST_BYTES)
        if path.lower().endswith(DOCUMENT_ENDINGS) and not data.lstrip().startswith(b"{"):
            raise TeilintError(f"{path} is not a teilint baseline. Name one, such as teilint-baseline.json.")
        return Baseline.parse(path, data) if data or to_write is None else Baseline(path)
    if to_write is None:
        raise TeilintError(f"The baseline {path} does not exist. Write it with --write-baseline.")
    if path.lower().endswith(DOCUMENT_ENDINGS):
        raise click.UsageError(f"--write-baseline takes the baseline's name, and {path} is a document's.")
    return Baseline(path)


def write(baseline: Baseline, contents: str) -> None:
    write_atomically(Path(baseline.path), baseline.serialised())
    print(f"Wrote {plain(baseline.path)}, with {contents}.", file=sys.stderr)
