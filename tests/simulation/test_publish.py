import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from tvp_core.errors import InputError
from tvp_tvar.plots.style import new_figure
from workflow_scripts.common.figures import save_figure
from workflow_scripts.common.stamp import Stamp
from workflow_scripts.publish.contents import MOST_PAIRS, SIZE_LIMIT, small_files
from workflow_scripts.publish.publish import publish
from workflow_scripts.publish.record import without_locations
from workflow_scripts.report.templates import markdown_row

RECORD = {
    "settings": {"preset": "tiny", "publish": {"credit": "Data from a friend"}},
    "software": {"commit": "abc"},
    "cpu_seconds": {"fmri": 36},
}


@pytest.fixture
def folders(tmp_path):
    """A run with two small tables, and where it is published."""
    out = tmp_path / "tiny"
    out.mkdir()
    for name in ("a.tsv", "b.tsv"):
        (out / name).write_text("x\n1\n")
    return out, tmp_path / "published" / "mine"


def names(folder):
    return {path.name for path in folder.iterdir()}


def test_publishing_again_replaces_the_folder(folders):
    out, target = folders
    publish(out, [out / "a.tsv"], RECORD, target)
    publish(out, [out / "b.tsv"], RECORD, target)
    assert names(target) == {"b.tsv", "README.md", "provenance.json"}
    assert names(out) == {"a.tsv", "b.tsv"}
    assert "Data from a friend" in (target / "README.md").read_text()


def test_the_limit_counts_all_folders_and_a_refusal_changes_nothing(folders):
    out, target = folders
    (out / "a.tsv").write_bytes(b"1" * (SIZE_LIMIT * 6 // 10))
    for _ in range(2):
        publish(out, [out / "a.tsv"], RECORD, target.with_name("other"))
    publish(out, [out / "b.tsv"], RECORD, target)
    with pytest.raises(InputError, match="would hold 24.0 MB"):
        publish(out, [out / "a.tsv"], RECORD, target)
    assert "b.tsv" in names(target)


def test_only_a_groups_long_table_is_cut_to_its_first_pairs(folders):
    out, target = folders
    (out / "group").mkdir()
    lines = ["pair\tp\n", *(f"{n}\t0.5\n" for n in range(2 * MOST_PAIRS))]
    files = [out / "group/long.tsv", out / "long.tsv"]
    for file in files:
        file.write_text("".join(lines))
    publish(out, files, RECORD, target)
    assert (target / "group/long.tsv").read_text() == "".join(lines[: 1 + MOST_PAIRS])
    assert (target / "long.tsv").read_text() == files[0].read_text() == "".join(lines)


def test_a_folder_of_the_users_is_never_replaced(folders):
    out, target = folders
    target.mkdir(parents=True)
    (target / "notes.txt").touch()
    with pytest.raises(InputError, match="was not made by publish"):
        publish(out, [out / "a.tsv"], RECORD, target)
    assert names(target) == {"notes.txt"}


def test_a_figure_keeps_its_look_and_its_caption_stays_text(folders):
    out, target = folders
    figure = new_figure(2, 1)
    figure.subplots().plot([0, 1])
    save_figure(figure, [out / "f.png"], Stamp("tiny"), "<b>δ</b> costs $1 | _x_")
    publish(out, [out / "f.png"], RECORD, target)
    with Image.open(out / "f.png") as before, Image.open(target / "f.png") as after:
        pixels = [np.array(image.convert("RGB"), dtype=int) for image in (before, after)]
        assert after.info["Description"] == before.info["Description"]
    assert np.abs(pixels[0] - pixels[1]).max() < 16
    assert r"\<b\>δ\</b\> costs \$1 \| \_x\_" in (target / "README.md").read_text("utf-8")


def test_only_small_kinds_of_file_are_published():
    datasets = list("abcde")
    files = [
        "t/a/x.png",
        "t/a/x.pdf",
        "t/a/x.nc",
        "t/e/x.png",
        "t/e/x.tex",
        "t/e/x.tsv",
        "t/e/x.tsv",
    ]
    assert small_files(files, datasets) == ["t/a/x.png", "t/e/x.tsv"]


def test_settings_name_no_place_outside_the_working_folder():
    given = ["/home/me/a.csv", "~/b/*.csv", "../../me/c", "https://me:pw@host", "data/d.csv", 3]
    cut = [".../a.csv", ".../*.csv", ".../c", "<address>", "data/d.csv", 3]
    assert without_locations({"sources": [{"path": given}]}) == {"sources": [{"path": cut}]}


@given(st.text())
def test_no_text_breaks_a_markdown_row(text):
    (row,) = markdown_row(text).splitlines()
    assert row.replace("\\\\", "").replace("\\|", "").count("|") == 2
