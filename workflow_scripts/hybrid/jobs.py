"""What the hybrid's jobs share: the prepared scans, and the origin of what they store."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from tvp_core.errors import InputError, NumericalError
from tvp_tvar.hybrid.nuisance import scans_per_usual_tr
from tvp_tvar.hybrid.preparation import Run, with_lags
from tvp_tvar.hybrid.settings import SAMPLER_VERSION, HybridSettings
from tvp_tvar.hybrid.standardising import Scans, standardised_scans
from tvp_tvar.shared.cautions import Caution
from workflow_scripts.common.files import read_json
from workflow_scripts.common.records import data_digest
from workflow_scripts.hybrid.planning import options_for
from workflow_scripts.sources.dataset import naming_run
from workflow_scripts.sources.region_files import read_regions, stored_confounds

_UNKNOWN_GAPS = Caution(
    "lags_cut", "Lags were left out: scans were cut out of the series, at places that are unknown."
)


@dataclass(frozen=True)
class Job:
    scans: Scans  # a Run, if lags can be fitted
    lags_left_out: str
    settings: HybridSettings
    about: dict[str, Any]  # regions/<data set>.json
    digest: str  # of the numbers as read: prepared ones differ in rounding between machines

    def origin(self, kind: str, **identity: int) -> dict[str, Any]:
        """Return all that decides the numbers of a job of this kind."""
        data = {"data_digest": self.digest, "joins": self.about.get("joins") or None}
        # A fast TR gives the regressors more delays.
        faster = scans_per_usual_tr(self.about.get("tr"))
        data["delay_scale"] = faster if self.scans.regressor_names and faster > 1 else None
        options = options_for(kind, asdict(self.settings))
        return {"kind": kind, **identity, **data, "sampler_version": SAMPLER_VERSION, **options}

    def to_sample(self, output: Path) -> Run | None:
        """Return the run, or None if its lags are left out, in which case `output` is touched."""
        if isinstance(self.scans, Run):
            return self.scans
        print(self.lags_left_out)
        output.parent.mkdir(parents=True, exist_ok=True)
        output.touch()
        return None


@contextmanager
def job_on(table: Path, info: Path, options: dict[str, Any]) -> Iterator[Job]:
    """Yield a data set's job, with errors that name it and one BLAS thread, for even rounding."""
    about = read_json(info)
    y, censor, regressors, _ = read_regions(table, info)
    confounds = stored_confounds(about)
    parts = (y, censor, regressors, confounds)
    given = np.column_stack([part for part in parts if part is not None])
    with _naming(table.stem, about.get("joined")), threadpool_limits(1):
        settings = HybridSettings(**options).at_tr(about.get("tr"))
        scans = standardised_scans(y, settings.drift_period, censor, regressors, confounds)
        digest = data_digest(np.nan_to_num(given.astype(float)))
        if about.get("unknown_gaps") and settings.lags:
            yield Job(with_lags(scans, 0)[0], _UNKNOWN_GAPS, settings, about, digest)
        else:
            yield Job(*with_lags(scans, settings.lags, about.get("tr")), settings, about, digest)


@contextmanager
def _naming(dataset: str, joined: list[str] | None) -> Iterator[None]:
    try:
        yield
    except NumericalError as error:
        raise NumericalError(f"data set {dataset}: {error}") from None
    except InputError as error:
        if not joined:
            with naming_run(dataset):
                raise
        raise InputError(
            f"data sets {', '.join(joined)}, joined in that order: {str(error).rstrip('.')}. To go "
            "on without a run, name it in `--exclude` or `data.exclude`."
        ) from None
