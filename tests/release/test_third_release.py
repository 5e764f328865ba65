"""What was saved by, or written against, the release at commit 944e72a still works.

Its two files were made from `series()`, which is synthetic.
"""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import tvp_tvar
from tvp_core import InputError

HERE = Path(__file__).parent


def series(seed=0):
    """`c` moves with `a` within a scan, and `b` follows `a` a scan later."""
    y = np.random.default_rng(seed).normal(size=(80, 3))
    y[1:, 1] += y[:-1, 0]
    y[:, 2] += y[:, 0]
    return pd.DataFrame(y, columns=list("abc"))


def test_its_analysis_opens_whole_and_gains_what_came_later():
    old = tvp_tvar.load(HERE / "analysis_by_944e72a.nc")
    assert old.package_version == "0.3.0" and old.tr == 2
    assert old.same_scan_connections().iloc[0, :2].tolist() == ["a", "c"]
    assert old.connections().iloc[0, :2].tolist() == ["a", "b"]
    assert old.switches().empty and old.correlation()[0, 2] > 0.6
    assert old.paths("a", "b", 1)["lower"].min() > 0 and "a → b" in old.summary()


def test_its_selection_opens_whole_and_says_what_it_lacks():
    old = tvp_tvar.load(HERE / "selection_by_944e72a.nc")
    assert (old.config, old.rank, old.lags) == ("static", 1, 1) and "TVAR(1)" in old.summary()
    assert old.network["connected"].sel(sender="a", receiver="b").all()
    with pytest.raises(InputError, match="did not keep the series. Call select_model"):
        old.forecast()


@pytest.mark.slow
def test_a_program_for_it_still_runs(tmp_path):
    results = {f"sub-{n}": tvp_tvar.analyse(series(n), lags=0, tr=2.0) for n in range(8)}
    results["sub-0"].save(tmp_path / "first.nc")
    first = tvp_tvar.load(tmp_path / "first.nc")
    assert not first.has_lags and list(first.same_scan_changes())[:2] == ["first", "second"]
    people = pd.DataFrame({"participant_id": list(results), "age": np.arange(8) * 3.5})
    shared = tvp_tvar.group_test(results, network="same_scan", permutations=999, seed=2)
    assert shared["significant"].sel(receiver="a", sender="c") and shared["split_half"].size
    by_age = tvp_tvar.group_test(results, network="same_scan", participants=people, by="age")
    assert {"mean", "p", "effects", "significant"} <= set(by_age) and "age" in by_age.summary
    assert tvp_tvar.shared_change(results, network="same_scan")["p"] > 0.05
    selection = tvp_tvar.select_model(series(), 1, "static", [1, 2], 2, 200, 50, cores=1)
    assert selection.lags == 1 and selection.to_arviz().posterior.sizes["chain"] == 2
