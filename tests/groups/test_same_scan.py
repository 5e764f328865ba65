import numpy as np
import pandas as pd
import pytest
import xarray as xr

from tests.groups.made_up import networks, study
from tvp_core.errors import InputError
from tvp_tvar import analyse, group_test, shared_change
from tvp_tvar.groups.findings import connection_table


def alone(y):
    return analyse(pd.DataFrame(y, columns=list("abc")), 0, test_change=False)


def pairs(found):
    return connection_table(found).query("significant")[["sender", "receiver"]].sum(axis=1).tolist()


@pytest.mark.slow
@pytest.mark.parametrize(("direct", "expected"), [(0, ["ab", "bc"]), (0.25, ["ab", "ac", "bc"])])
def test_noise_in_a_go_between_makes_no_link_but_a_true_triangle_stays(direct, expected):
    rng, results = np.random.default_rng(1), []
    for _ in range(16):
        y = rng.normal(size=(400, 3))
        y[:, 1] += 0.8 * y[:, 0]
        y[:, 2] += 0.8 * y[:, 1] + direct * y[:, 0]
        results.append(alone(y + 0.5 * rng.normal(size=y.shape)))
    found = group_test(results, network="same_scan", permutations=999)
    assert found["p"].loc["a", "c"] < 0.01
    assert sorted(pairs(found)) == expected
    assert ("third region" in found.findings) == (direct == 0)
    assert f"{len(expected)} of 3 same-scan connections hold" in found.findings
    assert "a – b" in found.findings and "→" not in found.summary and "lag" not in found
    for name in ("mean", "p", "significant"):
        assert (found[name].values == found[name].values.T).all()
    strengths = np.mean([result.same_scan["strength"] for result in results], axis=0)
    assert found["mean"].values == pytest.approx(strengths, abs=1e-6)
    with pytest.raises(InputError, match="16 of 16 runs have no lags.*same_scan"):
        group_test(results)


def test_groups_covariates_and_conditions():
    rng = np.random.default_rng(2)
    table = pd.DataFrame({"group": ["c", "p"] * 12, "age": rng.uniform(20, 80, 24)})
    values = networks(rng, 24, 0.2 * (table["group"] == "p"))
    values[:, 0, 2, 1] += 0.004 * table["age"]
    results, options = study(values), {"network": "same_scan", "permutations": 999}
    table_of = {"participants": table} | options
    for found, ends, effect in [
        (group_test(results, by="group", adjust="age", **table_of), "ab", 0.2),
        (group_test(results, by="age", adjust="group", **table_of), "bc", 0.004),
        (group_test(study(values + networks(rng, 24, 0.1)), minus=results, **options), "ab", 0.1),
    ]:
        assert pairs(found)[0] == ends
        assert found["mean"].loc[*ends] == pytest.approx(effect, rel=0.15)


@pytest.mark.slow
def test_a_shared_switch_is_found_and_one_at_each_subjects_own_time_is_not():
    rng = np.random.default_rng(3)

    def listener(start):
        y = rng.normal(size=(200, 3))
        y[start : start + 40, 1] += 1.5 * y[start : start + 40, 0]
        return alone(y)

    found = shared_change([listener(80) for _ in range(12)], network="same_scan")
    assert found["p"] < 0.01 and "same-scan connections" in found.findings
    assert 81 <= found["from_scan"][found["agreement"].argmax("window")] <= 120
    assert found["departure"].sel(window=10, receiver="a", sender="b") > 0.2
    own = shared_change([listener(start) for start in range(0, 161, 20)], network="same_scan")
    assert own["p"] > 0.05


def test_a_result_of_format_1_still_gives_its_table(tmp_path):
    found = group_test(study(networks(np.random.default_rng(4), 8, 0.3)))
    old = found.assign_attrs(format_version=1)
    del old.attrs["network"], old.attrs["run_warnings"]
    old.to_netcdf(tmp_path / "network.nc", engine="h5netcdf")
    stored = connection_table(xr.load_dataset(tmp_path / "network.nc"))
    assert len(stored) == 6 and stored.iloc[0].tolist()[:3] == ["a", "b", 1]
