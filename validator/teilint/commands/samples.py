"""Give a user the samples that ship in the package."""

import os
from contextlib import suppress
from pathlib import Path

from teilint.findings import TeilintError
from teilint.resources.files.disk import read_file, write_atomically
from teilint.resources.files.globs import HIDDEN
from teilint.shipped_data import shipped


def write_samples(folder: Path) -> list[str]:
    """Their names, with "/". Nothing is written if any name is taken by other content."""
    samples = _samples()
    absent = [name for name in samples if not os.path.lexists(folder / name)]
    for name, data in samples.items():
        if obstacle := _obstacle(folder / name, None if name in absent else data):
            raise TeilintError(
                f"{obstacle} is in the way, so nothing was written. "
                "Name a new folder, as in `teilint samples second-try`."
            )
    for name in absent:
        write_atomically(path := folder / name, samples[name])
        if samples[name].startswith(b"#!"):  # Git passes over a hook that is not executable.
            with suppress(OSError):
                path.chmod(path.stat().st_mode | 0o111)
    return list(samples)


def _samples() -> dict[str, bytes]:
    top = shipped("samples")
    names = (path.relative_to(top) for path in top.rglob("*") if path.is_file())
    shown = sorted(name.as_posix() for name in names if not any(p.startswith(HIDDEN) for p in name.parts))
    # A checkout on Windows may have CRLF, with which a shell script does not run.
    return {name: (top / name).read_bytes().replace(b"\r\n", b"\n") for name in shown}


def _obstacle(path: Path, expected: bytes | None) -> Path | None:
    """`expected` is None where nothing is at `path`."""
    if expected is None:
        return next((above for above in path.parents if os.path.lexists(above) and not above.is_dir()), None)
    with suppress(TeilintError):
        if read_file(path, len(expected)) == expected:
            return None
    return path
