import re
import shutil
import subprocess
import sys

import pytest


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="TeX Live is not installed")
def test_the_paper_builds_with_no_overfull_line(root, tmp_path):
    command = [sys.executable, root / "paper" / "build.py", tmp_path / "paper.pdf"]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "Overfull" not in printed and 5 <= int(re.search(r"(\d+) pages", printed)[1]) <= 7
    assert (tmp_path / "paper.pdf").read_bytes().startswith(b"%PDF")
