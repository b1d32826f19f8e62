"""Times `rcsym audit` on a folder of Markdown notes, against latex2sympy2-extended merely parsing their formulas.

    python benchmarks/audit.py [FOLDER] [--json FILE]

Every figure is that of a fresh process, imports included. It needs Linux, to hold a process to one core.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
REPEATS = 5
MULTIPLES = (1, 10, 20)


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float  # the peak of the largest process

    def __str__(self) -> str:
        return f"{self.seconds:6.2f} s {self.cpu_seconds:6.2f} s CPU {self.megabytes:5.0f} MB"


def timed(arguments: Sequence[str | Path], scratch: Path, one_core: bool = True, passing: Sequence[int] = (0,)) -> Run:
    # An installed package has its bytecode.
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}
    environment["PYTHONPYCACHEPREFIX"] = str(scratch / "bytecode")
    cores = os.sched_getaffinity(0)
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, *arguments],
        stdout=subprocess.DEVNULL,
        cwd=ROOT,
        env=environment,
        preexec_fn=lambda: os.sched_setaffinity(0, {max(cores)} if one_core else cores),
    )
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in passing:
        sys.exit(f"{' '.join(map(str, arguments))} ended with status {process.returncode}")
    return Run(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def audit(paths: Sequence[Path], scratch: Path, one_core: bool = True) -> Run:
    return timed(["-m", "rcsym", "audit", *paths], scratch, one_core, passing=(0, 1))


def formulas_in(paths: Sequence[Path]) -> list[str]:
    return [each for path in paths for each in re.findall(r"\$\$(.*?)\$\$", path.read_text("utf-8"), re.DOTALL)]


def parse_with_other(paths: Sequence[Path]) -> None:
    from latex2sympy2_extended import latex2sympy

    for formula in formulas_in(paths):
        with suppress(Exception):  # it cannot read them all
            latex2sympy(formula)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", nargs="?", type=Path, default=ROOT.parent / "shared" / "lectures")
    parser.add_argument("--other", action="store_true", help="only parse the formulas with the other parser")
    parser.add_argument("--json", type=Path, help="also keep the figures in this file")
    options = parser.parse_args()
    paths = sorted(options.folder.resolve().glob("*.md"))
    if not paths:
        parser.error(f"{options.folder} holds no Markdown file")
    if options.other:
        parse_with_other(paths)
        return
    text = "\n\n".join(path.read_text("utf-8") for path in paths) + "\n\n"
    print(f"{len(paths)} files, {len(text) / 1000:.0f} kB, {len(formulas_in(paths))} display formulas")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        # These two write the bytecode.
        audit(paths, scratch, one_core=False)
        timed(["-c", "import latex2sympy2_extended as other; other.latex2sympy('x')"], scratch)
        other = timed([Path(__file__).resolve(), "--other", options.folder.resolve()], scratch)
        print(f"{'latex2sympy2-extended, parsing':32}{other}")
        runs = {"parser": other._asdict()}
        for label, one_core in (("one core", True), (f"{len(os.sched_getaffinity(0))} cores", False)):
            run = sorted(audit(paths, scratch, one_core) for _ in range(REPEATS))[REPEATS // 2]
            runs["one core" if one_core else "all cores"] = run._asdict()
            ratios = (
                f"{other.seconds / run.seconds:.1f} times as fast, {other.cpu_seconds / run.cpu_seconds:.1f} by CPU"
            )
            print(f"{'rcsym audit, ' + label:32}{run}   {ratios}")
        print(f"rcsym's figures are the median of {REPEATS} runs. Memory is the peak of the largest process.")
        if options.json:
            options.json.write_text(json.dumps(runs, indent=2) + "\n")
        print("The text repeated in one file, on one core:")
        for multiple in MULTIPLES:
            long = scratch / f"times-{multiple}.md"
            long.write_text(text * multiple, "utf-8")
            run = audit([long], scratch)
            print(f"{f'{multiple} times':32}{run}   {run.cpu_seconds / multiple:.2f} s CPU for each")


if __name__ == "__main__":
    main()
