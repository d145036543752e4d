"""What `check --fix` and `check --diff` print. Standard output has the report or the diff, and no more."""

import os
import sys
from collections.abc import Callable, Iterator
from typing import TextIO

from teilint.cli.streams import emit, wants_colour
from teilint.commands.fix import FixedFile, FixResult
from teilint.documents.differences import unified_diff
from teilint.documents.encoding import codec_of
from teilint.findings.results import FileReport, Report
from teilint.phrasing import counted
from teilint.reports.text.lines import failures, summary_line
from teilint.reports.text.terminal import Styler, plain

_STYLES = {"-": "error", "+": "good", "@": "info"}


def show_fixed(result: FixResult, report: Report, show: Callable[[Report], None]) -> None:
    for file in result.fixed_files:
        print(f"Fixed {counted(file.mistakes, 'mistake')} in {plain(file.path)}.", file=sys.stderr)
    show(_with_fixed_files(report, result))
    _tell_outcome(result, is_written=True)


def show_preview(result: FixResult, report: Report, show: Callable[[Report], None] | None) -> None:
    """Print the diff of --diff. Without `show`, the diff takes the place of the report."""
    _show_diff(result, is_the_output=show is None)
    if show:
        show(report)
    else:
        sys.stderr.write(failures(report) + summary_line(report, Styler(False)) + "\n")
    _tell_outcome(result, is_written=False)


def _tell_outcome(result: FixResult, *, is_written: bool) -> None:
    for path, cause in result.refused.items():
        print(f"Fixes not applied to {plain(path)}: {plain(cause)}", file=sys.stderr)
    mistakes = counted(sum(file.mistakes for file in result.fixed_files), "mistake")
    amount = f"{mistakes} in {counted(len(result.fixed_files), 'file')}"
    if not result.fixed_files:
        outcome = "--fix fixed nothing." if is_written else "--fix would fix nothing."
    else:
        outcome = f"--fix fixed {amount}." if is_written else f"--fix would fix {amount}."
    print(outcome, file=sys.stderr)


def _with_fixed_files(report: Report, result: FixResult) -> Report:
    """Each document lists those of the files that it rests on, itself included, that were fixed."""
    by_location = {os.path.abspath(file.path): file for file in result.fixed_files}

    def told(file: FileReport) -> FileReport:
        own = filter(None, map(by_location.get, (os.path.abspath(file.path), *file.dependencies)))
        fixed = [{"file": each.path, "count": each.mistakes} for each in own]
        return file._replace(details={**file.details, "mended": fixed})

    return report._replace(files=tuple(map(told, report.files)))


def _show_diff(result: FixResult, *, is_the_output: bool) -> None:
    """A pipe gets the files' own bytes, which `patch` needs. People get characters that are safe to show."""
    stream = sys.stdout if is_the_output else sys.stderr
    for file in result.fixed_files:
        if not is_the_output:
            stream.write("".join(_readable(file, stream)))
        elif stream.isatty() or wants_colour(stream) or b"\0" in file.old:  # UTF-16 or UTF-32
            emit("".join(_readable(file, stream)))
        else:
            emit(b"".join(unified_diff(os.fsencode(plain(file.path)), file.old, file.new)))


def _readable(file: FixedFile, stream: TextIO) -> Iterator[str]:
    codec, styler = codec_of(file.new), Styler(wants_colour(stream))
    texts = (data.decode(codec, "replace").removeprefix("\ufeff") for data in (file.old, file.new))
    old, new = (each.replace("\r\n", "\n").replace("\r", "\n").encode() for each in texts)
    for line in unified_diff(plain(file.path).encode(), old, new):
        words = line.decode().removesuffix("\n")
        yield (styler(_STYLES[words[0]], words) if words[0] in _STYLES else plain(words)) + "\n"
