import numpy as np
import pandas as pd
import pytest

from tvp_core.errors import InputError
from tvp_core.settings import CONFIGS
from tvp_tvar.paper.scores import REFERENCES, prediction_findings
from workflow_scripts.checks import score_held_out, split_run
from workflow_scripts.common.files import read_series, read_tsv, write_json, write_tsv
from workflow_scripts.fitting import run_chain

OPTIONS = {"lags": 2, "iterations": 30, "burn_in": 20, "seed": 1, "own_lags": True}


@pytest.fixture
def raw():
    noise = np.random.default_rng(0).standard_normal((60, 3))
    return pd.DataFrame(500 + noise + 0.05 * np.arange(60)[:, None], columns=["x", "y", "z"])


def cut(folder, raw, fraction=0.75, detrend=False):
    parts = folder / "run" / "train.tsv", folder / "run" / "held_out.tsv"
    write_tsv(raw, folder / "run.tsv")
    split_run.main(folder / "run.tsv", OPTIONS["lags"], fraction, detrend, *parts)
    return parts


def held_out_steps(folder, raw, detrend):
    first, rest = cut(folder, raw, detrend=detrend)
    write_json({"knees": dict.fromkeys(CONFIGS, 2)}, selected := folder / "selected.json")
    chains = [folder / f"{config}.npz" for config in CONFIGS]
    for config, path in zip(CONFIGS, chains, strict=True):
        run_chain.main(first, "run/train", 1, OPTIONS, {}, path, config, selected=selected)
    score_held_out.main(first, rest, chains, folder / "steps.tsv")
    return read_tsv(folder / "steps.tsv")


@pytest.mark.slow
@pytest.mark.parametrize("detrend", [False, True])
@pytest.mark.parametrize("row", [46, 53])
def test_no_model_looks_ahead(tmp_path, raw, detrend, row):
    """A jump from `row` on must leave earlier scores alone, and take every model by surprise."""
    before = held_out_steps(tmp_path / "before", raw, detrend)
    jump, nudge = np.arange(1, 61)[:, None] >= row, np.array([40, -40, 40])
    up, down = (held_out_steps(tmp_path / f"{s}", raw + s * jump * nudge, detrend) for s in (1, -1))

    assert set(before["model"]) == {*CONFIGS, *REFERENCES}
    assert set(before["row"]) == set(range(46, 61))
    earlier, at = before["row"] < row, before["row"] == row
    pd.testing.assert_frame_equal(up[earlier], before[earlier], check_exact=True)
    # Only if the prediction ignores the row itself is the squared error this quadratic in the jump.
    held_out = [read_series(tmp_path / name / "run/held_out.tsv")[0] for name in ("1", "before")]
    curvature = (up["squared_error"] + down["squared_error"]) / 2 - before["squared_error"]
    np.testing.assert_allclose(curvature[at], np.mean(np.subtract(*held_out)[-1] ** 2))


def test_both_parts_are_standardised_by_the_first(tmp_path, raw):
    parts = np.vstack([read_series(path)[0] for path in cut(tmp_path, raw)])
    np.testing.assert_allclose(parts, (raw - raw[:45].mean()) / raw[:45].std(), atol=1e-10)


@pytest.mark.parametrize(
    ("fraction", "message"),
    [(0.95, "57 of 60 rows: at least 10 must be left"), (0.05, "3 of 60 rows: too few rows")],
)
def test_a_split_that_cannot_work_names_its_setting(tmp_path, raw, fraction, message):
    with pytest.raises(InputError, match=f"data set run: prediction.train_fraction .*{message}"):
        cut(tmp_path, raw, fraction)


def test_a_series_constant_in_the_training_part_is_named(tmp_path, raw):
    raw.loc[:44, "y"] = 1.0
    with pytest.raises(InputError, match="45 of 60 rows: series 'y' is constant"):
        cut(tmp_path, raw)


def test_only_a_clear_loss_is_a_warning():
    row = {"log_score": 0.0}
    for name, gain in zip(REFERENCES, (3, -1, 0, -3), strict=True):
        row |= {f"gain_over_{name}": gain, f"gain_over_{name}_se": 1.0}
    labels = {name: name for name in ("static", *REFERENCES)}
    notes, warnings = prediction_findings(pd.DataFrame([row], index=["static"]), "static", labels)
    assert "better than the independent_ar" in notes[1]
    assert "within two standard errors of the correlated_ar" in notes[2]
    assert warnings == ["The selected model predicts held-out scans worse than the shrinkage_var."]
