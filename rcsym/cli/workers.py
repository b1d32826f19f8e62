"""Spreads independent jobs over processes."""

import os
import signal
import sys
from collections.abc import Callable, Generator, Sequence
from contextlib import closing, suppress
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

Result = TypeVar("Result")


def usable_cores() -> int:
    """Workers are forked, so as to start with what is loaded already. Only on Linux is that safe."""
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else 1


def spread(
    work: Callable[[str], Result], jobs: Sequence[str], workers: int
) -> Generator[tuple[str, Result], None, None]:
    """Each job with its result, as they finish. Closing the iterator stops the workers.

    What a worker fails to deliver is done here at the end, so an error shows as it would without workers.
    """
    undone = dict.fromkeys(jobs)
    if workers > 1:
        with closing(_in_workers(work, jobs, workers)) as finished:
            for job, result in finished:
                del undone[job]
                yield job, result
    for job in undone:
        yield job, work(job)


def _in_workers(
    work: Callable[[str], Result], jobs: Sequence[str], workers: int
) -> Generator[tuple[str, Result], None, None]:
    from multiprocessing.connection import Pipe, wait

    waiting = list(reversed(jobs))
    children: dict[Connection, int] = {}
    busy: dict[Connection, str] = {}

    def assign(pipe: "Connection") -> None:
        if waiting:
            with suppress(OSError):
                pipe.send(waiting[-1])
                busy[pipe] = waiting.pop()

    try:
        # Ctrl-C is for this process alone, which then stops the workers. They inherit the block and keep it.
        before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            with suppress(OSError):  # the system may allow fewer processes
                for _ in range(workers):
                    ours, theirs = Pipe()
                    if not (child := os.fork()):
                        _serve(work, theirs, [ours, *children])
                    theirs.close()
                    children[ours] = child
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)
        for pipe in children:
            assign(pipe)
        while busy:
            ready = wait(list(busy))
            for pipe in [each for each in busy if each in ready]:
                job = busy.pop(pipe)
                try:
                    result = pipe.recv()
                except (EOFError, OSError):
                    continue
                assign(pipe)
                yield job, result
    finally:
        for pipe, child in children.items():
            pipe.close()
            with suppress(ProcessLookupError, ChildProcessError):
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)


def _serve(work: Callable[[str], Result], pipe: "Connection", inherited: Sequence["Connection"]) -> None:
    """Never returns. With the parent's ends of the pipes closed here, a worker notices if the parent dies."""
    try:
        for each in inherited:
            each.close()
        while True:
            pipe.send(work(pipe.recv()))
    finally:
        os._exit(0)
