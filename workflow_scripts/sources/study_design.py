"""The runs of the reading study (Wehbe et al. 2014), and of the synthetic subject in its format."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from tvp_core.errors import InputError
from workflow_scripts.sources.dataset import Dataset, identity

URL = "http://www.cs.cmu.edu/~fmri/plosone/files"
FOLDER = "data/wehbe"
SUBJECTS = 8
RUN_SCANS = (340, 352, 279, 380)
BREAK_SCANS = (10, 5)  # the fixation cross before and after each run: 20 s and 10 s
LABELLED_REGIONS = 116
SYNTHETIC_RUN_SCANS = (255, 215)
SYNTHETIC_REGIONS = 6


def subject_files(source: dict[str, Any]) -> dict[int, Path]:
    """Where each chosen subject's file is, or will be."""
    folder = Path(source.get("path", FOLDER)).expanduser()
    return {n: folder / f"subject_{n}.mat" for n in _numbers(source, "subjects", SUBJECTS)}


def study_datasets(source: dict[str, Any]) -> Iterator[Dataset]:
    for subject, path in subject_files(source).items():
        for run in _numbers(source, "runs", len(RUN_SCANS)):
            yield Dataset(
                **identity({"sub": str(subject), "run": str(run)}),
                **_mat_run(source, path, run, RUN_SCANS),
                series=LABELLED_REGIONS,
                memory_mb=2000,
            )


def synthetic_datasets(source: dict[str, Any], path: Path) -> Iterator[Dataset]:
    for run in _numbers(source, "runs", len(SYNTHETIC_RUN_SCANS)):
        who = identity({"sub": "synthetic", "run": str(run)})
        who["label"] = f"Synthetic subject, run {run}"
        yield Dataset(
            **who,
            **_mat_run(source, path, run, SYNTHETIC_RUN_SCANS),
            series=SYNTHETIC_REGIONS,
            synthetic=True,
        )


def _mat_run(
    source: dict[str, Any], path: Path, run: int, scans: tuple[int, ...]
) -> dict[str, Any]:
    return {
        "kind": "mat",
        "files": {"data": str(path)},
        "options": {"regions": source["regions"], "run": run, "drop_scans": list(BREAK_SCANS)},
        "rows": scans[run - 1] - sum(BREAK_SCANS),
    }


def _numbers(source: dict[str, Any], key: str, last: int) -> list[int]:
    chosen = [str(value) for value in source.get(key, range(1, last + 1))]
    for value in chosen:
        if not (value.isdecimal() and 1 <= int(value) <= last):
            raise InputError(
                f"data.sources: kind `{source['kind']}` has {key} 1 to {last}, not {value!r}."
            )
    return [int(value) for value in chosen]
