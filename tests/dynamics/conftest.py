import numpy as np
import pandas as pd
import pytest

import tvp_tvar

SHORT = {"chains": 2, "iterations": 700, "burn_in": 300, "cores": 1}


def quarterly(seed=0, rows=160):
    """Synthetic, in units of their own: `rate` follows `growth` a quarter later."""
    y = np.random.default_rng(seed).normal(size=(rows, 3))
    for row in range(1, rows):
        y[row, :2] += np.array([0.5, 0.8]) * y[row - 1, 0]
    quarters = pd.period_range("1980Q1", periods=rows, freq="Q")
    return pd.DataFrame(y * [1, 100, 0.01] + [3, 500, -1], quarters, ["growth", "rate", "other"])


@pytest.fixture(scope="session")
def static():
    return tvp_tvar.select_model(quarterly(), 2, "static", 1, **SHORT)


@pytest.fixture(scope="session")
def moving():
    return tvp_tvar.select_model(quarterly(), 2, "response", 1, own_lags=True, **SHORT)


@pytest.fixture(scope="session")
def hybrid():
    short = {"chains": 2, "iterations": 260, "burn_in": 60, "max_iterations": 260, "cores": 1}
    return tvp_tvar.analyse(quarterly(), 2, drift_period=None, test_change=False, **short)


@pytest.fixture(params=["static", "moving", "hybrid"])
def result(request):
    return request.getfixturevalue(request.param)
