from dataclasses import asdict

import numpy as np
import pandas as pd

from tvp_core.connectivity import Connectivity
from workflow_scripts.chain_files import Chain, write_chain
from workflow_scripts.common.files import read_tsv, write_tsv
from workflow_scripts.publish import leave_one_out


def left_out(folder, edges):
    """The two tables for chains of which each is sure of one (receiver, sender) alone."""
    paths = [folder / f"{number}.npz" for number in range(len(edges))]
    for path, (receiver, sender) in zip(paths, edges, strict=True):
        recorded = Connectivity.empty((0.01,), 3, 1, 2, True)
        recorded.draws = 10
        recorded.any_lag[0, receiver, sender] = 10
        assert np.all(recorded.probability(0.01)[:, receiver, sender] == 1)
        write_chain(Chain({}, 0.0, {}, {}, {}, {}, {}, asdict(recorded)), path)
    write_tsv(pd.DataFrame({"t": 2, "region": list("xyz")}), folder / "shown.tsv")
    outputs = folder / "counts.tsv", folder / "signals.tsv"
    rules = {"delta": 0.01, "threshold": 0.9, "fdr": 0.05}
    leave_one_out.main(paths, folder / "shown.tsv", rules, 5, *outputs)
    return map(read_tsv, outputs)


def test_leaving_out_the_dissenting_chain_restores_the_connection(tmp_path):
    counts, signals = left_out(tmp_path, [(1, 0), (2, 0), (1, 0)])
    assert counts.query("t == 1")["paper"].tolist() == [0, 1, 0]
    without = signals.query("left_out == 2")
    assert (without["sent"].tolist(), without["received"].tolist()) == ([1, 0, 0], [0, 1, 0])


def test_one_chain_gives_no_estimate(tmp_path):
    assert all(table.empty for table in left_out(tmp_path, [(1, 0)]))
