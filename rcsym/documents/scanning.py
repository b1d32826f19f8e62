"""Looking ahead in a text without ever taking quadratic time."""

import re

PARAGRAPH_END = r"\n[ \t>]*\n"
DOLLAR = r"(?<!\\)\$"
# Environments that hold a displayed formula. The wrappers add nothing to it, and so count as delimiters.
WRAPPERS = ("equation", "displaymath", "math", "dmath")
MATH_ENVIRONMENTS = (
    *WRAPPERS, "align", "aligned", "alignat", "flalign", "gather", "gathered", "multline", "eqnarray", "split",
    "cases", "array", "IEEEeqnarray", "empheq",
)  # fmt: skip
_BRACES = re.compile(r"\\.|[{}]", re.S)
_SPACE = re.compile(r"[ \t]*\n?[ \t]*")
_OPTION = re.compile(r"[ \t]*\[((?:[^\[\]{}]|\{[^{}]{0,200}\}){0,300})\]")
_TOKEN = re.compile(r"\\[A-Za-z@]+|\\.|[^}]", re.S)


class Lookahead:
    """Remembers each answer, so that a thousand openers without a closer cost one search."""

    def __init__(self, text: str) -> None:
        self.text = text
        self._found: dict[str, tuple[int, int]] = {}
        self._closers: dict[int, int] | None = None

    def next(self, pattern: str, position: int) -> int:
        """Where the pattern next starts, or the length of the text."""
        asked, found = self._found.get(pattern, (0, -1))
        if not asked <= position <= found:
            match = re.compile(pattern).search(self.text, position)
            found = match.start() if match else len(self.text)
            self._found[pattern] = position, found
        return found

    def argument(self, position: int) -> tuple[int, int, int] | None:
        """A TeX argument, braced or one token: where its content starts and ends, and where reading goes on."""
        position = _SPACE.match(self.text, position).end()  # type: ignore[union-attr]
        if self.text.startswith("{", position):
            closer = self.closer(position)
            return None if closer is None else (position + 1, closer, closer + 1)
        token = _TOKEN.match(self.text, position)
        return (position, token.end(), token.end()) if token else None

    def option(self, position: int) -> tuple[str | None, int]:
        """An argument in square brackets, if there is one, and where reading goes on."""
        found = _OPTION.match(self.text, position)
        return (found[1], found.end()) if found else (None, position)

    def closer(self, opener: int) -> int | None:
        if self._closers is None:
            self._closers, waiting = {}, []
            for brace in _BRACES.finditer(self.text):
                if brace[0] == "{":
                    waiting.append(brace.start())
                elif brace[0] == "}" and waiting:
                    self._closers[waiting.pop()] = brace.start()
        return self._closers.get(opener)
