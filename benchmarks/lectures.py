"""Keeps the audit's scores and findings on the lectures, for the paper: python benchmarks/lectures.py"""

import json
import re
import subprocess
import sys
from pathlib import Path

import rcsym

SHARED = Path(__file__).resolve().parents[2] / "shared"
KEPT = ("line", "rule", "printed", "expected")


def main() -> None:
    if not SHARED.is_dir():
        sys.exit("the lectures are not part of the project; they are read from ../shared")
    command = [sys.executable, SHARED / "tools" / "score_audit.py", "lectures"]
    summary = subprocess.run(command, capture_output=True, text=True).stdout.splitlines()[-1]
    scores = {name.strip(): [int(won), int(of)] for name, won, of in re.findall(r"([a-z ]+) (\d+)/(\d+)", summary)}
    errors = []
    for name, labels in sorted(json.loads((SHARED / "lectures" / "labels.json").read_text("utf-8")).items()):
        wrong = {label["line"] for label in labels["errors"]}
        findings = (each for each in rcsym.audit(SHARED / "lectures" / name).findings if each.line in wrong)
        errors += [{"file": name} | {key: getattr(each, key) for key in KEPT} for each in findings]
    text = json.dumps({"scores": scores, "errors": errors}, indent=1, ensure_ascii=False)
    (Path(__file__).parent / "results" / "lectures.json").write_text(text + "\n", "utf-8")


if __name__ == "__main__":
    main()
