"""Text that remembers where each of its characters came from."""

from bisect import bisect_right
from collections.abc import Iterable

# Where a piece starts in the text, where it starts in the source, and, unless it is a copy, where it ends there.
Piece = tuple[int, int, int | None]


class Traced:
    __slots__ = ("pieces", "text")

    def __init__(self, text: str, pieces: list[Piece] | None = None) -> None:
        self.text = text
        self.pieces = pieces or [(0, 0, None)]

    def _number(self, index: int) -> int:
        return bisect_right(self.pieces, index, key=lambda piece: piece[0]) - 1 if len(self.pieces) > 1 else 0

    def offset(self, index: int) -> int:
        if index >= len(self.text):
            return self.end_offset(index)
        at, start, end = self.pieces[self._number(index := max(index, 0))]
        return start + index - at if end is None else start

    def end_offset(self, index: int) -> int:
        index = min(index, len(self.text))
        if index <= 0:
            return self.pieces[0][1]
        at, start, end = self.pieces[self._number(index - 1)]
        return start + index - at if end is None else end

    def cut(self, first: int, last: int) -> "Traced":
        number = self._number(first)
        at, start, end = self.pieces[number]
        pieces = [(0, start + first - at if end is None else start, end)]
        pieces += [(at - first, *rest) for at, *rest in self.pieces[number + 1 : self._number(last - 1) + 1]]  # type: ignore[misc]
        return Traced(self.text[first:last], pieces)

    def instead(self, first: int, last: int, text: str) -> "Traced":
        """Other text that stands for a part of this one."""
        return Traced(text, [(0, self.offset(first), self.end_offset(last))])

    def stripped(self) -> "Traced":
        kept = self.text.strip()
        if len(kept) == len(self.text):
            return self
        first = len(self.text) - len(self.text.lstrip())
        return self.cut(first, first + len(kept))


def joined(parts: Iterable[Traced]) -> Traced:
    texts: list[str] = []
    pieces: list[Piece] = []
    length = 0
    for part in parts:
        if part.text:
            texts.append(part.text)
            pieces += [(at + length, start, end) for at, start, end in part.pieces]
            length += len(part.text)
    return Traced("".join(texts), pieces)
