"""Formulas for rcsym.notation, and whole files for the reader of .tex documents."""

from random import Random

from rcsym.documents import read_text
from rcsym.notation import Statement, SymbolTable, infer_style, read

from .harness import Target, grown, mutated

_SYMBOLS = SymbolTable(["a", "b", "d", "A_s", "f'_c", "f_y", r"\rho", "M_n"])
_LEAVES = r"""
    a b d x As A_s A'_s f'_c f_c' f_{y} \rho \rho_{\max} \phi M_n \varepsilon_{cu} \beta_1 0 1 2 0.85 1,500 1.500,5
    1{,}5 1\,500 1e5 1e999 10^6 .5 20\text{mm} 28\,\mathrm{MPa} 490kN.m 4\phi20 3\#8 4Ø20 2\% 30^\circ ½ \pi \infty
    \SI{28}{\mega\pascal} \num{1.5e3} \qty{3}{kN.m} 12'' 3'-6" \dots ? \text{OK} \one \two{a}{b} \loop
""".split()  # noqa: SIM905
_FORMS = r"""
    ◊+◊ ◊-◊ -◊ ◊◊ ◊\,◊ ◊\times◊ ◊\cdot{◊} ◊*◊ ◊/◊ \frac{◊}{◊} \dfrac◊◊ {◊\over◊} ◊^{◊} ◊^◊ ◊_{◊} (◊) [◊] |◊| {◊}
    \left(◊\right) \left.◊\right|_{◊}^{◊} \sqrt{◊} \sqrt[◊]{◊} √◊ \max(◊,◊) \min\{◊;◊\} \sin◊ \log_{◊}◊ \bar{◊} ◊'
    \int_{◊}^{◊}◊\,dx \sum_{i=◊}^{◊}◊ \frac{d}{dx}◊ \frac{\partial◊}{\partial◊} ◊\pm◊ \boxed{◊} \underbrace{◊}_{◊}
    \text{◊} \mathrm{◊} \SI{◊}{◊} \num{◊} ◊\text{mm}^{◊} ◊=◊ ◊\le◊ ◊\approx◊ ◊,\quad◊ ◊\Rightarrow◊ ◊\\&=◊ ◊\tag{◊}
    \begin{cases}◊&\text{if}◊<◊\\◊&\text{otherwise}\end{cases} \begin{array}{ll}◊&◊\\◊&◊\end{array} \two{◊}{◊}
""".split()  # noqa: SIM905
_BLOCKS = r"""
    $◊$ $$◊$$ \[◊\] \(◊\) \begin{equation}◊\end{equation} \begin{align*}◊&=◊\\&=◊\intertext{◊}\end{align*}
    \begin{alignat}{2}◊\end{alignat} \begin{tabular}{ll}◊&◊\\\hline◊&\multicolumn{2}{c}{◊}\end{tabular} \section{◊}
    \begin{itemize}\item[◊]◊\end{itemize} \begin{verbatim}◊\end{verbatim} \verb|◊| \iffalse◊\else◊\fi \textbf{◊}
    \footnote{◊} \newcommand{\one}{◊} \newcommand{\two}[2]{#1◊#2} \renewcommand\two[2][◊]{\two{#2#2}◊} \let\one\two
    \def\loop{\loop◊\loop} \def\two#1#2{◊} \NewDocumentCommand{\two}{O{◊}m}{◊} \DeclareMathOperator{\one}{◊}
    \newenvironment{eq}[1]{\[◊}{◊\]} \begin{eq}◊\end{eq} \input{◊} \usepackage{◊} \ensuremath{◊} \begin{example}◊ %◊
""".split()  # noqa: SIM905
_PIECES = [
    *"{}()[]|^_'&%#$\\=<,;.:!~\" 09", "\n\n", " for ", " or ", " where ", " and ", "#1", "#9", r"\\", r"\left",
    r"\right", r"\text{", r"\begin{", r"\end{", r"\not", r"\rm", r"\def", r"\end{document}", *_LEAVES,
    *(part for form in (*_FORMS, *_BLOCKS) for part in form.split("◊") if part),
]  # fmt: skip


def _formula(random: Random) -> str:
    sides = (grown(random, _FORMS, _LEAVES, random.randint(0, 4)) for _ in range(random.randint(1, 3)))
    return mutated(random, " = ".join(sides), _PIECES)


def _make(random: Random) -> str:
    if random.random() < 0.6:
        return _formula(random)
    leaves = [*(_formula(random) for _ in range(3)), "The depth is 450 mm.", r"\one", r"\two{a}{b}", r"\loop"]
    blocks = (grown(random, _BLOCKS, leaves, random.randint(1, 2)) for _ in range(random.randint(1, 6)))
    return "\\documentclass{article}\n" + mutated(random, "\n".join(blocks), _PIECES)


def _attempt(text: str) -> None:
    style = infer_style(text)
    if text.startswith(r"\documentclass"):
        read_text(text, suffix=".tex")
        return
    for plain in (False, True):
        for found in read(text, symbols=_SYMBOLS, style=style, plain=plain):
            assert 0 <= found.start <= found.end <= len(text)
            assert not isinstance(found, Statement) or len(found.sides) - len(found.relations) in (0, 1)


TARGET = Target(_make, _attempt)
