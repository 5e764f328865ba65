import numpy as np
import pytest
from matplotlib.patches import FancyArrow
from matplotlib.text import Text

from tests.groups.made_up import made_up, networks, study
from tvp_tvar import group_test, shared_change
from tvp_tvar.groups.timing import stimulus_of
from tvp_tvar.hybrid.tasks import events_of
from tvp_tvar.plots.group_network import group_figure
from tvp_tvar.plots.group_time import timing_figure

pytestmark = pytest.mark.slow


def test_the_brain_has_an_arrow_from_sender_to_receiver():
    found = group_test(study(networks(np.random.default_rng(1), 12, 0.3)))
    found["significant"] &= found["mean"] > 0.1
    places = {"c": [0, 0, 40], "b": [40, 30, 0], "a": [-40, -60, 0]}
    assert not [p for axes in group_figure(found, {}).axes for p in axes.findobj(FancyArrow)]
    *_, from_above = group_figure(found, places).findobj(FancyArrow)
    tip = from_above.get_xy()[0]
    assert np.linalg.norm(tip - places["b"][:2]) < np.linalg.norm(tip - places["a"][:2])


def test_a_same_scan_network_has_lines_and_no_sender():
    found = group_test(study(networks(np.random.default_rng(1), 12, 0.3)), network="same_scan")
    figure = group_figure(found, {"c": [0, 0, 40], "b": [40, 30, 0], "a": [-40, -60, 0]})
    texts = " ".join(text.get_text() for text in figure.findobj(Text))
    assert not figure.findobj(FancyArrow)
    assert "–" in texts and "→" not in texts and "Sender" not in texts


def test_the_stimulus_is_what_two_subjects_regressors_have_in_common():
    rng, runs = np.random.default_rng(2), [made_up(np.zeros((1, 3, 3))) for _ in range(2)]
    scans = np.arange(41)
    for run in runs:
        columns = np.column_stack([np.sin(scans), scans >= 30, rng.normal(size=41)])
        run.data["regressors"] = ("scan", "regressor"), columns
        run.data["regressor"] = ["sound", "block", "motion"]
    stimulus = stimulus_of(*runs)
    assert [(event["name"], event["duration"]) for event in events_of(stimulus)] == [("block", 11)]
    signals = timing_figure({"1": shared_change(runs)}, {"1": stimulus}).axes[0].lines
    assert [line.get_label() for line in signals] == [" sound"]
