"""The methods that a selection and a lagged network share, because both are a VAR at each time."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import xarray as xr

from tvp_core.settings import require_fraction, require_whole
from tvp_tvar.shared.result import drawn

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from tvp_tvar.dynamics.draws import Draws


class Dynamics:
    """Paths, impulse responses and spillovers, with bands from about 400 posterior draws.

    Whole paths are too large to store. So the first of these calls runs the model's chains again
    from their seeds, and the result keeps those draws in memory for later calls.
    """

    # How many processes replay the chains: as many as first sampled them or, once saved, all.
    _cores: int | None = None

    # The imports are late, since most jobs that hold a result need none of this.

    def _replayed_draws(self) -> "Draws":
        raise NotImplementedError

    @cached_property
    def _draws(self) -> "Draws":
        return self._replayed_draws()

    def paths(
        self, sender: Any = None, receiver: Any = None, lag: Any = None, level: float = 0.9
    ) -> xr.Dataset:
        """Return coefficients against time, with their credible bands.

        Parameters
        ----------
        sender, receiver : str or list of str, optional
            The series whose past acts, and the series that it acts on. By default all.
        lag : int or list of int, optional
            By default all.
        level : float
            The probability that the band is to hold, at each time alone.

        Returns
        -------
        xarray.Dataset
            `mean`, `median`, `lower` and `upper` by (time, lag, receiver, sender), less any
            dimension of which one value was asked for. They are of the standardised series.
        """
        from tvp_tvar.dynamics.paths import coefficient_paths

        require_fraction("level", level)
        return coefficient_paths(self._draws, sender, receiver, lag, level)

    def impulse_responses(
        self, steps: int = 10, times: Any = None, order: Any = None, level: float = 0.9
    ) -> xr.Dataset:
        """Return how each series answers a shock of one standard deviation to each.

        The coefficients are held as they are at the time of the shock.

        Parameters
        ----------
        steps : int
            How many rows ahead. Step 0 is the shock's own row.
        times : int, date, list or "all", optional
            When the shock comes, as values of `network["time"]` or as dates such as "2008Q4". By
            default at the last time.
        order : list of str or "cholesky", optional
            By default the shocks are generalised: the other series move at once as they usually do
            with that one, and no order matters. With all the series in an order, or "cholesky" for
            the table's own, a shock moves at once only its own series and those after it.
        level : float
            The probability that the band is to hold.

        Returns
        -------
        xarray.Dataset
            `median`, `lower` and `upper` by (time, step, receiver, sender), in the receiver's own
            units. The sender gets the shock. A single time has no dimension.
        """
        from tvp_tvar.dynamics.responses import impulse_responses

        require_whole("steps", steps, least=0)
        require_fraction("level", level)
        return impulse_responses(self._draws, steps, times, order, level)

    def spillovers(
        self, horizon: int = 10, times: Any = None, order: Any = None, level: float = 0.9
    ) -> xr.Dataset:
        """Return how much of each series' forecast error comes from shocks to the others.

        These are the measures of Diebold and Yilmaz (2012), in percent.

        Parameters
        ----------
        horizon : int
            How many rows ahead the forecast is.
        times, order, level
            As for `impulse_responses`, but by default at every time.

        Returns
        -------
        xarray.Dataset
            The `table` (time, receiver, sender), in which a receiver's shares sum to 100; what each
            series has `sent` to the others and `received` from them, and their difference `net`
            (time, series); and the `total` (time), which is the mean of `received`. Each is a
            posterior mean, with a band such as `total_lower` and `total_upper`.
        """
        from tvp_tvar.dynamics.responses import spillovers

        require_whole("horizon", horizon, least=1)
        require_fraction("level", level)
        return spillovers(self._draws, horizon, times, order, level)

    def plot_paths(
        self, sender: Any = None, receiver: Any = None, lag: Any = None, level: float = 0.9
    ) -> "Figure":
        """Draw the `paths` with these arguments: the twelve surest, if they are more."""
        return drawn("dynamics", "paths_figure", self.paths(sender, receiver, lag, level))

    def plot_impulse_responses(
        self, steps: int = 10, times: Any = None, order: Any = None, level: float = 0.9
    ) -> "Figure":
        """Draw the `impulse_responses` with these arguments, among up to six series."""
        found = self.impulse_responses(steps, times, order, level)
        return drawn("dynamics", "responses_figure", found)

    def plot_spillovers(self, horizon: int = 10, order: Any = None, level: float = 0.9) -> "Figure":
        """Draw the total and the net `spillovers` against time, and their average table."""
        found = self.spillovers(horizon, None, order, level)
        return drawn("dynamics", "spillovers_figure", found)

    def plot_forecast(self, steps: int = 8, level: float = 0.9) -> "Figure":
        """Draw the `forecast` of up to twelve series, after their last rows."""
        return drawn("dynamics", "plot_forecast", self, steps, level)
