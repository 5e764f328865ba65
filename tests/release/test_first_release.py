"""What was made with, or written against, the release at commit 50c27e6 still works.

The archive is a working folder of that commit, without its logs, on one synthetic table. It was
run as far as the counts, the held-out chains and one batch of the simulation. `commented.yaml` is
that commit's config.yaml, and `outputs.txt` lists all that its dry run of TARGETS would make.
"""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import tvp_core
from tests.workflow.project import Project
from tvp_core.connectivity import Connectivity
from tvp_tvar.cli import main
from workflow_scripts.chain_files import read_chain
from workflow_scripts.common.files import read_json, read_tsv

TARGETS = "all fmri convergence prediction null_band calibration sensitivity simulation report"


@pytest.fixture
def old(tmp_path):
    archive = Path(__file__).with_name("made_by_50c27e6.tar.gz")
    shutil.unpack_archive(archive, tmp_path, filter="data")
    return Project(tmp_path)


def test_its_chain_replay_and_pooled_files_open_whole(old):
    table = read_tsv(old.out / "selection/synthetic/chains.tsv").set_index("config")
    for config, row in table.iterrows():
        chain = read_chain(old.out / f"chains/synthetic/{config}/rank-1/chain-1.npz")
        assert (chain.settings.config, chain.settings.iterations) == (config, 60)
        assert chain.dic == pytest.approx({kind: row[f"dic_{kind}"] for kind in chain.dic})
        assert chain.traces["coefficient"].shape == (40, 16)

    replay = read_chain(old.out / "connectivity/synthetic/chain-1.npz")
    assert replay.dic["c1"] == read_json(old.out / "selection/synthetic/selected.json")["dic"]
    assert replay.draws["omega"].shape == (40, 3, 3)
    with np.load(old.out / "connectivity/synthetic/pooled.npz") as file:
        pooled = Connectivity(**file)
    np.testing.assert_array_equal(pooled.mean, Connectivity(**replay.connectivity).mean)
    with np.load(old.out / "connectivity/synthetic/granger.npz") as networks:
        np.testing.assert_array_equal(pooled.probability(0.01), networks["probability"])
        assert networks["paper"][:, 1, 0].all()


@pytest.mark.slow
def test_its_folder_is_carried_on_without_sampling_any_chain_again(old):
    # In other units the z-scores change by rounding, as they may on another machine.
    table = old.folder / "data/synthetic.csv"
    (pd.read_csv(table) * 3).to_csv(table, index=False)
    sampled = {path: path.read_bytes() for path in old.out.rglob("chain-*.npz")}
    assert len(sampled) == 6
    counts = old.out / "connectivity/synthetic/counts.tsv"
    before = read_tsv(counts)

    figure = old.out / "figures/synthetic/granger_count.png"
    old.run(*(path.relative_to(old.folder) for path in [figure, *sampled]))
    assert {path: path.read_bytes() for path in sampled} == sampled
    pd.testing.assert_frame_equal(read_tsv(counts)[before.columns], before)
    assert read_json(counts.with_name("model.json"))["replay_warning"] == ""


@pytest.mark.slow
def test_its_config_keys_targets_and_paths_remain(old):
    files = ["--configfile", "commented.yaml", "config.yaml"]
    planned = old.planned(*TARGETS.split(), "estimate", "publish", "--forceall", *files)
    assert set((old.folder / "outputs.txt").read_text().split()) - planned == set()


def test_its_documented_calls_remain(old):
    table = tvp_core.read_table(old.folder / "data/synthetic.csv")
    y = (table - table.mean()) / table.std()
    fits = [tvp_core.fit(y, lags=2, rank=rank, iterations=60, burn_in=20) for rank in (1, 2)]
    best = fits[tvp_core.knee([fit.dic["c1"] for fit in fits]) - 1]
    assert best.names == ["x", "y", "z"] and best.p_d.keys() == {"c1", "c2", "marginal"}
    assert best.connectivity(delta=0.01, draws=40).signed_probability()[:, 1, 0].mean() > 0.9
    forecast = best.forecast(steps=3, level=0.9)
    assert (forecast.lower < forecast.mean).all() and (forecast.mean < forecast.upper).all()
    assert issubclass(tvp_core.InputError, ValueError)
    assert issubclass(tvp_core.NumericalError, ArithmeticError)
    assert main(["fit", "absent.csv", "--out", str(old.folder / "out")]) == 1
