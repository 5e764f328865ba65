import numpy as np
import pytest

from tests.workflow.project import Project
from tvp_tvar.shared.quiet_arviz import arviz
from workflow_scripts.chain_files import read_chain
from workflow_scripts.common.files import read_json, read_tsv

pytestmark = pytest.mark.slow

NAMES = ("=x", "y $1_&", "z<")
REPLICATE = "results/tiny/calibration/connected/own_lags/replicate-1.npz"
TARGETS = ("convergence", "prediction", "null_band", "controls", REPLICATE)


@pytest.fixture(scope="module")
def done(tmp_path_factory):
    project = Project.create(tmp_path_factory.mktemp("checks") / "my project")
    project.write_table("a", seed=1, names=NAMES)
    project.configure(
        data={"sources": [{"kind": "table", "path": "my data/a.csv"}]},
        model={"configs": ["response"]},
        prediction={"chains": 1},
        null_band={"surrogates": 2},
        calibration={"rank": 1, "chains": 1},
    )
    project.run(*TARGETS)
    return project


def only(project, pattern):
    (path,) = project.out.glob(pattern)
    return path


def test_a_single_chain_is_warned_of_in_the_summary_and_the_table(done):
    summary = read_json(only(done, "convergence/*/summary.json"))
    assert summary["selected_share"] is None
    assert "One chain cannot show" in summary["warnings"][0]
    assert "one chain only" in only(done, "tables/*/convergence.tex").read_text()


def test_arviz_opens_the_draws_of_the_selected_model(done):
    data = arviz.from_netcdf(only(done, "convergence/*/posterior.nc"))
    chain = read_chain(only(done, "connectivity/*/chain-1.npz"))
    assert tuple(data.posterior["series"].values) == NAMES
    assert data.posterior["q"].dims == ("chain", "draw", "component", "series")
    assert data.posterior.attrs["preset"] == "tiny"
    np.testing.assert_array_equal(data.posterior["omega"][0], chain.draws["omega"])
    entry = data.traces["coefficient"].sel(coefficient_entry=chain.trace_labels["coefficient"][3])
    np.testing.assert_array_equal(entry[0], chain.traces["coefficient"][:, 3])


def test_held_out_scores_see_that_one_series_drives_another(done):
    scores = read_tsv(only(done, "prediction/*/scores.tsv")).set_index("model")
    assert (scores["steps"] == 15).all()
    assert (scores.loc[["response", "shrinkage_var"], "gain_over_correlated_ar"] > 0).all()


def test_the_band_stands_beside_the_data_s_own_counts(done):
    curves = read_tsv(only(done, "null_band/*/band.tsv"))
    counts = read_tsv(only(done, "connectivity/*/counts.tsv"))
    for rule in ("paper", "signed", "fdr"):
        assert curves["observed"][curves["rule"] == rule].tolist() == counts[rule].tolist()


def test_the_controls_fit_the_scans_that_they_name(done):
    curves = read_tsv(only(done, "controls/*/counts.tsv")).set_index(["prior", "control"])
    counts = read_tsv(only(done, "connectivity/*/counts.tsv"))
    fits = dict(list(curves.groupby(level=[0, 1])))
    assert fits["stated", "recorded"]["pooled"].tolist() == counts["paper"].tolist()
    assert fits["wide", "reversed"]["scan"].tolist() == list(range(58, 0, -1))
    assert fits["stated", "late"]["scan"].tolist() == list(range(23, 61))
    origins = [read_chain(path).origin for path in sorted(done.out.glob("controls/*/*/*.npz"))]
    priors = [(origin["first_state_scale"], origin["q_shape"]) for origin in origins[:3]]
    assert priors == [(100, 1e6), (1, 0.01), (100, 0.01)]
    assert len({origin["data_digest"] for origin in origins}) == 3
    assert "One chain" in read_json(only(done, "controls/*/summary.json"))["warnings"][0]


def test_other_thresholds_sample_nothing(done):
    planned = done.planned(*TARGETS, "--config", "granger={threshold: 0.9, fdr: 0.1, delta: 0.05}")
    assert any(file.endswith("band.tsv") for file in planned)
    archives = {file for file in planned if file.endswith(".npz")}
    assert archives == {"connectivity/a/pooled.npz", "connectivity/a/granger.npz"}


def test_an_unknown_calibration_data_set_is_named(done):
    output = done.run(
        "calibration", "-n", "--config", "calibration={dataset: nope}", succeeds=False
    )
    assert "calibration.dataset is 'nope', and the data sets are" in output
