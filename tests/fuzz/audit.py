"""The LaTeX fuzzer's inputs, taken on through the checker, the auditor and their reports."""

import rcsym

from . import latex
from .harness import Target


def _attempt(text: str) -> None:
    if text.startswith(r"\documentclass"):
        found = rcsym.audit(text=text, suffix=".tex")
    else:
        found = rcsym.audit(text=f"$b = 300$ mm and $d = 450$ mm.\n\n$${text}$$\n\n{text}\n", suffix=".md")
        str(rcsym.check(text))
    str(found), found.html()


TARGET = Target(latex.TARGET.make, _attempt)
