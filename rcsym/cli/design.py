"""rcsym design takes the same values and tables as analyze."""

from rcsym.cli.analyze import run

__all__ = ["run"]
