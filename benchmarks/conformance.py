"""Time `teilint lint` on each ODD of the reference material, as a whole process.

The first run has the TEI release and tei_all in the cache, but has never seen the ODD. The second has.
"""

import argparse
import json
import os
import statistics
import tempfile
from pathlib import Path

from speed import TEILINT, run


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shared", type=Path, default=Path(__file__).resolve().parents[2] / "shared")
    shared = parser.parse_args().shared.resolve()
    odds: dict[Path, str | Path] = dict.fromkeys(sorted(shared.glob("cases/tbe/*.odd")), "4.10.2")
    for index in sorted(shared.glob("cases/*/cases.json")):
        for case in json.loads(index.read_text()):
            source = case["source"]
            odds[index.parent / case["odd"]] = source if source[0].isdigit() else index.parent / source
    if not odds:
        parser.error(f"There is no ODD under {shared}.")
    with tempfile.TemporaryDirectory() as cache:
        os.environ.update(
            TEILINT_OFFLINE="1", TEILINT_TEI_MIRROR=str(shared / "tei-vault"), TEILINT_CACHE_DIR=cache
        )
        run(TEILINT, "lint", "tei_bare", "--tei-source", "4.10.2")
        print(f"| {len(odds)} ODDs | Median | Slowest |\n|---|---|---|")
        for label in ("First run", "Second run"):
            times = [
                (run(TEILINT, "lint", odd, "--tei-source", source, expect=(0, 1)).seconds, odd.name)
                for odd, source in odds.items()
            ]
            seconds, name = max(times)
            median = statistics.median(each for each, _ in times)
            print(f"| {label} | {median:.2f} s | {seconds:.2f} s (`{name}`) |", flush=True)


if __name__ == "__main__":
    main()
