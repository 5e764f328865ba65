"""All that is taken out of the series in one least-squares fit: drift, confounds and regressors."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from tvp_core.errors import InputError

# A run's cosines take memory as the square of its length, so a longer run is fitted in pieces.
_LONGEST_WHOLE, _PIECE = 20_000, 2_000
# A direction of the terms that is this much smaller than their largest is only rounding.
_ROUNDING = 1e-8
# A mixture of terms is a main one if it has this share of one term's sum of squares.
_MAIN_SHAPE = 0.25
# Blood answers a stimulus for about this many seconds, which nine scans span at the usual TR.
RESPONSE_SECONDS, USUAL_TR = 16, 2.0


@dataclass(frozen=True)
class Nuisance:
    """The terms of the fit. Each stretch of rows has its own, and `shared` ones span all rows."""

    own: list[np.ndarray]  # for each stretch in turn, (its rows, terms)
    shared: np.ndarray  # (rows, terms)

    @classmethod
    def of_runs(
        cls, runs: np.ndarray, kept: np.ndarray, drift_period: float | None, confounds: np.ndarray
    ) -> "Nuisance":
        """Give each run its own drift, and its own effects of the (rows, K) `confounds`."""
        own = []
        for rows in np.split(np.arange(len(runs)), np.flatnonzero(np.diff(runs)) + 1):
            pieces = len(rows) // _PIECE if len(rows) > _LONGEST_WHOLE and drift_period else 1
            for piece in np.array_split(rows, pieces):
                usable = len(piece) * kept[rows].mean()
                drift = drift_basis(len(piece), drift_period, round(usable))
                own.append(np.hstack([drift, _varying(confounds[piece], kept[piece])]))
        return cls(own, np.zeros((len(runs), 0)))

    @property
    def count(self) -> int:
        """Return the number of terms."""
        return sum(terms.shape[1] for terms in self.own) + self.shared.shape[1]

    def with_shared(self, terms: np.ndarray) -> "Nuisance":
        """Return these terms and further ones of (rows, K), each with one effect in all runs."""
        return replace(self, shared=np.hstack([self.shared, terms]))

    def with_main_shapes(self, terms: np.ndarray, kept: np.ndarray) -> "Nuisance":
        """Return these terms and the few mixtures of further (rows, K) ones that hold most of them.

        Delayed copies of a smooth signal are nearly alike. Their slight differences add little to
        what they can fit of a response, but each would take a whole scan's worth of the data.
        """
        rest = self._without_own(terms, kept)[kept]
        sizes = np.linalg.norm(rest, axis=0)
        varies = sizes > _ROUNDING * np.linalg.norm(terms[kept], axis=0)
        _, weights, mixtures = np.linalg.svd(rest[:, varies] / sizes[varies], full_matrices=False)
        main = mixtures[weights**2 > _MAIN_SHAPE]
        return self.with_shared(terms[:, varies] / sizes[varies] @ main.T)

    def residuals(self, values: np.ndarray, kept: np.ndarray) -> np.ndarray:
        """Return (rows, N) values less their fit, which is made on the rows `kept`."""
        rest = self._without_own(values, kept)
        if self.shared.size:
            shared, basis = self._shared_basis(kept)
            rest -= shared @ (basis.T @ rest[kept])
        return rest

    def basis(self, kept: np.ndarray) -> sparse.csc_array:
        """Return an orthonormal (kept rows, directions) basis of all the terms."""
        blocks = []
        for terms, rows in zip(self.own, self._stretches(), strict=True):
            blocks.append(terms[kept[rows]] @ _to_orthonormal(terms[kept[rows]]))
        own = sparse.block_diag([sparse.coo_array(block) for block in blocks], format="csc")
        return sparse.hstack([own, sparse.csc_array(self._shared_basis(kept)[1])], format="csc")

    def _stretches(self) -> list[slice]:
        ends = np.cumsum([len(terms) for terms in self.own])
        return [slice(end - len(terms), end) for terms, end in zip(self.own, ends, strict=True)]

    def _without_own(self, values: np.ndarray, kept: np.ndarray) -> np.ndarray:
        rest = np.array(values, float)
        for terms, rows in zip(self.own, self._stretches(), strict=True):
            used = kept[rows]
            rest[rows] -= terms @ np.linalg.lstsq(terms[used], rest[rows][used], _ROUNDING)[0]
        return rest

    def _shared_basis(self, kept: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return what the shared terms add to the own ones: in all rows, and in those `kept`."""
        rest = self._without_own(self.shared, kept)
        largest = np.linalg.norm(self.shared[kept], axis=0).max(initial=0)
        rest = rest @ _to_orthonormal(rest[kept], largest)
        return rest, rest[kept]


def drift_basis(rows: int, period: float | None, usable: int) -> np.ndarray:
    """Return (rows, terms): a constant and, with a `period`, a line and the cosines that slow."""
    time = (np.arange(rows) + 0.5) / rows
    if period is None:
        return np.ones((rows, 1))
    cosines = int(2 * rows / period)
    if cosines > usable / 2:
        raise InputError(
            f"drift_period={period:g} would remove {cosines} cosines from {usable} usable scans. "
            "It is in scans, not seconds or hertz; the default is 64. For seconds, give "
            "`drift_seconds` and `tr`."
        )
    # Cosines are level at both ends, so alone they would leave the ends of a trend behind.
    return np.column_stack([time, np.cos(np.pi * np.outer(time, np.arange(cosines + 1)))])


def scans_per_usual_tr(tr: float | None) -> float:
    """Return how many scans pass in two seconds, or 1 if they are slower or the TR is unknown."""
    return max(USUAL_TR / tr, 1) if tr else 1


def _varying(confounds: np.ndarray, kept: np.ndarray) -> np.ndarray:
    """Return the confounds that vary in the kept rows, centred and scaled, as units differ much."""
    if not kept.any():
        return confounds[:, :0]
    spread = np.ptp(confounds[kept], axis=0)
    varies = spread > _ROUNDING**1.5 * np.abs(confounds[kept]).max(axis=0)
    return (confounds - confounds[kept].mean(axis=0))[:, varies] / spread[varies]


def _to_orthonormal(terms: np.ndarray, largest: float = 0) -> np.ndarray:
    """Return the matrix that turns the columns into an orthonormal basis of their span."""
    _, sizes, axes = np.linalg.svd(terms, full_matrices=False)
    real = sizes > _ROUNDING * sizes.max(initial=largest)
    return axes[real].T / sizes[real]
