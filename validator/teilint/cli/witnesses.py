"""Write witnesses to a folder."""

import re
from itertools import count
from pathlib import Path
from typing import TypeVar

import click

from teilint.conformance.results import Change, Reason
from teilint.resources import write_atomically
from teilint.resources.files.overwriting import occupant

option = click.option(
    "--witness-dir",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="Write a small document that shows each difference into this folder.",
)


_WithWitness = TypeVar("_WithWitness", Reason, Change)


def written(folder: Path | None, label: str, reasons: tuple[_WithWitness, ...]) -> tuple[_WithWitness, ...]:
    """Write the witnesses, and give each reason its `witness_file`. Other content is never replaced."""

    def write(reason: _WithWitness) -> _WithWitness:
        if folder is None or not reason.witness:
            return reason
        data = reason.witness.encode()
        stem = re.sub(r"[^\w.-]+", "-", f"{label}-{reason.kind}-{reason.name}")[:60]
        paths = (folder / (f"{stem}-{number}.xml" if number > 1 else f"{stem}.xml") for number in count(1))
        path = next(path for path in paths if occupant(path, data) in ("nothing", "same content"))
        write_atomically(path, data)
        return reason._replace(witness_file=str(path))

    return tuple(map(write, reasons))
