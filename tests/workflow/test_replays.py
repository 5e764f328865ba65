"""The chains that are run again to record the networks."""

from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from tvp_core.connectivity import Connectivity
from workflow_scripts.chain_files import read_chain, write_chain
from workflow_scripts.common.files import read_json, read_tsv

pytestmark = pytest.mark.slow

FIGURE = "results/tiny/figures/a/granger_count.png"


def test_a_fixed_model_samples_its_own_chains_alone_and_each_is_counted(project):
    fixed = {"model": {"config": "temporal", "rank": 2}, "threshold": 0.9}
    project.configure(granger=fixed, mcmc={"chains": 2})
    project.run(FIGURE)
    sampled = sorted(project.out.rglob("chain-*.npz"))
    assert sampled == [project.out / f"connectivity/a/chain-{n}.npz" for n in (1, 2)]
    counts = read_tsv(project.out / "connectivity/a/counts.tsv")
    for number, chain in enumerate(map(read_chain, sampled), start=1):
        assert (chain.settings.config, chain.settings.rank) == ("temporal", 2)
        links = Connectivity(**chain.connectivity).probability(0.01) > 0.9
        np.testing.assert_array_equal(counts[f"paper_chain_{number}"], links.sum(axis=(1, 2)))
    with Image.open(project.folder / FIGURE) as image:
        assert "TVP-TVAR(2,3) at rank 2 (fixed, not selected)" in image.info["Description"]
        assert "each chain alone" in image.info["Description"]


def test_a_replay_that_is_another_chain_is_reported(finished):
    assert read_json(finished.out / "connectivity/a/model.json")["replay_warning"] == ""
    path = finished.out / "connectivity/a/chain-1.npz"
    replay = read_chain(path)
    write_chain(replace(replay, dic=replay.dic | {"c1": replay.dic["c1"] + 2}), path)
    warning = "1 of the 1 selected chains came out differently (number 1; DIC c,1 moved by up to 2)"
    assert warning in finished.run(FIGURE)
    with Image.open(finished.folder / FIGURE) as image:
        assert warning in image.info["Warning"]


def test_the_paper_s_own_model_is_replayed_from_the_seed_of_its_chain(project):
    files = "chains/a/response/rank-6/chain-1.npz", "paper-model/connectivity/a/chain-1.npz"
    project.run(*(f"results/tiny/{file}" for file in files))
    first, again = (read_chain(project.out / file) for file in files)
    assert again.origin == first.origin | {"connectivity_draws": 40, "deltas": [0.01]}
    assert again.recorded_connectivity.draws == 40
