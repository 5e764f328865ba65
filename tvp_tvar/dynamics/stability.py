"""Whether a fitted VAR is explosive, so that a shock to it would grow without end."""

import numpy as np

from tvp_core.simulation import spectral_radius
from tvp_tvar.shared.cautions import Caution

# The cost of a matrix's roots grows with the cube of its size, so a large one is checked at fewer
# times.
_WORK, _FEWEST_TIMES = 3e8, 10


def explosive_warning(mean: np.ndarray) -> str:
    """Return a warning if the paper's model, with (T, P, N, N) coefficients, is ever explosive."""
    size = mean.shape[1] * mean.shape[2]
    step = -(-len(mean) // max(int(_WORK / size**3), _FEWEST_TIMES))
    roots = spectral_radius(mean[::-step])
    if roots.max() < 1:
        return ""
    share = max((roots >= 1).mean(), 0.01)
    last = ", the last among them" if roots[0] >= 1 else ""
    return Caution(
        "explosive",
        f"The fit is explosive at {share:.0%} of the times{last}: "
        f"the largest root of its mean coefficients reaches {roots.max():.2f}, and from 1 on a "
        "shock never fades. Forecasts, responses and spillovers from those times cannot be trusted "
        "beyond a few steps. It helps to give growth rates or differences in place of trending "
        "levels, to set `own_lags`, and to let the coefficients move less (`q_shape` 2 and "
        "`q_scale` 0.0001) or not at all (the static configuration).",
    )
