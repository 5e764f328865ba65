import numpy as np
import pytest

import tvp_tvar
from workflow_scripts.common.files import read_tsv
from workflow_scripts.sources import synthetic_subject
from workflow_scripts.sources.catalog import synthetic_file


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2])
def test_the_hybrid_recovers_the_demos_synthetic_subject(tmp_path, extract, seed):
    synthetic_subject.main(synthetic_file(tmp_path), tmp_path / "truth.tsv", seed)
    y, _ = extract(kind="synthetic", runs=[1])["sub-synthetic_run-1"]
    short = {"chains": 2, "iterations": 700, "burn_in": 200, "max_iterations": 700}
    result = tvp_tvar.analyse(y, seed=seed, test_change=False, cores=1, **short)

    def pairs(table):
        return set(table["sender"] + table["receiver"])

    assert pairs(result.connections()) == {"S1S2", "S1S4", "S4S5", "S1S3", "S4S6"}
    assert pairs(result.changed_connections()) == {"S1S3", "S4S6"}


def test_the_same_scan_truth_is_the_correlation_of_the_series(tmp_path, extract):
    truth = tmp_path / "same_scan_truth.tsv"
    synthetic_subject.main(synthetic_file(tmp_path), tmp_path / "truth.tsv", 1, truth)
    y, _ = extract(kind="synthetic", runs=[1])["sub-synthetic_run-1"]
    pairs = read_tsv(truth).query("run == '1'")
    assert set(pairs["sender"] + pairs["receiver"]) == {"S2S3", "S2S4", "S3S4", "S5S6"}
    for half, row in ((y[:115], 60), (y[125:], 180)):
        table = pairs[pairs["row"] == row].pivot(index="receiver", columns="sender")["coefficient"]
        expected = table.reindex(index=y.columns, columns=y.columns).fillna(0)
        np.testing.assert_allclose(np.tril(half.corr(), -1), expected, atol=3 / np.sqrt(len(half)))
