"""Runs a command, and turns each way of failing into one message and an exit status."""

import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from rcsym.cli.arguments import parsed
from rcsym.cli.output import warn
from rcsym.errors import DesignError, Error

INADEQUATE, BAD_INPUT, INTERRUPTED, PIPE_CLOSED = 1, 2, 130, 141


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        options = parsed(sys.argv[1:] if arguments is None else arguments)
        status: int = import_module(f"rcsym.cli.{options.command}").run(options)
        sys.stdout.flush()
        return status
    except Error as error:
        warn(error)
        return INADEQUATE if isinstance(error, DesignError) else BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # Python flushes standard output once more as it exits, and would complain then.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED


def run() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    gc.set_threshold(100_000)  # algebra makes many small objects and few cycles
    sys.exit(main())
