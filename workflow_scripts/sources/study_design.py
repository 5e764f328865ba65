"""The runs of the reading study (Wehbe et al. 2014), and of the synthetic subject in its format."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from tvp_core.errors import InputError
from workflow_scripts.sources.dataset import FoundRun, identity

URL = "http://www.cs.cmu.edu/~fmri/plosone/files"
FOLDER = "data/wehbe"
SUBJECTS = 8
RUN_SCANS = (340, 352, 279, 380)
BREAK_SCANS = (10, 5)  # the fixation cross before and after each run: 20 s and 10 s
LABELLED_REGIONS = 116
SYNTHETIC_RUN_SCANS = (255, 215)
SYNTHETIC_REGIONS = 6
SYNTHETIC_MODEL = ("response", 2)  # its true configuration and rank
SCAN_SECONDS = 2


def subject_files(source: dict[str, Any]) -> dict[int, Path]:
    """Where each chosen subject's file is, or will be."""
    folder = Path(source.get("path", FOLDER)).expanduser()
    return {n: folder / f"subject_{n}.mat" for n in _numbers(source, "subjects", SUBJECTS)}


def study_runs(source: dict[str, Any]) -> Iterator[FoundRun]:
    for subject, path in subject_files(source).items():
        for number in _numbers(source, "runs", len(RUN_SCANS)):
            yield _mat_run(source, path, str(subject), number)


def synthetic_runs(source: dict[str, Any], path: Path) -> Iterator[FoundRun]:
    for number in _numbers(source, "runs", len(SYNTHETIC_RUN_SCANS)):
        yield _mat_run(source, path, "synthetic", number, label=f"Synthetic subject, run {number}")


def run_shape(source: dict[str, Any]) -> tuple[int, int]:
    """Scans and regions, known without the file, which may be yet to come."""
    if source["kind"] == "synthetic":
        return SYNTHETIC_RUN_SCANS[source["run"] - 1], SYNTHETIC_REGIONS
    return RUN_SCANS[source["run"] - 1], LABELLED_REGIONS


def _mat_run(source: dict[str, Any], path: Path, subject: str, number: int, **who: str) -> FoundRun:
    entities = {"sub": subject, "run": str(number)}
    settings = source | {"run": number, "drop_scans": list(BREAK_SCANS)}
    return FoundRun(identity(entities) | who, entities, {"data": path}, settings)


def _numbers(source: dict[str, Any], key: str, last: int) -> list[int]:
    chosen = [str(value) for value in source.get(key, range(1, last + 1))]
    for value in chosen:
        if not (value.isdecimal() and 1 <= int(value) <= last):
            raise InputError(
                f"data.sources: kind `{source['kind']}` has {key} 1 to {last}, not {value!r}."
            )
    return [int(value) for value in chosen]
