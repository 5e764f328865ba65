"""What is kept of a chain besides its DICs. All of it is bounded, whatever the chain's length."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from tvp_core.connectivity import Connectivity
from tvp_core.errors import InputError
from tvp_core.kernels.coefficients import tally_coefficients
from tvp_core.sampler import Sampler
from tvp_core.settings import require_positive, require_whole
from tvp_core.state import LOADINGS

_OMEGA_PROBES, _COEFFICIENT_PROBES = 8, 16
_TALLIED_AT_ONCE = 8


@dataclass(frozen=True)
class Keep:
    """How many evenly spaced draws go into each record. None of this changes the chain."""

    trace_points: int = 1000
    margins_at: int | None = None
    connectivity_draws: int = 0
    deltas: tuple[float, ...] = (0.01,)
    parameter_draws: int = 200
    whole_paths: bool = False  # whether those draws hold every time, in place of the last

    def __post_init__(self) -> None:
        for name in ("trace_points", "connectivity_draws", "parameter_draws"):
            require_whole(name, getattr(self, name), least=0)
        for delta in self.deltas:
            require_positive("delta", delta)


def evenly_spaced(total: int, wanted: int) -> range:
    """Return up to `wanted` indices below `total`, ending at the last, a constant step apart."""
    count = min(total, wanted)
    step = total // max(count, 1)
    return range(total - 1 - step * (count - 1), total, step)


class Recorder:
    def __init__(self, sampler: Sampler, keep: Keep) -> None:
        self._sampler, self._keep = sampler, keep
        lags, n_series, n_times, chains = sampler.values.lagged.shape
        if keep.margins_at is not None and not 1 <= keep.margins_at <= n_times:
            raise InputError(f"margins_at must lie in 1..{n_times}, not {keep.margins_at}")
        self._trace_at, self._draw_at, self._tally_at = (
            evenly_spaced(sampler.settings.kept, wanted)
            for wanted in (keep.trace_points, keep.parameter_draws, keep.connectivity_draws)
        )
        # The probes depend on the model's size alone, so all chains watch the same entries.
        probes = np.random.default_rng(0)
        self._omega_entries = probes.integers(n_series, size=(2, _OMEGA_PROBES))
        self._omega_entries[1, ::2] = self._omega_entries[0, ::2]
        sizes = (n_times, lags, n_series, n_series)
        self._coefficient_entries = probes.integers(sizes, size=(_COEFFICIENT_PROBES, 4)).T
        self._traces: dict[str, list[np.ndarray]] = defaultdict(list)
        self._draws: dict[str, list[np.ndarray]] = defaultdict(list)
        self._untallied: dict[str, list[np.ndarray]] = defaultdict(list)
        varies = sampler.settings.config != "static"
        self.connectivity = [
            Connectivity.empty(keep.deltas, n_series, lags, n_times, varies)
            for _ in range(chains if self._tally_at else 0)
        ]

    def add(self, draw: int) -> None:
        if draw in self._trace_at:
            self._add_traces()
        if draw in self._draw_at:
            values = self._sampler.values
            for name in LOADINGS:
                loading = getattr(values, name)
                if self._keep.whole_paths:
                    self._draws[name].append(loading.astype(np.float32))
                else:
                    self._draws[name].append(loading[:, :, -1].copy())
            for name in ("omega", "q", "own"):
                self._draws[name].append(getattr(values, name).copy())
        if draw in self._tally_at:
            for name in (*LOADINGS, "own"):
                self._untallied[name].append(getattr(self._sampler.values, name).copy())
            if len(self._untallied["own"]) == _TALLIED_AT_ONCE or draw == self._tally_at[-1]:
                self._tally()

    def traces(self, chain: int) -> dict[str, np.ndarray]:
        sweeps = np.array(self._trace_at, dtype=int) + self._sampler.settings.burn_in + 1
        return {"sweep": sweeps} | _of_chain(self._traces, chain)

    def draws(self, chain: int) -> dict[str, np.ndarray]:
        return _of_chain(self._draws, chain)

    def trace_labels(self) -> dict[str, list[str]]:
        entries = self._coefficient_entries.T + 1
        return {
            "omega": [f"Omega[{n},{m}]" for n, m in self._omega_entries.T + 1],
            "coefficient": [f"A[t={t},lag={p},{n},{m}]" for t, p, n, m in entries],
        }

    def _add_traces(self) -> None:
        values, traces = self._sampler.values, self._traces
        traces["deviance"].append(values.deviance[0].copy())
        traces["omega"].append(values.omega[tuple(self._omega_entries)])
        traces["coefficient"].append(self._coefficients(self._coefficient_entries))
        if self._sampler.settings.config != "static":
            traces["log_q"].append(np.log(values.q).mean(axis=(0, 1)))
        if self._keep.margins_at is not None:
            first = np.array([[self._keep.margins_at - 1], [0], [0], [0]])
            traces["first_coefficient"].append(self._coefficients(first)[0])
            traces["margins"].append(np.array(self._margins(first))[:, :, 0])

    def _margins(self, entries: np.ndarray) -> list[np.ndarray]:
        """Return each loading's (R, entries, chains) part in the given (t, lag,
        receiver, sender).
        """
        times, lags, receivers, senders = entries
        loadings = (getattr(self._sampler.values, name) for name in LOADINGS)
        return [
            loading[:, rows, times % loading.shape[2]]
            for loading, rows in zip(loadings, (receivers, senders, lags), strict=True)
        ]

    def _coefficients(self, entries: np.ndarray) -> np.ndarray:
        _, lags, receivers, senders = entries
        response, predictor, temporal = self._margins(entries)
        own = self._sampler.values.own[lags, receivers] * (receivers == senders)[:, None]
        return (response * predictor * temporal).sum(axis=0) + own

    def _tally(self) -> None:
        for chain, into in enumerate(self.connectivity):
            *loadings, own = _of_chain(self._untallied, chain).values()
            work = np.empty((own.shape[1] + 1, into.sums.shape[-1]))
            tally_coefficients(
                into.sums, into.any_lag, into.signed, tuple(loadings), own, into.deltas, work
            )
            into.draws += len(own)
        self._untallied.clear()


def _of_chain(records: dict[str, list[np.ndarray]], chain: int) -> dict[str, np.ndarray]:
    return {name: np.array([row[..., chain] for row in rows]) for name, rows in records.items()}
