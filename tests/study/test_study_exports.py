"""The tables as LaTeX, and the plots as SVG."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest
from study_samples import CAT, PHOTOS

from vecfilt_c import study

SVG = "{http://www.w3.org/2000/svg}"
FILTER = r'[a] \input{x} 5% & $b_1^2$ #~ --<"α猫>'
METRIC, NOISE = "../PSNR", "</svg>&"
LEVELS = [0.05, 0.1, 0.3]


@pytest.fixture(scope="module")
def result():
    return study.run(
        PHOTOS,
        filters=["vmf", "pgf", "bvdf"],
        functions={FILTER: np.copy},
        criteria=["mae", "mse", "ncd", "time", "psnr"],
        metrics={METRIC: lambda _, restored: -restored.std()},
        models=["correlated"],
        noises={NOISE: lambda clean, *_: clean},
        levels=LEVELS,
    )


@pytest.fixture(scope="module")
def folder(result, tmp_path_factory):
    return result.save(tmp_path_factory.mktemp("report")).parent


def rows_of(path):
    body = path.read_text("utf-8").partition("\\midrule\n")[2].partition("\\bottomrule")[0]
    return [line.removesuffix(r" \\").split(" & ") for line in body.splitlines()]


def test_each_table_and_plot_of_the_page_has_a_file(folder):
    page = (folder / "report.html").read_text("utf-8")
    assert len(list(folder.glob("*.tex"))) == page.count("<table") == 16
    assert len(list(folder.glob("*.svg"))) == page.count("<svg") == 12


def test_each_table_has_its_rules_and_whole_rows(folder):
    for path in folder.glob("*.tex"):
        text = path.read_text("utf-8")
        assert re.findall(r"\\(top|mid|bottom)rule", text) == ["top", "mid", "bottom"]
        columns = re.findall(r"[lr]|p\{.*?\}", re.search(r"\\begin\{tabular\}(.*)", text)[1])
        assert {len(row) for row in rows_of(path)} == {len(columns)}


@pytest.mark.parametrize(
    ("name", "criterion", "best"),
    [("mae", "mae", min), ("psnr", "psnr", max), ("psnr_2", METRIC, min)],
)
def test_a_table_has_the_means_with_the_best_in_bold(result, folder, name, criterion, best):
    _, *columns = zip(*rows_of(folder / f"means-{name}.tex"), strict=True)
    for column, noise in zip(columns, result.configurations, strict=True):
        values = [float(re.sub(r"[^-\d.]", "", cell)) for cell in column]
        means = result.means(criterion, *noise)
        assert values == pytest.approx([means[f] for f in result.means(criterion)], abs=0.005)
        assert [r"\textbf" in cell for cell in column] == [x == best(values) for x in values]


def test_names_stay_text_in_latex(folder):
    expected = (
        r"{[}a{]} \textbackslash{}input\{x\} 5\% \& \$b\_1\textasciicircum{}2\$ "
        r"\#\textasciitilde{} -{}-\textless{}\texttt{\symbol{34}}$\alpha$"
        r"\vecfiltletter{猫}{732B}\textgreater{}"
    )
    assert expected in [row[0] for row in rows_of(folder / "summary.tex")]
    text = (folder / "ranks-mae.tex").read_text("utf-8")
    assert r"\multicolumn{3}{c}{\textless{}/svg\textgreater{}\&}" in text
    assert r"\providecommand{\vecfiltletter}" in text


def test_a_plot_stands_alone_and_names_stay_text(folder):
    svg = ElementTree.parse(folder / "levels-psnr_2-svg.svg").getroot()
    assert svg.tag == f"{SVG}svg"
    assert "var(" not in svg.find(f"{SVG}style").text
    texts = {text.text for text in svg.iter(f"{SVG}text")}
    assert {FILTER, METRIC, f"Level of {NOISE} noise (%)"} <= texts


def test_a_curve_passes_through_its_scores_on_the_labelled_axes(result, folder):
    svg = ElementTree.parse(folder / "levels-psnr-correlated.svg").getroot()
    ticks = [(float(t.get("y")) - 4, float(t.text)) for t in svg.findall("*[@class='axis tick']")]
    to_decibels = np.poly1d(np.polyfit(*zip(*ticks, strict=True), 1))
    across = {t.text: float(t.get("x")) for t in svg.findall("*[@class='axis']")}
    curves = {curve.find(f"{SVG}text").text: curve[0] for curve in svg.findall(f"{SVG}g")}
    assert set(curves) == set(result.filters)
    assert to_decibels[1] < 0
    for name, curve in curves.items():
        x, y = np.array([point.split(",") for point in curve.get("points").split()], float).T
        assert x == pytest.approx([across[label] for label in ("5", "10", "30")], abs=0.1)
        expected = [result.means("psnr", "correlated", level)[name] for level in LEVELS]
        assert to_decibels(y) == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("scale", [0, 1e-200, 1e200])
def test_a_metric_of_any_size_is_written_and_plotted(scale, tmp_path):
    own = {"mine": lambda _, restored: scale * restored.std()}
    result = study.run([CAT], filters=["vmf", "amf"], criteria=[], metrics=own, models="mixed")
    result.save(tmp_path)
    rows = rows_of(tmp_path / "means-mine.tex")
    written = float(re.sub(r"\\textbf|[{}$]", "", rows[0][1]))
    assert written == pytest.approx(result.means("mine", level=0.05)[rows[0][0]], rel=1e-3, abs=0)
    assert 'class="axis tick"' in (tmp_path / "levels-mine-mixed.svg").read_text("utf-8")
