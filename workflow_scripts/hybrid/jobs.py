"""What the hybrid's jobs share: the prepared scans, and the origin of what they store."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from tvp_core.errors import InputError, NumericalError
from tvp_tvar.hybrid.preparation import Run, with_lags
from tvp_tvar.hybrid.settings import SAMPLER_VERSION, HybridSettings
from tvp_tvar.hybrid.standardising import Scans, standardise
from workflow_scripts.common.files import read_json
from workflow_scripts.common.records import data_digest
from workflow_scripts.hybrid.planning import options_for
from workflow_scripts.sources.dataset import naming_run
from workflow_scripts.sources.region_files import read_regions


@dataclass(frozen=True)
class Job:
    scans: Scans  # a Run, if lags can be fitted
    lags_left_out: str
    settings: HybridSettings
    about: dict[str, Any]  # regions/<data set>.json
    digest: str  # of the numbers as read: prepared ones differ in rounding between machines

    def origin(self, kind: str, **identity: int) -> dict[str, Any]:
        """All that decides the numbers of a job of this kind."""
        data = {"data_digest": self.digest, "joins": self.about.get("joins") or None}
        options = options_for(kind, asdict(self.settings))
        return {"kind": kind, **identity, **data, "sampler_version": SAMPLER_VERSION, **options}

    def to_sample(self, output: Path) -> Run | None:
        """None if lags are left out. That shows only in the data, so `output` must still exist."""
        if isinstance(self.scans, Run):
            return self.scans
        print(self.lags_left_out)
        output.parent.mkdir(parents=True, exist_ok=True)
        output.touch()
        return None


@contextmanager
def job_on(table: Path, info: Path, options: dict[str, Any]) -> Iterator[Job]:
    """Errors inside name the data set. BLAS has one thread, since more would change rounding."""
    about = read_json(info)
    y, censor, regressors, _ = read_regions(table, info)
    given = np.column_stack([part for part in (y, censor, regressors) if part is not None])
    with _naming(table.stem, about.get("joined")), threadpool_limits(1):
        settings = HybridSettings(**options).at_tr(about.get("tr"))
        scans = standardise(y, settings.drift_period, censor, regressors)
        digest = data_digest(np.nan_to_num(given.astype(float)))
        yield Job(*with_lags(scans, settings.lags), settings, about, digest)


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
            "on without a run, add it to the list `data.exclude`."
        ) from None
