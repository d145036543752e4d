"""Write witnesses to a folder."""

import re
from collections.abc import Iterable
from itertools import count
from pathlib import Path
from typing import Any

import click

from teilint.api import write_atomically

option = click.option(
    "--witness-dir",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="Write a small document that shows each difference into this folder.",
)


def write(folder: Path, label: str, reasons: Iterable[dict[str, Any]]) -> None:
    """Each reason gains its `witness_file`. A file with other content is never replaced."""
    for reason in reasons:
        if reason["witness"]:
            data = reason["witness"].encode()
            stem = re.sub(r"[^\w.-]+", "-", f"{label}-{reason['kind']}-{reason['name']}")[:60]
            paths = (folder / f"{stem}{f'-{number}' * (number > 1)}.xml" for number in count(1))
            path = next(
                path for path in paths if not path.exists() or (path.is_file() and path.read_bytes() == data)
            )
            write_atomically(path, data)
            reason["witness_file"] = str(path)
