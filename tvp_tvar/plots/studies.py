"""`plot_group`, which draws whatever a test or search across subjects gave."""

from collections.abc import Mapping, Sequence

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from tvp_core.errors import InputError
from tvp_tvar.plots.group_network import group_figure
from tvp_tvar.plots.group_time import timing_figure
from tvp_tvar.plots.states import measures_figure, states_figure
from tvp_tvar.plots.style import for_pyplot


def plot_group(found: xr.Dataset, places: Mapping[str, Sequence[float]] | None = None) -> Figure:
    """Draw the figure that the workflow draws for a result across subjects.

    Parameters
    ----------
    found : xarray.Dataset
        What `group_test`, `shared_change` or `find_states` gave, or the workflow stored of it.
    places : mapping, optional
        Each region's x, y and z in MNI space, to draw a test's connections on the brain. Those in
        the table given as `systems` serve as well.

    Returns
    -------
    matplotlib.figure.Figure
        One figure that fits a journal's page.

    Examples
    --------
    >>> plot_group(group_test(results, network="correlation")).savefig("group.pdf")
    """
    variables = found.data_vars if isinstance(found, xr.Dataset) else ()
    if "state" in variables:
        return for_pyplot(states_figure, found)
    if "agreement" in variables:
        scans = np.arange(found["from_scan"].values[0], found["to_scan"].values[-1] + 1)
        no_stimulus = xr.Dataset(
            {
                "censored": ("scan", scans < 0),
                "regressors": (("scan", "regressor"), scans[:, None][:, :0]),
            },
            {"scan": scans, "regressor": []},
        )
        return for_pyplot(timing_figure, {"": found}, {"": no_stimulus})
    if "effects" not in variables:
        raise InputError("plot_group draws a result of group_test, shared_change or find_states")
    if "measure" in found.dims:
        return for_pyplot(measures_figure, found)
    return for_pyplot(group_figure, found, places or {})
