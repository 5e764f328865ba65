"""Moving aside the results that the present settings no longer ask for. Chains stay in place."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from pathlib import Path

FOLDER = "superseded"
# Stored chains, and the series that they are known by, may be wanted again and are costly.
_KEPT_SUFFIX, _KEPT_FOLDERS = ".npz", {FOLDER, "logs", "flags", "series", "simulation"}


def of_other_datasets(out: Path, datasets: Collection[str], fits: Collection[str]) -> list[Path]:
    """List the files of data sets that are no longer analysed, or no longer fitted alone."""
    former = {path.stem for path in out.glob("regions/*.json")} - {*datasets, *fits}
    files = [path for path in out.glob("regions/*") if path.stem in former]
    for folder in out.glob("hybrid/*"):
        if folder.name not in fits:
            files += _files_in(folder)
    if former:
        for path in _files_in(out):
            folders = path.relative_to(out).parts[:-1]
            if former.intersection(folders[1:]) and not _KEPT_FOLDERS.intersection(folders):
                files.append(path)
    return files


def unplanned(folder: Path, planned: Iterable[Path | str]) -> list[Path]:
    """List the files in a folder that are not among those `planned`."""
    wanted = set(map(Path, planned))
    return [path for path in _files_in(folder) if path not in wanted]


def move_aside(out: Path, files: Iterable[Path]) -> None:
    """Move the files to the same places under `superseded/`, and remove the folders left empty."""
    for path in dict.fromkeys(files):
        if path.suffix == _KEPT_SUFFIX or not path.is_file():
            continue
        target = out / FOLDER / path.relative_to(out)
        target.parent.mkdir(parents=True, exist_ok=True)
        path.replace(target)
        with suppress(OSError):
            for folder in path.relative_to(out).parents[:-1]:
                (out / folder).rmdir()


def _files_in(folder: Path) -> Iterator[Path]:
    return (path for path in folder.rglob("*") if path.is_file())
