"""teilint samples"""

from pathlib import Path

import click

from teilint.cli.streams import emit
from teilint.commands.samples import write_samples
from teilint.reports.text.terminal import plain


@click.command("samples")
@click.argument("folder", metavar="[DIR]", default="teilint-samples", type=click.Path(path_type=Path))
def command(folder: Path) -> None:
    """Write the samples and the tutorial's files into a folder.

    The default is teilint-samples. No file is ever overwritten.
    """
    names = write_samples(folder)
    emit("\n".join([plain(f"The samples are in {folder}:"), *(f"  {name}" for name in names), ""]))
