"""Learns an author's TeX macros and expands them, within a budget. Comments are dropped on the way."""

import re
from dataclasses import dataclass

from rcsym.documents.scanning import Lookahead
from rcsym.documents.traced import Traced, joined

# Stands where a macro could not be expanded. Unicode keeps this code point out of texts.
FAILED = "\ufdd0"
DEFINERS = (
    "newcommand", "renewcommand", "providecommand", "DeclareRobustCommand", "def", "gdef", "edef", "xdef", "let",
    "DeclareMathOperator", "DeclareSIUnit", "NewDocumentCommand", "newenvironment", "renewenvironment",
)  # fmt: skip
_DEEPEST = 40
_WORK_FOR_A_CALL = 60_000
_WORK_FOR_A_DOCUMENT = 3_000_000
_COST_OF_A_STEP = 20
_COMMAND = re.compile(r"\\(?:begin|end)\{[A-Za-z]+\*?\}|\\[A-Za-z@]+|\\.|%[^\n]*", re.S)
_NAME = re.compile(r"\*?\s{0,9}(?:\[[^\]]{0,200}\])?(?:\{\s*(\\?[A-Za-z@]+\*?)\s*\}|(\\[A-Za-z@]+))")
_PARAMETERS = re.compile(r"[^{}\n]{0,60}(?=\{)")
_ALIAS = re.compile(r" ?=? ?(\\[A-Za-z@]+|\\?.)")
_LAST_COMMAND = re.compile(r"\\[A-Za-z@]+\Z")
_PERCENT = re.compile(r"(?<=\d)%|(?<=\d )%(?! *[A-Za-z])")


class _Runaway(Exception):
    pass


@dataclass(frozen=True)
class _Macro:
    body: str | None  # None: its parameters are of a kind that is not read
    parameters: int = 0
    default: str | None = None
    final: bool = False  # \let to a built-in command, which later definitions do not change


class Macros:
    def __init__(self) -> None:
        self._known: dict[str, _Macro] = {}
        self._work = _WORK_FOR_A_DOCUMENT
        self._floor = 0

    def expanded(self, traced: Traced, strict_comments: bool = True) -> Traced:
        """Outside LaTeX files, a % right after a number was meant as per cent."""
        if "\\" not in traced.text and "%" not in traced.text:
            return traced
        self._work += 5 * len(traced.text)
        return self._expanded(traced, 0, strict_comments)

    def learn(self, ahead: Lookahead, definer: str, position: int) -> int | None:
        """Takes in the definition that follows `definer`, and says where it ends."""
        named = _NAME.match(text := ahead.text, position)
        if named is None:
            return None
        name, position = named[1] or named[2], named.end()
        if definer == "let":
            if alias := _ALIAS.match(text, position):
                self._known[name] = self._known.get(alias[1], _Macro(alias[1], final=True))
            return alias.end() if alias else None
        count, default, position = _signature(ahead, definer, position)
        if (argument := ahead.argument(position)) is None:
            return None
        body, position = text[argument[0] : argument[1]], argument[2]
        if definer == "DeclareMathOperator":
            body = rf"\operatorname{{{body}}}"
        if definer.endswith("environment"):
            if (closing := ahead.argument(position)) is None:
                return None
            # Other environments keep their names, which may mark an example.
            if re.search(r"\\begin\{(equation|align|gather|multline|eqnarray)|\\\[|\$", body) and count is not None:
                self._known[rf"\begin{{{name}}}"] = _Macro(body, count, default)
                self._known[rf"\end{{{name}}}"] = _Macro(text[closing[0] : closing[1]])
            return closing[2]
        if definer != "providecommand" or name not in self._known:
            self._known[name] = _Macro(None) if count is None else _Macro(body, count, default)
        return position

    def _expanded(self, traced: Traced, depth: int, strict_comments: bool = True) -> Traced:
        text, ahead = traced.text, Lookahead(traced.text)
        parts: list[Traced] = []
        copied = position = 0
        while found := _COMMAND.search(text, position):
            token, position, new = found[0], found.end(), ""
            if token[0] == "%":
                if not strict_comments and _PERCENT.match(text, found.start()):
                    new, position = r"\%", found.start() + 1
                elif text[found.start() - 1 : found.start()] in ("", "\n") or _alone(text, found.start()):
                    position = min(position + 1, len(text))  # a line of comment does not end a paragraph
            elif token in self._known:
                new, position = self._guarded_call(ahead, token, position, depth)
                before = text[max(copied, found.start() - 40) : found.start()] or (parts[-1].text if parts else "")
                # Neither neighbour may run into a command's name.
                new = " " * bool(new[:1].isalpha() and _LAST_COMMAND.search(before[-40:])) + new
                new += " " * bool(text[position : position + 1].isalpha() and _LAST_COMMAND.search(new[-40:]))
            elif token[1:] in DEFINERS and (end := self.learn(ahead, token[1:], position)):
                position = end
            else:
                continue
            parts += [traced.cut(copied, found.start()), traced.instead(found.start(), position, new)]
            copied = position
        return joined([*parts, traced.cut(copied, len(text))]) if parts else traced

    def _guarded_call(self, ahead: Lookahead, name: str, position: int, depth: int) -> tuple[str, int]:
        if depth:
            return self._call(ahead, name, position, depth)
        self._floor = max(self._work - _WORK_FOR_A_CALL, 0)
        try:
            return self._call(ahead, name, position, depth)
        except _Runaway:
            if self._work < self._floor or self._known[name].parameters == 0:
                self._known[name] = _Macro(None)  # so that its other uses cost nothing
            return FAILED, position

    def _call(self, ahead: Lookahead, name: str, position: int, depth: int) -> tuple[str, int]:
        macro = self._known[name]
        if macro.body is None or depth > _DEEPEST:
            raise _Runaway
        values: list[str] = []
        if macro.default is not None:
            option, position = ahead.option(position)
            values.append(macro.default if option is None else option)
        while len(values) < macro.parameters:
            if (argument := ahead.argument(position)) is None:
                raise _Runaway
            values.append(ahead.text[argument[0] : argument[1]])
            position = argument[2]
        self._work -= _COST_OF_A_STEP + len(macro.body) + macro.body.count("#") * max(map(len, values), default=0)
        if self._work < self._floor:
            raise _Runaway
        if macro.final:
            return macro.body, position
        body, tail = _filled(macro.body, values), ""
        last = _LAST_COMMAND.search(body[-40:])
        if last and last[0] in self._known and self._known[last[0]].parameters:  # its arguments follow the call
            body = body[: -len(last[0])]
            tail, position = self._call(ahead, last[0], position, depth + 1)
        return self._expanded(Traced(body), depth + 1).text + tail, position


def _alone(text: str, position: int) -> bool:
    _, line_end, indent = text[max(position - 80, 0) : position].rpartition("\n")
    return bool(line_end) and not indent.strip()


def _filled(body: str, values: list[str]) -> str:
    def value(found: re.Match[str]) -> str:
        if found[2] == "#" or int(found[2]) > len(values):
            return (found[1] or "") + "#" + found[2].strip("#")
        given = values[int(found[2]) - 1]
        return (f"{found[1]} " if found[1] else "") + given + " " * bool(_LAST_COMMAND.search(given[-40:]))

    return re.sub(r"(\\[A-Za-z]+)?#([1-9#])", value, body)


def _signature(ahead: Lookahead, definer: str, position: int) -> tuple[int | None, str | None, int]:
    """The number of parameters (None if they are not plain ones), the first one's default, and where the body is."""
    if definer.endswith("def"):
        found = _PARAMETERS.match(ahead.text, position)
        plain = found and re.fullmatch(r" *(#\d)* *", found[0])
        return found[0].count("#") if found and plain else None, None, found.end() if found else position
    if definer == "NewDocumentCommand" and (argument := ahead.argument(position)):
        found = re.fullmatch(r" *(?:O\{([^{}]*)\})?([ m]*)", ahead.text[argument[0] : argument[1]])
        return found[2].count("m") + (found[1] is not None) if found else None, found and found[1], argument[2]
    count, position = ahead.option(position)
    default, position = ahead.option(position)
    return int(count or 0) if re.fullmatch(r" *[0-9]? *", count or "") and count != " " else None, default, position
