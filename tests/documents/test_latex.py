import pytest

from rcsym.documents import read_document, read_text


def spans(text):
    return [(span.kind, span.text) for span in read_text(text, suffix=".tex").spans]


@pytest.mark.parametrize(
    ("definition", "use", "meant"),
    [
        (r"\newcommand{\half}[1]{\frac{#1}{2}}", r"\half{\half{x}}", r"\frac{\frac{x}{2}}{2}"),
        (r"\newcommand\area[2][s]{A_{#1} #2}", r"\area{x} + \area[g]{y}", "A_{s} x + A_{g} y"),
        (r"\def\sum#1#2{#1 + #2}", r"\sum ab", "a + b"),
        (r"\let\old\phi \renewcommand{\phi}{\old_b}", r"\phi", r"\phi_b"),
        (r"\DeclareMathOperator{\sgn}{sgn}", r"\sgn x", r"\operatorname{sgn} x"),
        (r"\DeclareSIUnit\kNm{kN.m}", r"\SI{3}{\kNm}", r"\SI{3}{kN.m}"),
        (r"\newcommand{\w}{b}", r"2\times\w", r"2\times b"),
        (r"\newcommand{\h}[1]{#1/2}\newcommand{\g}{\h}", r"\g{4}", "4/2"),
        (r"\newcommand{\w}{b}\providecommand{\w}{c}", r"\w", "b"),
        (r"\newcommand{\fy}{\ensuremath{f_y}\xspace}", r"\fy", "{f_y}"),
    ],
)
def test_macros(definition, use, meant):
    assert spans(f"{definition}\n${use}$") == [("math", meant)]


def test_a_macro_may_open_a_formula():
    assert spans(r"\def\be{\begin{equation}}\def\ee{\end{equation}} \be a = 2 \ee") == [("math", "a = 2")]


def test_text_from_a_macro_stands_at_its_call():
    text = r"\newcommand{\half}[1]{\frac{#1}{2}} $z = \half{8} = 4$"
    (span,) = read_text(text, suffix=".tex").spans
    assert span.offset(span.text.index("2")) == text.rindex(r"\half")
    assert span.offset(span.text.index("4")) == text.rindex("4")


@pytest.mark.parametrize(
    "definition", [r"\def\x{\x}", r"\def\x{\x\x}", r"\def\y#1{\y{#1#1}}\def\x{\y{a}}", r"\def\x(#1){#1}"]
)
def test_a_macro_that_cannot_be_expanded_is_skipped(definition):
    assert spans(definition + r"$a = \x$ $b = 2$") == [("skipped", r"$a = \x$"), ("math", "b = 2")]


def test_a_whole_document():
    text = r"""\documentclass[12pt]{article}
\usepackage{amsmath} % $no$
\begin{document}
\subsection*{Slab}
\begin{example}[Roof]
A \textbf{load} of \SI{3}{kN}, or 5\,\%. \verb|$no$| \url{http://example.org/%20$no$}
\end{example}
\begin{verbatim}
$no$ \input{no}
\end{verbatim}
\iffalse $no$ \fi
$a = 1 \text{ if $b$}$
\end{document}
$no$"""
    assert spans(text) == [
        ("heading", "Slab"),
        ("heading", "Example Roof"),
        ("prose", "A load of"),
        ("math", r"\SI{3}{kN}"),
        ("prose", ", or 5 %."),
        ("math", r"a = 1 \text{ if $b$}"),
    ]


def test_cells_of_a_table_are_blocks():
    found = read_text(r"\begin{tabular}{ll} a & $b$ mm \\ c & d \end{tabular}", suffix=".tex").spans
    assert [(span.text, span.block) for span in found] == [("a", 1), ("b", 2), ("mm", 2), ("c", 3), ("d", 4)]


def test_inputs_are_read_in_place(tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts" / "one.tex").write_text("\\def\\w{300}\n$b = \\w$")
    (tmp_path / "main.tex").write_text("$a$\n\\input{parts/one}\n% \\input{none}\n$c = \\w$")
    document = read_document(tmp_path / "main.tex")
    assert [(span.text, span.source.path, span.source.place(span.start)[0]) for span in document.spans] == [
        ("a", str(tmp_path / "main.tex"), 1),
        ("b = 300", str(tmp_path / "parts" / "one.tex"), 2),
        ("c = 300", str(tmp_path / "main.tex"), 4),
    ]


@pytest.mark.parametrize(
    ("name", "reason"), [("main", "itself"), ("none", "missing"), ("../other", "outside"), ("link", "outside")]
)
def test_inputs_that_are_refused(tmp_path, name, reason):
    (folder := tmp_path / "notes").mkdir()
    (tmp_path / "other.tex").write_text("$other$")
    (folder / "link.tex").symlink_to(tmp_path / "other.tex")
    (folder / "main.tex").write_text(f"\\input{{{name}}} $a$")
    skipped, rest = read_document(folder / "main.tex").spans
    assert (skipped.kind, rest.text) == ("skipped", "a")
    assert reason in skipped.reason
