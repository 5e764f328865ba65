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
from tests.outputs.made_up_run import AWKWARD, LAGS
from tests.outputs.test_report import choose, drawn
from tvp_tvar.hybrid.findings import meanings
from tvp_tvar.inputs.denoising import NOT_DENOISED
from tvp_tvar.shared.timeline import block_events, event_rows
from workflow_scripts.common.files import write_tsv
from workflow_scripts.planning.configuration import load_config
from workflow_scripts.report import write_report
from workflow_scripts.report.items import SCREEN_PIXELS_PER_INCH, Item

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:Glyph .* missing from font")]
OUT = Path("results/made-up")
DISAGREE = "The chains still disagree (R-hat {}). Raise `max_iterations`."
REMOVED = "Removed: <i>24</i> head motion signals."


def write_pages(name, datasets, contents, **limits):
    settings = load_config(command_line={"preset": "made-up"})
    files = OUT / f"{name}.html", OUT / "captions", OUT / f"{name}.txt", OUT / f"{name}-methods.txt"
    with pytest.MonkeyPatch.context() as patch:
        for limit, value in limits.items():
            patch.setattr(write_report, limit, value)
        write_report.main(OUT, datasets, contents, settings, *files)


def write_truth(name, links):
    """`links` are (sender, receiver, first row, coefficient)."""
    rows = [
        (1, row, AWKWARD[receiver], AWKWARD[sender], coefficient)
        for sender, receiver, first, coefficient in links
        for row in range(first, 23)
    ]
    columns = ["run", "row", "receiver", "sender", "coefficient"]
    write_tsv(pd.DataFrame(rows, columns=columns), OUT / "synthetic" / name)


@pytest.fixture(scope="module")
def both(made_up, tmp_path_factory):
    """At a lag the hybrid finds nothing in `plain`, and in `odd` the truth: 1 → 2, later 1 → 3.

    `filtered` has no lags.
    """
    folder = tmp_path_factory.mktemp("both")
    shutil.copytree(made_up, folder / OUT)
    mean = np.zeros((20, 5, 5))
    mean[:, 1, 0], mean[10:, 2, 0] = 0.3, -0.5
    with contextlib.chdir(folder):
        paper = [file for file in OUT.rglob("*.*") if file.suffix != ".json"]
        write_truth("truth.tsv", [(0, 1, 1, 1), (0, 2, 11 + LAGS, -1)])
        write_truth("same_scan_truth.tsv", [(2, 1, 15, -1), (3, 4, 1, 1)])
        shutil.copy(OUT / "regions/plain.json", OUT / "regions/filtered.json")
        nothing, raw = 0 * mean[:, :3, :3], {"denoising": "", "notes": ["A note.", NOT_DENOISED]}
        hybrid = [
            *write_hybrid(OUT, "plain", nothing, raw, warnings=[DISAGREE.format(1.2)], p=0.5),
            *write_hybrid(
                OUT, "odd", mean, {"denoising": REMOVED}, warnings=[DISAGREE.format(1.3)], p=0.05
            ),
        ]
        filtered = write_hybrid(OUT, "filtered", nothing, lags_left_out="Too smooth for lags.")
        write_pages("both", ["plain", "odd"], {"analyse": hybrid, "figures": paper})
        write_pages("filtered", ["filtered"], {"analyse": filtered})
        everything = ["plain", "odd", "filtered"], {"analyse": hybrid + filtered}
        write_pages("many", *everything, FEW_DATASETS=1, MOST_REGIONS=10)
    return folder / OUT


def opened(page, path):
    page.goto(path.as_uri())
    page.wait_for_selector("#status:not(:empty)")
    return page


def printed(path):
    return " ".join(path.read_text("utf-8").split())


def test_the_report_and_the_terminal_lead_with_the_librarys_own_findings(page, both):
    opened(page, both / "both.html")
    assert page.locator("section").first.get_attribute("id") == "findings"
    *_, same_scan, lagged, paper = page.locator("#findings dd").all_inner_texts()
    own = tvp_tvar.load(both / "hybrid/odd/analysis.nc").findings_by_network()
    assert {"same_scan": same_scan, "lagged": lagged} == own
    assert "weak evidence" in lagged and "TVP-TVAR(2,1) at rank 2" in paper
    for text in (same_scan, lagged, *meanings(is_fmri=False).values()):
        assert text in printed(both / "both.txt") and text in page.inner_text("#findings")


def test_both_networks_stand_beside_their_truth(page, both):
    opened(page, both / "both.html")
    *_, same_scan, lagged = page.locator(".truth").all()
    stated, hybrid, paper = lagged.locator(".summing td").all_inner_texts()[1:]
    assert "Lasting connections: 1. Switching on or off: 1." in stated
    assert "2 of the 2 true connections, and 0 false" in hybrid and "1 of the 1 that" in hybrid
    assert "2 of the 2 true connections, and 1 false" in paper and "which it selects" in paper
    bars = lagged.locator("tbody tr").nth(1).locator("rect.negative").all()
    spans = [(bar.get_attribute("x"), bar.get_attribute("width")) for bar in bars]
    assert spans == [("12", "10")] * 3
    found = same_scan.locator(".summing td").last.inner_text()
    assert "1 of the 2 true connections, and 1 false" in found and "1 of the 1 that" in found


def test_each_warning_stands_once_and_the_gravest_first(page, both):
    opened(page, both / "both.html")
    for warning in ("(R-hat 1.2)", "(R-hat 1.3)", "Not again.", "trust the pair"):
        assert (
            " ".join(page.locator("#findings, #warnings").all_text_contents()).count(warning) == 1
        )
    assert "(R-hat 1.3)" in page.text_content("#dataset-odd")
    raw, hybrid, paper, reading = page.locator("#warnings .warning").all_inner_texts()
    assert NOT_DENOISED.replace("`", "") in raw and "A note." in reading
    assert hybrid.startswith("Hybrid") and "(R-hat 1.3)" in hybrid and "What to do" in paper
    assert f"Warning: {NOT_DENOISED}" in printed(both / "both.txt")
    nothing, removed = page.locator("#denoising li").all_inner_texts()
    assert "No confounds were removed" in nothing and removed.endswith(REMOVED)

    figure = both / "figures/odd/hybrid_change.png"
    with Image.open(figure) as whole:
        inches = whole.height / whole.info["dpi"][0]
    assert 0.1 < inches - Item.read(figure).image(1)["height"] / SCREEN_PIXELS_PER_INCH < 0.2


def test_the_network_view_draws_lines_and_arrows_and_marks_the_scans(page, both):
    choose(opened(page, both / "both.html"), "#dataset", index=1)
    lines, arrows = {"0-1", "1-2"}, {"0>1", "0>2"}
    assert drawn(page) == lines | arrows
    assert page.inner_text("#status").startswith("Scan 23: 2 same-scan connections and 2 lagged")
    assert page.locator("#edges [marker-end]").count() == 2
    assert page.locator("#counts .mark").count() == 2
    assert {"censored", "<b>story"} <= set(page.locator("#counts text").all_text_contents())
    for rule, expected in {"same_scan": lines, "lagged": arrows, "paper": arrows | {"2>0"}}.items():
        choose(page, "#rule", rule)
        assert drawn(page) == expected
    choose(page, "#rule", "hybrid")
    page.locator("#time").fill("1")
    assert drawn(page) == lines


def test_a_result_without_lags_shows_nothing_of_them(page, both):
    opened(page, both / "filtered.html")
    assert drawn(page) == {"0-1", "1-2"} and page.locator("#rule option").count() == 1
    assert "Lags were left out" in printed(both / "filtered.txt")
    assert page.locator("#datasets img").count() == 2
    assert page.locator("#datasets table").count() == 2
    assert "arrow" not in page.inner_text("body") + printed(both / "filtered.txt")


def test_many_data_sets_are_pooled_and_their_figures_are_links(page, both):
    opened(page, both / "many.html")
    same_scan, lagged = page.locator("#findings dd").all_inner_texts()
    assert "in 3 of 3 data sets" in same_scan and "in 1 of 2 data sets" in lagged
    assert "left out of 1 of 3" in lagged
    _, odd, filtered = (
        row.locator("td").all_inner_texts()[1:]
        for row in page.locator("#hybrid-overview tbody tr").all()
    )
    assert odd == ["5", "22", "2", "2", "0.005", "1", "2", "0.05", "1", "1.01"]
    assert filtered[-4:] == ["–"] * 4
    assert "DIC" not in page.inner_text("body") and not page.locator("img").count()
    links = [link.get_attribute("href") for link in page.locator("#dataset-odd a").all()]
    assert len(links) == 9 and all((both / link).exists() for link in links)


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


def test_a_line_that_is_off_looks_off_and_is_not_counted(page, both):
    opened(page, both / "filtered.html").locator("#time").fill("20")
    assert page.locator("#edges .off").get_attribute("data-pair") == "1-2"
    assert "1 same-scan connection " in page.inner_text("#status")
    page.locator("#time").fill("2")
    assert not page.locator("#edges .off").count()
    assert "2 same-scan connections" in page.inner_text("#status")


def test_a_clicked_region_keeps_its_partners_through_reload_and_back(page, both):
    opened(page, both / "filtered.html").locator("#time").fill("2")
    page.locator(".region").nth(2).locator("circle").click()
    page.mouse.move(0, 0)
    assert page.inner_text("#partners") == "c: with b (negative)." and drawn(page) == {"1-2"}
    page.reload()
    page.wait_for_selector("#partners:visible")
    assert page.input_value("#time") == "2"
    page.go_back()
    page.wait_for_selector("#partners", state="hidden")


def test_a_phone_shows_the_time_plot_at_a_readable_size_without_scrolling_sideways(page, both):
    page.set_viewport_size({"width": 375, "height": 700})
    opened(page, both / "both.html")
    assert page.locator("#counts text").first.bounding_box()["height"] >= 10
    assert page.evaluate("document.documentElement.scrollWidth") <= 375


def test_printing_opens_every_folded_section(page, both):
    opened(page, both / "many.html")
    assert page.locator("details:not([open])").count()
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert not page.locator("details:not([open])").count()


def test_each_figure_and_table_links_to_its_files(page, both):
    opened(page, both / "both.html")
    for item in page.locator("figure:not(.truth)").all():
        links = [link.get_attribute("href") for link in item.locator("a").all()]
        assert links and (both / links[-1]).exists()


def test_the_methods_say_what_was_run_and_nothing_else(both):
    with_lags, without = (printed(both / f"{name}-methods.txt") for name in ("both", "filtered"))
    assert "Tensor model." in with_lags and "Tensor model." not in without
    assert f"tvp-tvar {tvp_tvar.__version__}" in without and "References" in without
    assert "permutation" not in without and "Spillovers" not in with_lags
