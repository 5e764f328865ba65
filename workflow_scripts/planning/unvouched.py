"""Having Snakemake make an output again when nothing vouches for it.

Snakemake compares a job's settings only if it has a record of every output. Without one, as after
`.snakemake` is lost or when a job gains an output, it takes the old files for current. A sampling
job that starts for this reason keeps its file, if that is what was asked for.
"""

import os
from typing import Any

from snakemake.persistence import PersistenceBase

_HDF5 = b"\x89HDF\r\n\x1a\n"
# For each version of HDF5's first block, the byte at which it states the length of the file.
_LENGTH_AT = {0: 40, 1: 44, 2: 28, 3: 28}


def remake_unvouched_outputs() -> None:
    """Count a missing record, or a netCDF file that was cut short, as a change of settings."""
    if hasattr(PersistenceBase, "remakes_unvouched"):
        return
    has_record, params_changed = PersistenceBase.has_metadata, PersistenceBase.params_changed

    def changed(records: Any, job: Any, file: Any = None) -> Any:
        if file is None and (not has_record(records, job) or any(map(is_cut_short, job.output))):
            return True
        return params_changed(records, job, file)

    PersistenceBase.has_metadata = lambda records, job: True
    PersistenceBase.params_changed = changed
    PersistenceBase.remakes_unvouched = True


def is_cut_short(path: str) -> bool:
    """Tell whether a netCDF file is shorter than it says, or does not begin as one."""
    if not str(path).endswith(".nc") or not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        head = file.read(64)
    if len(head) < 64 or not head.startswith(_HDF5):
        return True
    start = _LENGTH_AT.get(head[8], _LENGTH_AT[3])
    return os.path.getsize(path) < int.from_bytes(head[start : start + 8], "little")
