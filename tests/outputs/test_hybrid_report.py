import contextlib
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from PIL import Image

import tvp_tvar
from tests.outputs.made_up_hybrid import write_hybrid
from tests.outputs.made_up_run import AWKWARD, AWKWARD_LABEL, LAGS
from tests.outputs.test_report import choose, drawn
from tvp_tvar.shared.timeline import block_events, event_rows
from workflow_scripts.common.files import write_tsv
from workflow_scripts.planning.configuration import load_config
from workflow_scripts.report import write_report
from workflow_scripts.report.items import SCREEN_PIXELS_PER_INCH, Item

pytestmark = pytest.mark.filterwarnings("ignore:Glyph .* missing from font")
OUT = Path("results/made-up")
DISAGREE = "The chains still disagree (R-hat {}). Raise `max_iterations`."


@pytest.fixture(scope="module")
def both(made_up, tmp_path_factory):
    """The hybrid finds nothing in `plain`, and in `odd` the truth: 1 → 2, and later 1 → 3."""
    folder = tmp_path_factory.mktemp("both")
    shutil.copytree(made_up, folder / OUT)
    mean = np.zeros((20, 5, 5))
    mean[:, 1, 0], mean[10:, 2, 0] = 0.3, -0.5
    links = [(1, row) for row in range(1, 23)] + [(2, row) for row in range(11 + LAGS, 23)]
    truth = [(1, row, AWKWARD[to], AWKWARD[0], 3 - 2 * to) for to, row in links]
    with contextlib.chdir(folder):
        paper = [file for file in OUT.rglob("*.*") if file.suffix != ".json"]
        columns = ["run", "row", "receiver", "sender", "coefficient"]
        write_tsv(pd.DataFrame(truth, columns=columns), OUT / "synthetic/truth.tsv")
        hybrid = [
            *write_hybrid(
                OUT, "plain", 0 * mean[:, :3, :3], warnings=[DISAGREE.format(1.2)], p=0.5
            ),
            *write_hybrid(OUT, "odd", mean, warnings=[DISAGREE.format(1.3)]),
        ]
        settings = load_config(command_line={"preset": "made-up"})
        pages = {"both": {"analyse": hybrid, "figures": paper}, "hybrid": {"analyse": hybrid}}
        for name, contents in pages.items():
            files = OUT / f"{name}.html", OUT / "captions", OUT / f"{name}.txt"
            with pytest.MonkeyPatch.context() as patch:
                patch.setattr(write_report, "FEW_DATASETS", 4 if name == "both" else 1)
                write_report.main(OUT, ["plain", "odd"], contents, settings, *files)
    return folder / OUT


def opened(page, path):
    page.goto(path.as_uri())
    page.wait_for_selector("#status:not(:empty)")
    return page


def test_the_report_leads_with_findings_and_the_truth(page, both):
    opened(page, both / "both.html")
    assert page.locator("section").first.get_attribute("id") == "findings"
    nothing, _, found, paper = page.locator("#findings dd").all_inner_texts()
    assert "none of the 6" in nothing and "no clear evidence" in nothing
    assert "2 of the 20" in found and f"clearly so in {AWKWARD[0]} → {AWKWARD[2]}" in found
    assert "TVP-TVAR(2,1) at rank 2" in paper
    assert f"{AWKWARD[0]} → {AWKWARD[2]}" in " ".join(
        (both / "both.txt").read_text("utf-8").split()
    )

    truth = page.locator(".truth").last
    stated, hybrid, paper = truth.locator(".summing td").all_inner_texts()[1:]
    assert "Lasting connections: 1. Switching on or off: 1." in stated
    assert "2 of the 2 true connections, and 0 false" in hybrid and "1 of the 1 that" in hybrid
    assert "2 of the 2 true connections, and 1 false" in paper and "which it selects" in paper
    bars = truth.locator("tbody tr").nth(1).locator("rect.negative").all()
    assert [(bar.get_attribute("x"), bar.get_attribute("width")) for bar in bars] == [
        ("12", "10")
    ] * 3


def test_each_warning_stands_once_and_the_gravest_first(page, both):
    opened(page, both / "both.html")
    for warning in ("(R-hat 1.2)", "(R-hat 1.3)", "Not again.", "trust the pair"):
        assert page.text_content("body").count(warning) == 1
    first, second = page.locator(".warning").all_inner_texts()
    assert first.startswith("Hybrid") and "1 more data set" in first and "What to do" in second

    figure = both / "figures/odd/hybrid_change.png"
    with Image.open(figure) as whole:
        inches = whole.height / whole.info["dpi"][0]
    assert 0.1 < inches - Item.read(figure).image(1)["height"] / SCREEN_PIXELS_PER_INCH < 0.2


def test_the_network_view_opens_on_something_and_marks_the_scans(page, both):
    opened(page, both / "both.html")
    assert page.locator("#dataset option:checked").inner_text() == AWKWARD_LABEL
    assert drawn(page) == {"0>1", "0>2"} and "(scan 23)" in page.inner_text("#status")
    assert page.locator("#counts .mark").count() == 2
    assert {"censored", "<b>story"} <= set(page.locator("#counts text").all_text_contents())
    choose(page, "#rule", "paper")
    assert drawn(page) == {"0>1", "0>2", "2>0"}


def test_many_data_sets_are_pooled_and_the_hybrid_stands_alone(page, both):
    opened(page, both / "hybrid.html")
    assert "change in 1 of 2 data sets" in page.inner_text("#findings dd")
    row = page.locator("#hybrid-overview tbody tr").last.locator("td").all_inner_texts()
    assert row[1:] == ["5", "22", "2", "2", "0.025", "1", "1.01"]
    assert "DIC" not in page.inner_text("body")
    assert page.locator("#rule option").count() == 1


def test_a_results_plots_show_its_numbers_events_and_censored_scans(both):
    result = tvp_tvar.load(both / "hybrid/odd/analysis.nc")
    matrix = result.plot_lasting().axes[0].images[-1].get_array()
    assert np.argwhere(~matrix.mask).tolist() == [[1, 0], [2, 0]]
    assert matrix[2, 0] == pytest.approx(-0.25)
    paths = result.plot_connections()
    assert paths.axes[0].images[0].get_array()[0].tolist() == [0] * 10 + [-0.5] * 10
    for figure in (paths, result.plot_change(), result.plot_counts()):
        censored, story = (bars.get_segments()[0][:, 0] for bars in figure.axes[0].collections[-2:])
        assert (censored.tolist(), story.tolist()) == ([25.5, 27.5], [15, 21])
    pyplot.close("all")


def test_a_regressor_of_blocks_is_shown_as_events():
    regressors = {"task": [0, 1, 1, 0, 1], "outlier": [0, 0, 1, 0, 0], "motion": [0, 1, 2, 1, 0]}
    assert event_rows(block_events(regressors)) == {"task": [(0.5, 2), (3.5, 1)]}
