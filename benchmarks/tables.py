"""Times `rcsym analyze` and `rcsym design` on 100,000 mixed sections, each in a new process."""

import csv
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

ROWS = 100_000


def sections() -> dict[str, np.ndarray]:
    """Half are flanged, and half have top steel. A cell that does not apply is NaN."""
    random = np.random.default_rng(0)
    web, d = random.uniform(250, 500, ROWS), random.uniform(400, 900, ROWS)
    flanged, doubly = (np.where(random.random(ROWS) < 0.5, 1, np.nan) for _ in range(2))
    shape = {"b": np.where(flanged == 1, 3 * web, web), "bw": web * flanged, "hf": 0.2 * d * flanged, "d": d}
    steel = {"As": web * d * random.uniform(0.005, 0.03, ROWS), "As_prime": 600 * doubly, "d_prime": 60 * doubly}
    materials = {"fc": random.uniform(25, 45, ROWS), "fy": np.full(ROWS, 420.0)}
    return shape | steel | materials | {"Mu [kNm]": web * d**2 * random.uniform(1e-6, 5e-6, ROWS)}


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for command, left_out in (("analyze", ()), ("design", ("As", "As_prime"))):
            columns = {name: each.round(1).tolist() for name, each in sections().items() if name not in left_out}
            with (path := Path(folder, f"{command}.csv")).open("w", newline="") as stream:
                rows = ([cell if cell == cell else "" for cell in row] for row in zip(*columns.values(), strict=True))
                csv.writer(stream).writerows([columns, *rows])
            start = time.perf_counter()
            done = subprocess.run([sys.executable, "-m", "rcsym", command, path, "-o", Path(folder, "out.csv")])
            print(f"{command}: {time.perf_counter() - start:.1f} s, status {done.returncode}")


if __name__ == "__main__":
    main()
