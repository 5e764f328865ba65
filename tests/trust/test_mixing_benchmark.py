"""The mixing benchmark's arithmetic and its resuming, on short chains of synthetic series."""

import numpy as np
import pandas as pd
import pytest

from benchmarks import mixing
from benchmarks.series import synthetic_series
from tvp_core.settings import Settings


def independent_chains(offsets):
    generator = np.random.default_rng(0)
    return [
        {
            "deviance": generator.normal(offset, size=2000),
            "log_q": generator.normal(size=2000),
            "omega": generator.normal(size=(2000, 2)),
            "coefficient": generator.normal(size=(2000, 3)),
            "dic": np.array(100.0 + offset),
            "marginal_deviance": np.array(50.0),
        }
        for offset in offsets
    ]


def test_chains_in_separate_modes_show_between_chains_though_each_mixes_well():
    settings = Settings(4, "response", 6, 2200, 200)
    row = mixing.summarise(settings, independent_chains([-30, 0, 30]), seconds=20.0)
    assert (row["DIC c,1"], row["its SD"], row["DIC of each chain"]) == (100, 30.0, "70 100 130")
    assert row["worst R-hat"] > 2
    assert row["least ESS of all chains"] < 10
    # 2,000 independent draws in 20 s. An estimate of their ESS errs by about a tenth.
    assert row["deviance ESS/s"] == pytest.approx(100, rel=0.2)


@pytest.mark.slow
def test_a_second_run_samples_only_what_is_new(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(mixing, "fmri_series", lambda: (synthetic_series(40, 3), "synthetic"))
    sampled, trace_chain = [], mixing.trace_chain

    def counted(y, settings, chain):
        sampled.append((settings.rank, chain))
        return trace_chain(y, settings, chain)

    monkeypatch.setattr(mixing, "trace_chain", counted)
    for rank, design in [("1", "fast:100:2"), ("1", "fast:100:3"), ("2", "fast:100:2")]:
        mixing.main([design, "--rank", rank])
    assert sampled == [(1, 0), (1, 1), (1, 2), (2, 0), (2, 1)]
    table = pd.read_csv("results/benchmarks/mixing-rank-1.tsv", sep="\t")
    assert table[["scheme", "sweeps", "chains"]].to_numpy().tolist() == [["fast", 100, 3]]
    assert (tmp_path / "results/benchmarks/mixing-rank-1.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("design", ["fast:100", "quick:100:2", "fast:99:2", "fast:100:1"])
def test_a_bad_design_is_named_before_anything_is_sampled(design, capsys):
    with pytest.raises(SystemExit):
        mixing.main(["fast:130000:10", design])
    assert f"{design!r} must be like fast:10000:10" in capsys.readouterr().err
