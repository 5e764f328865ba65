import pytest

import tvp_tvar
from workflow_scripts.sources import synthetic_subject
from workflow_scripts.sources.catalog import synthetic_file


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
