import re
import shutil
import subprocess
import warnings
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from tests.outputs.made_up_run import AWKWARD, write_dataset
from tvp_tvar.paper.connections import edge_table, fit_times, signal_table, top_pairs
from tvp_tvar.plots.network import networks_figure
from tvp_tvar.plots.region_circle import circle_angles
from tvp_tvar.plots.style import new_figure
from tvp_tvar.shared.short_names import short_labels
from workflow_scripts.common.figures import save_figure
from workflow_scripts.common.files import read_tsv
from workflow_scripts.common.stamp import Stamp
from workflow_scripts.dataset_results import DatasetResults

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("n_times", "expected"),
    [(321, [1, 171, 300]), (300, [1, 171, 300]), (260, [1, 171, 260]), (101, [1, 51, 101])],
)
def test_only_times_past_the_end_move(n_times, expected):
    assert fit_times([1, 171, 300], n_times) == expected


@given(st.lists(st.integers(1, 500), min_size=1, max_size=12), st.integers(1, 400))
def test_fitted_times_lie_in_the_run(wanted, n_times):
    times = fit_times(wanted, n_times)
    assert {t for t in wanted if t <= n_times} <= set(times) <= set(range(1, n_times + 1))
    assert 1 <= len(times) <= len(wanted)


@given(st.integers(0, 2**32), st.integers(2, 12), st.integers(1, 50))
def test_top_connections_do_not_depend_on_the_order_of_regions(seed, n_series, top):
    rng = np.random.default_rng(seed)
    probability = rng.choice([0.5, 1.0], (n_series, n_series))
    tie_break, order = rng.random((n_series, n_series)), rng.permutation(n_series)
    pairs = top_pairs(probability, tie_break, top)
    shuffled = top_pairs(probability[order][:, order], tie_break[order][:, order], top)
    np.testing.assert_array_equal(pairs, order[np.array(shuffled)])
    assert len(pairs[0]) == min(top, n_series * (n_series - 1))
    assert (pairs[0] != pairs[1]).all() and (np.diff(probability[pairs]) <= 0).all()


def test_connections_run_from_sender_to_receiver_with_ties_by_evidence(made_up):
    edges = read_tsv(made_up / "tables/plain/connections.tsv").query("t == 20 and passes")
    assert (edges["sender"] + edges["receiver"]).tolist() == ["ac", "ab", "ca"]
    np.testing.assert_allclose(edges["coefficient"], [-0.5, 0.3, 0])
    assert edges["lag"].tolist()[:2] == [2, 2]
    # The run starts at scan 11, and two scans serve as lags.
    assert set(edges["scan"]) == {32}


def test_signals_count_the_connections_shown(made_up):
    edges = read_tsv(made_up / "tables/odd/connections.tsv")
    for row in read_tsv(made_up / "tables/odd/signals.tsv").itertuples():
        at_t = edges[edges["t"] == row.t]
        assert row.sent == (at_t["sender"] == row.region).sum()
        assert row.received == (at_t["receiver"] == row.region).sum()


def test_figures_say_which_scan_t_means_and_carry_the_warning(made_up):
    for name in ("networks", "granger_count"):
        with Image.open(made_up / f"figures/odd/{name}.png") as image:
            assert "t = 1 is scan 13" in image.info["Description"]
            assert "chains disagree" in image.info["Warning"]
        with Image.open(made_up / f"figures/plain/{name}.png") as image:
            assert image.info["Warning"] == ""


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext on the PATH")
def test_a_figure_prints_names_as_written_and_its_origin(made_up):
    text = subprocess.check_output(
        ["pdftotext", made_up / "figures/odd/networks.pdf", "-"]
    ).decode()
    for expected in [*AWKWARD[:3], "Preset: made-up. Synthetic data.", "Warning: The selected"]:
        assert expected in text


@pytest.mark.parametrize("n_series", [3, 27, 116])
def test_region_names_have_room(tmp_path, n_series):
    names = [f"Frontal_Inf_Oper{index // 2}_{'LR'[index % 2]}" for index in range(n_series)]
    write_dataset(tmp_path, "d", names, n_times=2)
    network = DatasetResults(tmp_path, "d").networks().labelled(names)
    edges = edge_table(network, [1], 50)
    figure = networks_figure(network, edges, signal_table(network, [1], edges), False)
    figure.draw_without_rendering()
    circle, bars = figure.axes
    connected = {
        name.removeprefix("Frontal_Inf_") for name in {*edges["sender"], *edges["receiver"]}
    }
    assert {text.get_text() for text in circle.texts} >= connected
    anchors = circle.transData.transform([text.xy for text in circle.texts])
    nearest = min(np.hypot(*(a - b)) for a, b in combinations(anchors, 2)) * 72 / figure.dpi
    assert nearest >= 0.8 * circle.texts[0].get_fontsize() >= 4
    boxes = [label.get_window_extent() for label in bars.get_yticklabels()]
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_hemispheres_mirror_each_other():
    angles = circle_angles(["AG.L", "AG.R", "F.L", "F.R"])
    assert (np.cos(angles[::2]) < 0).all()
    np.testing.assert_allclose(angles[::2] + angles[1::2], np.pi)


def test_shortened_labels_stay_distinct():
    regions = [f"7Networks_LH_{middle}_long_ending" for middle in "ab"]
    assert len(set(short_labels(regions))) == 2


def test_the_light_font_draws_what_it_has_and_the_full_one_any_other_script(tmp_path):
    figure = new_figure()
    figure.subplots().set_title("Précunéus → Ω, кора")
    with warnings.catch_warnings(action="error"):  # as of a missing glyph
        save_figure(figure, tmp_path / "figure", Stamp("made-up", True), "")
    fonts = set(re.findall(rb"/BaseFont /\w+\+(\S+)", (tmp_path / "figure.pdf").read_bytes()))
    assert fonts == {b"tvp-tvarSans", b"DejaVuSans"}
