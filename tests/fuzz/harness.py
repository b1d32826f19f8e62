"""Makes inputs from a seed, tries them, and keeps the shortest one for each way of failing."""

import signal
import time
import traceback
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import count
from random import Random

from rcsym.errors import Error

ODD = [*"\0\t\n\r\x0b\x1a\x85\u00a0\u00ad\u200b\u2009\u2028\u202e\ufeff\ufdd0\u0301−–′’″²³₁½٣５①ßİ𝑥😀", "\r\n"]


@dataclass(frozen=True)
class Target:
    make: Callable[[Random], str]
    attempt: Callable[[str], object]


@dataclass
class Tally:
    outcomes: Counter[str] = field(default_factory=Counter)
    failures: dict[str, str] = field(default_factory=dict)  # the input, by the kind and place of its failure
    slowest: float = 0.0


class TooSlow(BaseException):
    """No handler in the product may swallow it."""


def mutated(random: Random, text: str, pieces: Sequence[str], most: int = 4) -> str:
    for _ in range(random.randint(0, most)):
        start = random.randint(0, len(text))
        end = min(start + random.choice((0, 0, 1, 1, 2, 5, 20)), len(text))
        roll, other = random.random(), random.randint(0, len(text))
        if roll < 0.6:
            new = random.choice(pieces)
        elif roll < 0.7:
            new = random.choice(ODD)
        elif roll < 0.8:
            new = text[other : other + random.randint(1, 30)]
        elif roll < 0.81:
            new = (text[start:end] or random.choice(pieces)) * random.choice((3, 30, 99, 400, 5000))
        else:
            new = ""
        text = text[:start] + new + text[end:]
    return text[:100_000]


def grown(random: Random, forms: Sequence[str], leaves: Sequence[str], depth: int) -> str:
    """A sentence of a grammar, in whose forms each ◊ stands for another sentence."""
    if depth <= 0 or random.random() < 0.2:
        return random.choice(leaves)
    first, *rest = random.choice(forms).split("◊")
    return first + "".join(grown(random, forms, leaves, depth - 1) + each for each in rest)


def fuzz(target: Target, seed: int, *, seconds: float | None = None, cases: int | None = None, limit: float) -> Tally:
    """A failure is any exception but rcsym.Error, or an input that takes `limit` seconds of CPU."""

    def interrupt(*_: object) -> None:
        raise TooSlow

    tally, stop = Tally(), time.monotonic() + (seconds or float("inf"))
    previous = signal.signal(signal.SIGPROF, interrupt)
    try:
        for index in count() if cases is None else range(cases):
            if time.monotonic() > stop:
                break
            _try(target, target.make(Random(f"{seed}/{index}")), limit, tally)
    finally:
        signal.signal(signal.SIGPROF, previous)
    return tally


def _try(target: Target, text: str, limit: float, tally: Tally) -> None:
    start = time.thread_time()
    try:
        signal.setitimer(signal.ITIMER_PROF, limit)
        try:
            target.attempt(text)
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
        tally.outcomes["read"] += 1
    except Error:
        tally.outcomes["refused"] += 1
    except (Exception, TooSlow) as error:
        frames = traceback.extract_tb(error.__traceback__)
        frame = ([each for each in frames if "/rcsym/" in each.filename] or frames)[-1]
        kind = f"{type(error).__name__} at {'/'.join(frame.filename.split('/')[-2:])}:{frame.lineno}"
        tally.outcomes["failed"] += 1
        tally.failures[kind] = min(tally.failures.get(kind, text), text, key=len)
    tally.slowest = max(tally.slowest, time.thread_time() - start)
