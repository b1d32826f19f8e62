"""The example notebook runs, and each cell has something to show."""

import ast
import json


def shown(source, names):
    """What Jupyter would display for a cell."""
    *statements, last = ast.parse(source).body
    exec(compile(ast.Module(statements, []), "cell", "exec"), names)
    value = eval(compile(ast.Expression(last.value), "cell", "eval"), names)
    rich = (getattr(value, name, None) for name in ("_repr_html_", "_repr_markdown_", "_repr_latex_"))
    return next((method() for method in rich if method), repr(value))


def test_the_tour_runs(root, monkeypatch):
    monkeypatch.chdir(root / "examples")
    cells, names = json.loads((root / "examples" / "tour.ipynb").read_text("utf-8"))["cells"], {}
    outputs = [shown("".join(cell["source"]), names) for cell in cells if cell["cell_type"] == "code"]
    for output, expected in zip(outputs, ["Proved", r"\beta_1", "308.7", "253.8", "253.8"], strict=True):
        assert expected in output
