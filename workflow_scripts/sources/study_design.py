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


def subject_files(source: dict[str, Any]) -> dict[str, Path]:
    """Return where each chosen subject's file is, or will be."""
    folder = Path(source.get("path", FOLDER)).expanduser()
    return {str(n): folder / f"subject_{n}.mat" for n in _numbers(source, "subjects", SUBJECTS)}


def study_runs(source: dict[str, Any], synthetic: Path) -> Iterator[FoundRun]:
    """Return the study's runs, with their scans and regions as `shape`, since the file may be yet
    to come.
    """
    real = source["kind"] == "study"
    scans = RUN_SCANS if real else SYNTHETIC_RUN_SCANS
    for subject, path in (subject_files(source) if real else {"synthetic": synthetic}).items():
        for number in _numbers(source, "runs", len(scans)):
            entities = {"sub": subject, "run": str(number)}
            label = {} if real else {"label": f"Synthetic subject, run {number}"}
            shape = scans[number - 1], LABELLED_REGIONS if real else SYNTHETIC_REGIONS
            own = {"run": number, "drop_scans": list(BREAK_SCANS), "shape": shape}
            yield FoundRun(identity(entities) | label, entities, {"data": path}, source | own)


def _numbers(source: dict[str, Any], key: str, last: int) -> list[int]:
    chosen = [str(value) for value in source.get(key, range(1, last + 1))]
    for value in chosen:
        if not (value.isdecimal() and 1 <= int(value) <= last):
            raise InputError(
                f"data.sources: kind `{source['kind']}` has {key} 1 to {last}, not {value!r}."
            )
    return [int(value) for value in chosen]
