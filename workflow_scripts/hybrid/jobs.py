"""What the hybrid's jobs share: a prepared run, and the origin of what they store."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from tvp_core.errors import NumericalError
from tvp_tvar.hybrid.preparation import Run, prepare
from tvp_tvar.hybrid.settings import SAMPLER_VERSION, HybridSettings
from workflow_scripts.common.records import data_digest
from workflow_scripts.hybrid.planning import options_for
from workflow_scripts.sources.dataset import naming_run
from workflow_scripts.sources.region_files import read_regions


@dataclass(frozen=True)
class Job:
    run: Run
    settings: HybridSettings
    digest: str  # of the numbers as read: prepared ones differ in rounding between machines

    def origin(self, kind: str, **identity: int) -> dict[str, Any]:
        """All that decides the numbers of a job of this kind."""
        data = {"data_digest": self.digest, "sampler_version": SAMPLER_VERSION}
        return {"kind": kind, **identity, **data, **options_for(kind, asdict(self.settings))}


@contextmanager
def job_on(table: Path, info: Path, options: dict[str, Any]) -> Iterator[Job]:
    """Errors inside name the data set. BLAS has one thread, since more would change rounding."""
    y, censor, regressors, _ = read_regions(table, info)
    settings = HybridSettings(**options)
    given = np.column_stack([part for part in (y, censor, regressors) if part is not None])
    try:
        with naming_run(table.stem), threadpool_limits(1):
            run = prepare(y, settings, censor, regressors)
            yield Job(run, settings, data_digest(np.nan_to_num(given.astype(float))))
    except NumericalError as error:
        raise NumericalError(f"data set {table.stem}: {error}") from None
