"""Give a user the samples that ship in the package."""

from pathlib import Path

from teilint.findings import TeilintError
from teilint.resources.files.disk import make_executable, write_atomically
from teilint.resources.files.globs import HIDDEN
from teilint.resources.files.overwriting import file_in_the_way, occupant
from teilint.shipped_data import files_in, shipped


def write_samples(folder: Path) -> list[str]:
    """Write the samples, and return their names, with "/". If other content has one, nothing is written."""
    samples = _samples()
    absent = [name for name, data in samples.items() if occupant(folder / name, data) != "same content"]
    for path in (folder / name for name in absent):
        if obstacle := path if occupant(path) != "nothing" else file_in_the_way(path.parent):
            raise TeilintError(
                f"{obstacle} is in the way, so nothing was written. "
                "Name a new folder, as in `teilint samples second-try`."
            )
    for name in absent:
        write_atomically(path := folder / name, samples[name])
        if samples[name].startswith(b"#!"):  # Git passes over a hook that is not executable.
            make_executable(path)
    return list(samples)


def _samples() -> dict[str, bytes]:
    # A checkout on Windows may have CRLF, with which a shell script does not run.
    return {
        name: data.replace(b"\r\n", b"\n")
        for name, data in files_in(shipped("samples")).items()
        if not any(step.startswith(HIDDEN) for step in name.split("/"))
    }
