"""Type into `teilint lsp` as an editor would, and time its diagnostics and completions beside Jing.

It needs `jing` on the PATH, the reference material (by default ../shared), and Linux for the memory figures.
A time runs from just before the keystroke is sent until the answer has been read and parsed.
"""

import argparse
import os
import re
import shutil
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from speed import MEGABYTE, Bench, Run, medians, row

from teilint.session.workers.supervisor import resident_bytes

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
from lsp.client import Editor, position, workers

PARTS = ("diagnostics", "completion", "memory")
KEYSTROKES = 9
# One breaks the grammar, and the other a Schematron rule of the TEI.
MISTAKES = '<date colour="red" when="1900" from="1800"/>'
PLAIN = "<hi>text</hi>"


class Typist:
    """It works in a new paragraph behind a document's last."""

    def __init__(self, editor: Editor, path: Path) -> None:
        text = path.read_bytes().decode()
        *_, last = re.finditer("</p>|<p/>", text)
        self.before, self.after = f"{text[: last.end()]}<p>", f"</p>{text[last.end() :]}"
        self.editor, self.uri = editor, editor.open(path, self.before + self.after)
        self.start, self.typed = position(self.before, len(self.before)), ""
        self.findings = len(editor.diagnostics(self.uri, "valid"))

    def type(self, text: str) -> float:
        """Puts it in place of what was typed last, and returns when that was sent."""
        where = {"start": self.start, "end": self.end()}
        whole, self.typed = self.before + text + self.after, text
        begun = time.perf_counter()
        self.editor.change(self.uri, whole, [{"range": where, "text": text}])
        return begun

    def end(self) -> dict[str, int]:
        return {**self.start, "character": self.start["character"] + len(self.typed)}

    def checked(self, text: str, new_findings: int) -> Run:
        begun = self.type(text)
        found = self.editor.diagnostics(self.uri)
        seconds = time.perf_counter() - begun
        if len(found) != self.findings + new_findings:
            raise SystemExit(f"{text} should give {new_findings} new findings, but all are: {found}")
        return Run(seconds, 0)

    def keystroke(self) -> Run:
        """Every other one makes mistakes, and the next fixes them."""
        return self.checked(PLAIN, 0) if self.typed == MISTAKES else self.checked(MISTAKES, 2)

    def completion(self) -> Run:
        """It is asked for at once, so the check of the same keystroke runs beside it."""
        self.checked(PLAIN, 0)
        begun = self.type("<")
        asked = {"textDocument": {"uri": self.uri}, "position": self.end()}
        result = self.editor.request("textDocument/completion", asked)
        seconds = time.perf_counter() - begun
        items = result["items"] if isinstance(result, dict) else result
        if not any(item["label"] == "persName" for item in items or ()):
            raise SystemExit("<persName> was not offered in a paragraph.")
        return Run(seconds, 0)


class EditorBench:
    def __init__(self, bench: Bench, editor: Editor) -> None:
        self.bench, self.editor = bench, editor
        play = max(bench.plays, key=lambda path: path.stat().st_size)
        self.paths = {
            "`testnames.xml`": bench.document,
            f"the {play.stat().st_size / MEGABYTE:.1f} MB play": play,
        }

    def diagnostics(self) -> None:
        self._beside_jing("Keystroke to diagnostics", Typist.keystroke, ("0.2 J", "1 J"))

    def completion(self) -> None:
        self._beside_jing("Keystroke to completion", Typist.completion, ("0.05 J", "0.15 J"))

    def _beside_jing(self, work: str, once: Callable[[Typist], Run], targets: tuple[str, str]) -> None:
        for (name, path), target in zip(self.paths.items(), targets, strict=True):
            typist = Typist(self.editor, path)

            def some(typist: Typist = typist) -> Run:
                result = medians(KEYSTROKES, lambda: once(typist))[0]
                self.editor.status(typist.uri)
                return result

            unit, result = medians(self.bench.rounds, self.bench.jing, some)
            row(
                f"{work}, {name}",
                result,
                f"{result.seconds / unit.seconds:.3f} J of {unit.seconds:.2f} s",
                target,
            )
            self.editor.close(typist.uri)

    def memory(self, edits: int = 2_000) -> None:
        """Each text is new. A tenth are not well-formed, and a completion is asked for in those."""
        typist, sizes, times = Typist(self.editor, self.bench.document), [], []
        for number in range(1, edits + 1):
            text = f'<hi xml:id="edit-{number}" n="{number}">{number}</hi>' + MISTAKES * (number % 2)
            times.append(typist.checked(text, 2 * (number % 2)).seconds)
            if number % 10 == 0:
                typist.completion()
            self.editor.received.clear()
            if number % (edits // 10) == 0:
                sizes.append(sum(map(resident_bytes, [self.editor.process.pid, *workers(self.editor)])))
        tenths = ", ".join(f"{size / MEGABYTE:.0f}" for size in sizes)
        label = f"{edits:,} edits of `testnames.xml`; memory of all processes after each tenth"
        row(label, Run(statistics.median(times), max(sizes)), f"{tenths} MB", "steady")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; by default all")
    parser.add_argument("--shared", type=Path, default=Path(__file__).resolve().parents[2] / "shared")
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()
    if not set(arguments.parts) <= set(PARTS) or not shutil.which("jing") or not arguments.shared.is_dir():
        parser.error(f"This needs jing, the folder {arguments.shared}, and parts from: {', '.join(PARTS)}.")
    shared = arguments.shared.resolve()
    with tempfile.TemporaryDirectory() as scratch:
        mirror = str(shared / "tei-vault")
        os.environ.update(
            TEILINT_OFFLINE="1", TEILINT_TEI_MIRROR=mirror, TEILINT_CACHE_DIR=f"{scratch}/cache"
        )
        bench = Bench(shared, Path(scratch), arguments.rounds)
        print("| Work | Median | Ratio | Target | Peak memory |\n|---|---|---|---|---|")
        for part in arguments.parts or PARTS:
            with Editor("--odd", "tei_all", "--tei-source", "4.10.2", cwd=scratch) as editor:
                getattr(EditorBench(bench, editor), part)()


if __name__ == "__main__":
    main()
