"""Each method as a function from a run to its connected pairs."""

import warnings

import numpy as np

from tvp_tvar import analyse


def ours(y: np.ndarray, censor: np.ndarray | None = None) -> np.ndarray:
    return analyse(y, lags=0, test_change=False, censor=censor).same_scan["connected"].values


def pcmci_plus(y: np.ndarray) -> np.ndarray:
    """Return (2, N, N): the pairs linked within a scan, and those linked at either lag."""
    from tigramite.data_processing import DataFrame
    from tigramite.independence_tests.parcorr import ParCorr
    from tigramite.pcmci import PCMCI

    found = PCMCI(DataFrame(y.astype(float)), ParCorr()).run_pcmciplus(tau_max=1, pc_alpha=0.01)
    links = found["graph"] != ""
    return np.array([links[..., 0], links.any(axis=2) | links.any(axis=2).T])


def graphical_lasso(y: np.ndarray) -> np.ndarray:
    from sklearn.covariance import GraphicalLassoCV

    with warnings.catch_warnings(action="ignore"):  # it warns of each penalty that fails
        return GraphicalLassoCV().fit((y - y.mean(axis=0)) / y.std(axis=0)).precision_ != 0
