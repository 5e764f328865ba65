import numpy as np
import pytest

from benchmarks.late_loading import LateLoading, dic_c1
from benchmarks.series import synthetic_series
from tvp_core.fitting import fit_chain
from tvp_core.sampler import Sampler
from tvp_core.settings import Settings
from tvp_core.state import LOADINGS

SERIES = synthetic_series(40, 6)


def residuals(values, times):
    loadings = [getattr(values, name)[..., 0] for name in LOADINGS]
    loadings = [loading[:, :, times % loading.shape[2]] for loading in loadings]
    return values.y[..., 0] - np.einsum("rit,rjt,rpt,pjt->it", *loadings, values.lagged[..., 0])


@pytest.mark.parametrize("config", LOADINGS)
def test_only_omega_and_the_deviance_see_the_late_loading(config):
    times, seen = np.arange(38), []

    class Watched(LateLoading):
        def draw_response(self):
            seen.append(self.values.residual[..., 0] - residuals(self.values, times))
            super().draw_response()

    sampler = Watched(SERIES[..., None], Settings(2, config, 2, 10, 1), [1])
    sampler.start()
    for _ in range(3):
        sampler.sweep()
    late = residuals(sampler.values, np.maximum(times - 1, 0))
    assert np.allclose(seen, 0) and np.allclose(sampler.values.residual[..., 0], late)
    assert sampler.values.deviance[0] == pytest.approx(
        sampler.deviance_by_time(late[..., None]).sum()
    )


def test_the_stated_sampler_gives_the_products_dic():
    settings = Settings(2, "response", 2, 30, 10)
    expected = fit_chain(SERIES, settings, 3).dic["c1"]
    assert dic_c1(Sampler, SERIES[..., None], settings, [3]) == pytest.approx([expected])
