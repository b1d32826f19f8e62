"""Every example in the README and the docs is run. In shown output, `...` stands for anything."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, cli, tmp_path, monkeypatch):
    if (ROOT / "examples").is_dir():
        shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    text, names = page.read_text(encoding="utf-8"), {}
    for kind, title, body in re.findall(r"^```(\w+)(?: title=(\S+))?\n(.*?)^```", text, re.DOTALL | re.MULTILINE):
        if title:
            Path(title).write_text(body, encoding="utf-8")
        elif kind == "pycon":
            test, report = doctest.DocTestParser().get_doctest(body, names, page.name, None, 0), []
            assert (
                not doctest.DocTestRunner(optionflags=FLAGS).run(test, out=report.append, clear_globs=False).failed
            ), report[0]
            names = test.globs
        elif kind == "console":
            for command, shown in re.findall(r"^\$ rcsym (.*)\n((?:[^$].*\n|\n)*)", body, re.MULTILINE):
                done = cli(*shlex.split(command, comments=False))
                assert done.status < 2 or shown.startswith("rcsym:"), done.err
                assert doctest.OutputChecker().check_output(shown or "...", done.out + done.err, FLAGS), (
                    done.out + done.err
                )
    for target in re.findall(r"\]\(([^)#:]+)[)#]", text):
        assert (page.parent / target).exists(), target
