"""Builds the paper: python paper/build.py [PDF]. It needs pdflatex and the extra [plot]."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from parts import PARTS, plot_speed

HERE = Path(__file__).resolve().parent


def build(target: Path) -> None:
    if not shutil.which("pdflatex"):
        sys.exit("the paper needs pdflatex; install TeX Live")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for part in PARTS:
            (folder / f"part-{part.__name__}.tex").write_text(part(), "utf-8")
        plot_speed(folder / "speed.pdf")
        shutil.copy(HERE / "rcsym.tex", folder)
        for _ in range(2):  # the second pass settles the references
            command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "rcsym.tex"]
            done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
            if done.returncode:
                sys.exit(done.stdout[-1500:])
        print(*(line for line in done.stdout.splitlines() if line.startswith(("Overfull", "Output"))), sep="\n")
        shutil.copy(folder / "rcsym.pdf", target)


if __name__ == "__main__":
    build(Path(sys.argv[1]) if len(sys.argv) > 1 else HERE / "rcsym.pdf")
