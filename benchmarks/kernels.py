"""Times the kernels for Mn of doubly reinforced sections, side by side: python benchmarks/kernels.py [--json FILE]"""

import ctypes
import json
import shutil
import subprocess
import sys
import tempfile
import time
import timeit
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import numba
import numpy as np
import sympy

import rcsym

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support import libraries
from support.columns import doubly_columns

SIZE = 2_000_000
FIRST = "import rcsym; rcsym.kernel('Mn', model='doubly', backend='{}')(As=[2e3], As_prime=500, fc=28, fy=420, b=300, d=450, d_prime=60)"  # noqa: E501


def best(runs: dict[str, Callable[[], object]], rounds: int) -> dict[str, float]:
    """Nanoseconds for each section. The contenders take turns, so that a busy moment hurts them alike."""
    times: dict[str, list[float]] = {name: [] for name in runs}
    for _ in range(rounds):
        for name, run in runs.items():
            times[name].append(timeit.timeit(run, number=1))
    return {name: min(each) / SIZE * 1e9 for name, each in times.items()}


@numba.njit
def add_up(a, b, c, d, e, f, g, out):
    for i in range(out.size):
        out[i] = a[i] + b[i] + c[i] + d[i] + e[i] + f[i] + g[i]
    return out


def exported_c(columns: dict[str, np.ndarray], folder: str) -> Callable[[], object]:
    subprocess.run(
        [sys.executable, "-m", "rcsym", "kernel", "Mn", "--model", "doubly", "-o", f"{folder}/mn.c"], check=True
    )
    flags = "-O3 -march=native -fno-math-errno -fno-trapping-math -shared -fPIC"
    subprocess.run(["cc", *flags.split(), f"{folder}/mn.c", "-o", f"{folder}/mn.so", "-lm"], check=True)
    function = ctypes.CDLL(f"{folder}/mn.so").Mn_array

    def run() -> object:
        arrays = [*columns.values(), np.empty(SIZE)]
        return function(ctypes.c_size_t(SIZE), *(each.ctypes.data_as(ctypes.c_void_p) for each in arrays))

    return run


def extra_memory(kernel: Callable[..., np.ndarray], size: int) -> float:
    """Megabytes beyond the inputs and the output."""
    columns = {name: np.resize(column, size) for name, column in doubly_columns(100_000).items()}
    tracemalloc.start()
    result = kernel(**columns)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return (peak - result.nbytes) / 1e6


def other_libraries(columns: dict[str, np.ndarray]) -> dict[str, float]:
    found = {}
    for name in ("concreteproperties", "structuralcodes"):
        build, strength = (getattr(libraries, f"{name}_{part}") for part in ("section", "strength"))
        rows = [
            {key: float(column[i]) for key, column in columns.items()} for i in range(200) if columns["As"][i] < 3000
        ][:11]
        try:
            strength(build(**rows[0]))
        except ImportError:
            continue
        start = time.perf_counter()
        for row in rows[1:]:
            strength(build(**row))
        found[name] = (time.perf_counter() - start) / 10 * 1e9
    return found


def main() -> None:
    columns, derivation = doubly_columns(SIZE), rcsym.derive("Mn", model="doubly")
    plain = sympy.lambdify(sympy.symbols(list(columns)), derivation.expr, cse=True)
    kernels = {backend: rcsym.kernel("Mn", model="doubly", backend=backend) for backend in ("numpy", "numba")}
    cores, numba.config.NUMBA_NUM_THREADS = numba.config.NUMBA_NUM_THREADS, 1
    with np.errstate(all="ignore"), tempfile.TemporaryDirectory() as folder:
        for kernel in kernels.values():
            np.testing.assert_allclose(kernel(**columns), plain(**columns), rtol=1e-9)
        times = best({"plain lambdify": lambda: plain(**columns), "numpy": lambda: kernels["numpy"](**columns)}, 5)
        quick = {
            "numba": lambda: kernels["numba"](**columns),
            "adding the inputs": lambda: add_up(*columns.values(), np.empty(SIZE)),
        }
        times |= best(quick | ({"exported C": exported_c(columns, folder)} if shutil.which("cc") else {}), 30)
    numba.config.NUMBA_NUM_THREADS = min(2, cores)
    times |= best({"numba, two threads": quick["numba"]}, 30) | other_libraries(columns)
    one = {name: float(column[0]) for name, column in columns.items()}
    figures = {
        "numpy is this many times as fast as plain lambdify": times["plain lambdify"] / times["numpy"],
        "numba is this many times as fast as plain lambdify": times["plain lambdify"] / times["numba"],
        "numba is this many times as slow as adding the inputs": times["numba"] / times["adding the inputs"],
        "one scalar call, microseconds": min(timeit.repeat(lambda: kernels["numpy"](**one), number=2000, repeat=5))
        * 500,
    }
    for backend, kernel in kernels.items():
        figures[f"{backend}, extra MB at 20 million"] = extra_memory(kernel, 10 * SIZE)
        command = [sys.executable, "-c", FIRST.format(backend)]
        figures[f"{backend}, seconds to the first result"] = timeit.timeit(
            lambda c=command: subprocess.run(c, check=True), number=1
        )
    for name, value in times.items():
        print(f"{value:14,.1f}  ns per section: {name}")
    for name, value in figures.items():
        print(f"{value:14,.1f}  {name}")
    if "--json" in sys.argv:
        Path(sys.argv[-1]).write_text(json.dumps({"nanoseconds": times, "figures": figures}, indent=2) + "\n")


if __name__ == "__main__":
    main()
