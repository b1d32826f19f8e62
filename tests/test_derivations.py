import runpy
from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[1] / "derivations"
SCRIPT = runpy.run_path(str(FOLDER / "generate.py"))


@pytest.mark.parametrize("topic", SCRIPT["TOPICS"])
def test_the_files_are_fresh(topic):
    for name, text in [("README.md", SCRIPT["index"]()), *SCRIPT["files"](topic)]:
        assert (FOLDER / name).read_text(encoding="utf-8") == text, "run: python derivations/generate.py"
