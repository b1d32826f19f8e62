import csv
import io
import shutil
import subprocess
import sys

import pytest

import rcsym
from tests.support.oracle import beta1, solve


def rows(chart):
    return list(zip(*chart.columns.values(), strict=True))


@pytest.mark.parametrize("code", ["aci318-14", "aci318-19", "aci318-99"])
@pytest.mark.parametrize("phi", [False, True])
def test_every_point_of_an_r_chart_is_a_solved_section(code, phi):
    chart = rcsym.chart("r", fc=[20, 45], fy=[280, 500], phi=phi, code=code)
    assert list(chart.columns) == ["fc", "fy", "rho", "phiR" if phi else "R"]
    assert ("with φ" if phi else "without φ") in chart.title
    for fc, fy, rho, value in rows(chart):
        state = solve(1, 1, rho, fc, fy, code=code)
        assert value == pytest.approx(state.phiMn if phi else state.Mn, rel=1e-9)


@pytest.mark.parametrize(
    ("options", "least", "most"),
    [
        ({"fc": 28, "fy": 420}, 1.4 / 420, 0.85 * 0.85 * 28 / 420 * 3 / 8),
        ({"fc": 28, "fy": 420, "code": "aci318-19"}, 1.4 / 420, 0.85 * 0.85 * 28 / 420 * 3 / 8.1),
        ({"fc": 28, "fy": 420, "code": "aci318-99"}, 1.4 / 420, 0.75 * 0.85 * 0.85 * 28 / 420 * 600 / 1020),
        ({"fc": "5ksi", "fy": "60ksi", "units": "us"}, 3 * 5000**0.5 / 60000, 0.85 * 0.8 * 5 / 60 * 3 / 8),
    ],
)
def test_an_r_curve_runs_from_the_least_steel_to_the_most(options, least, most):
    rho = rcsym.chart("r", **options).columns["rho"]
    assert (rho[0], rho[-1]) == pytest.approx((least, most))
    assert list(rho) == sorted(set(rho))


@pytest.mark.parametrize("units", ["si", "us"])
@pytest.mark.parametrize("phi", [False, True])
def test_the_flange_chart_is_the_textbook_line(units, phi):
    for fc, *_, ratio, value in rows(rcsym.chart("rt", phi=phi, units=units)):
        assert value == pytest.approx((0.9 if phi else 1) * 0.85 * fc * (1 - ratio / 2))


@pytest.mark.parametrize("fc", [20, 60])
def test_with_phi_the_flange_chart_ends_where_the_section_leaves_tension_control(fc):
    assert rcsym.chart("rt", fc=fc, phi=True).columns["hf_over_d"][-1] == pytest.approx(float(beta1(fc)) * 3 / 8)


@pytest.mark.parametrize(("code", "controlled"), [("aci318-14", 0.005), ("aci318-19", 0.0051)])
def test_the_phi_chart_holds_both_corners(code, controlled):
    chart = rcsym.chart("phi", fy=420, code=code)
    assert {0.0021, controlled} <= {round(each, 9) for each in chart.columns["eps_t"]}
    for _, strain, phi in rows(chart):
        assert phi == pytest.approx(min(0.9, max(0.65, 0.65 + 0.25 * (strain - 0.0021) / (controlled - 0.0021))))


def test_phi_is_constant_in_the_1999_edition():
    assert set(rcsym.chart("phi", code="aci318-99").columns["phi"]) == {0.9}


def test_csv_and_json_hold_the_same_points(cli):
    command = ("chart", "r", "f'c=20", "fy=280,0.42GPa", "--phi", "--format")
    header, *table = csv.reader(io.StringIO(cli(*command, "csv").out))
    data = cli(*command, "json").json()
    assert header == ["fc [MPa]", "fy [MPa]", "rho", "phiR [MPa]"]
    assert [float(row[3]) for row in table] == pytest.approx(data["columns"]["phiR"])
    assert (data["code"], data["with_phi"], set(data["columns"]["fy"])) == ("aci318-14", True, {280, 420})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("moment", "unknown chart 'moment'"),
        ("r fyy=420", "not 'fyy'; did you mean fy?"),
        ("r fc=-28", "fc = -28: it must be positive"),
        ("r fy=280,900", "fy = 900 MPa is outside the range of ACI 318-14"),
        ("r fy=60 --units us", "did you mean 60ksi?"),
        ("r fy=420mm", "fy is a stress"),
        ("r fy=280,,420", "fy has no value"),
        ("r fc=nan", "fc: 'nan' is not a number"),
        ("r fc=20 f'c=28", "fc is given twice"),
        ("r phi=0.9", "--phi"),
        ("phi fc=28", "on which it does not depend"),
        ("r fc=20,25,30,35,40 fy=280,300,350,400,420", "25 curves"),
        ("r -o r.jpg", "cannot tell the format of r.jpg"),
        ("r -o missing/r.png", "there is no folder missing"),
    ],
)
def test_bad_input_is_named(cli, arguments, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = cli("chart", *arguments.split())
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert message in done.err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("options", [{"fy": []}, {"fy": None}, {"fc": [[28]]}, {"phi": 0.9}])
def test_bad_python_values_are_named(options):
    with pytest.raises(rcsym.InputError, match=f"^{next(iter(options))} "):
        rcsym.chart("r", **options)


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_the_same_chart_gives_the_same_picture(cli, tmp_path, suffix, start):
    matplotlib = pytest.importorskip("matplotlib")
    first, second = tmp_path / f"1.{suffix}", tmp_path / f"2.{suffix}"
    assert cli("chart", "rt", "fc=20,28", "-o", first).status == 0
    with matplotlib.rc_context({"axes.facecolor": "red", "savefig.transparent": True}):
        rcsym.chart("rt", fc=[20, 28]).save(second)
    assert first.read_bytes().startswith(start)
    assert first.read_bytes() == second.read_bytes()


def test_the_figure_plots_the_table_and_says_whether_phi_is_in_it():
    pytest.importorskip("matplotlib")
    chart = rcsym.chart("r", fc=28, fy=420)
    (axes,) = chart.figure().axes
    assert tuple(axes.lines[0].get_ydata()) == chart.columns["R"]
    assert "without" in axes.get_title() and "ACI 318-14" in axes.get_title() and "MPa" in axes.get_ylabel()
    assert "<svg" in chart._repr_mimebundle_()["image/svg+xml"]


def test_only_pictures_need_matplotlib(cli, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert "6.377" in cli("chart", "r").out
    done = cli("chart", "r", "-o", tmp_path / "r.png")
    assert done.status == 2 and "[plot]" in done.err


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_the_tables_compile_and_fit_the_page(cli, tmp_path):
    commands = (["r", "fc=3ksi,4ksi", "--units", "us"], ["rt", "--phi"], ["phi"])
    body = "".join(cli("chart", *each, "--format", "latex", "--fragment").out for each in commands)
    whole = cli("chart", "phi", "--format", "latex").out
    (tmp_path / "charts.tex").write_text(whole.replace(r"\end{document}", body + r"\end{document}"))
    done = subprocess.run(["pdflatex", "-interaction=nonstopmode", "charts.tex"], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0 and b"Overfull" not in done.stdout, done.stdout[-1500:]
