import re

import pytest

from tests.outputs.made_up_run import AWKWARD, AWKWARD_LABEL
from workflow_scripts.common.files import write_json
from workflow_scripts.report.contents import HEADINGS, PARTS, handed_down, included

pytestmark = pytest.mark.slow

CORE = {"quality"} | {
    name for name, part in PARTS.items() if part.always and part.method == "paper"
}


@pytest.fixture
def report(page, made_up):
    page.goto((made_up / "report.html").as_uri())
    page.wait_for_selector("#status:not(:empty)")
    return page


def drawn(page):
    """Each arrow as sender>receiver, counted from 0."""
    return {arrow.get_attribute("data-pair") for arrow in page.locator("#edges path").all()}


def choose(page, menu, *value, **index):
    page.locator("#status").evaluate("status => status.replaceChildren()")
    page.select_option(menu, *value, **index)
    page.wait_for_selector("#status:not(:empty)")


def test_the_summary_says_what_was_selected_and_how_surely(report):
    cells = report.locator("#overview tbody tr").first.locator("td").all_inner_texts()
    assert cells[1:5] == ["TVP-TVAR(2,1) at rank 2", "100.0 ± 2.1 over TVAR(2)", "90%", "70%"]
    assert "synthetic" in cells[0]
    assert report.locator("#overview .fault").all_inner_texts() == ["chains disagree"]
    assert "Not again." in report.inner_text("#warnings")
    assert report.locator("figure").count() == report.locator("figure figcaption").count() == 18
    decode = "images => Promise.all(images.map(i => (i.loading = 'eager', i.decode())))"
    assert len(report.locator("img").evaluate_all(decode)) == 9


def test_the_slider_and_the_rule_choose_the_network(report):
    assert report.input_value("#time") == "11"  # the first of the busiest times
    report.locator("#time").fill("1")
    assert drawn(report) == {"0>1", "2>0"}
    report.locator("#time").fill("11")
    assert drawn(report) == {"0>1", "0>2", "2>0"}
    assert report.inner_text("#status").startswith("t = 11 (scan 23): 3 connections")
    assert report.locator("#signals tr").first.locator("td").all_inner_texts() == [
        "a",
        "0",
        "2",
        "1",
    ]
    for rule in ("signed", "fdr"):
        choose(report, "#rule", rule)
        assert drawn(report) == {"0>1", "0>2"}
    report.locator("#time").fill("10")
    assert drawn(report) == {"0>1"}
    choose(report, "#rule", "top")
    assert len(drawn(report)) == 4
    assert report.is_visible("#no-brain")


def test_names_stay_text_and_the_brain_follows_the_slider(report):
    report.select_option("#dataset", index=1)
    report.wait_for_selector("#brain-pane:visible")
    assert report.locator("#network text").all_text_contents() == AWKWARD
    assert report.locator("#dataset-odd h3").inner_text() == AWKWARD_LABEL
    assert report.is_visible("#network-warning")
    report.locator("#time").fill("1")

    # WebGL without a graphics card is slow, the more so beside other tests.
    report.set_default_timeout(180_000)
    brain = report.query_selector("#brain").content_frame()
    points = "window.data?.filter(trace => trace.mode == 'lines').flatMap(trace => trace.x).length"
    brain.wait_for_function(f"{points} == 2 * 3", polling=200)
    report.locator("#time").fill("20")
    brain.wait_for_function(f"{points} == 3 * 3", polling=200)


@pytest.mark.parametrize(
    ("requested", "finished", "expected"),
    [
        ({"report", "analyse"}, [], {"analyse", "quality"}),
        ({"report", "hybrid"}, ["figures"], {"analyse", *CORE}),
        ({"report", "group"}, [], {"group", "analyse", "quality"}),
        ({"report"}, ["analyse", "quality"], {"analyse", "quality"}),
        ({"all"}, [], {*CORE, "simulation", "prediction"}),
        ({"report"}, [], set(CORE)),
        ({"report", "analyse"}, ["calibration"], {"analyse", "quality"}),
        ({"report", "null_band"}, ["sensitivity"], {*CORE, "null_band", "sensitivity"}),
        ({"report", "simulation"}, [], {"simulation"}),
        ({"report", "simulation"}, ["figures"], {*CORE, "simulation"}),
    ],
)
def test_a_report_covers_what_was_asked_for_or_finished(tmp_path, requested, finished, expected):
    for name in finished:
        (tmp_path / name).touch()
    files = {name: [str(tmp_path / name)] for name in HEADINGS}
    if "analyse" in expected:
        expected = expected | {"subjects"}
    assert set(included(files, requested, ["fmri", "prediction", "simulation"], ["a"])) == expected


@pytest.mark.parametrize(("fits", "shown"), [("ab", True), ("a", False), ("c", False)])
def test_an_earlier_group_is_shown_only_with_its_own_subjects(tmp_path, fits, shown):
    write_json({"datasets": ["b", "a"]}, tmp_path / "summary.json")
    files = {"group": [str(tmp_path / "summary.json")], "analyse": [str(tmp_path / "new")]}
    assert ("group" in included(files, {"analyse", "report"}, [], list(fits))) == shown


def test_a_run_ends_in_the_report_and_snakemakes_own_has_captions(project):
    project.write_table("a & $b {{ 7+7 }}", seed=1, names=AWKWARD[:3])
    project.configure(
        data={"sources": [{"kind": "table", "path": "my data/a &*.csv"}]},
        model={"configs": ["static"]},
    )
    project.run()
    page = (project.out / "report.html").read_text()
    assert "a &amp; $b {{ 7+7 }}" in page
    assert "one chain only" in page
    assert "Nothing to be done" in project.run()

    log = project.run("--report", "snakemake.html")
    added = re.findall(r"Adding (\S+)", log)
    assert {"knee.png", "networks.png", "dic.tsv", "convergence.png", "quality.png"} <= set(added)
    captions = (project.folder / "snakemake.html").read_text()
    assert "$b {{ 7+7 }}: conditional DIC (c,1) against rank." in captions


def test_a_clusters_job_inherits_the_sections_that_the_run_chose(monkeypatch):
    monkeypatch.setenv("TVP_REPORT", "left from an outer run")
    assert handed_down(["group", "quality"], by_the_run=True) == ["group", "quality"]
    assert handed_down(["figures"], by_the_run=False) == ["group", "quality"]
