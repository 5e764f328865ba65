"""Copy a run's small tables and figures to results/published/<name>/, with what made them."""

import csv
import shutil
import tempfile
from itertools import islice
from pathlib import Path
from typing import Any

from PIL import Image
from PIL.PngImagePlugin import PngInfo

from tvp_core.errors import InputError
from workflow_scripts.common.files import write_json
from workflow_scripts.common.script import tell
from workflow_scripts.publish.contents import MOST_PAIRS, PROVENANCE, PUBLISHED, SIZE_LIMIT
from workflow_scripts.publish.record import provenance
from workflow_scripts.report.items import Item
from workflow_scripts.report.templates import render


def main(out: Path, files: list[Path], settings: dict, datasets: list[str]) -> None:
    target = PUBLISHED / (settings["publish"]["name"] or settings["preset"])
    publish(out, files, provenance(out, settings, datasets), target)
    tell(f"Published {len(files)} files to {target}")


def publish(
    out: Path,
    files: list[Path],
    record: dict[str, Any],
    target: Path,
    command: str = "snakemake publish",
) -> None:
    """Replace `target` whole, or leave it as it was."""
    if target.exists() and not (target / PROVENANCE).exists():
        raise InputError(f"{target} was not made by publish: move it, or change publish.name")
    with tempfile.TemporaryDirectory(dir=out, prefix=".publish-") as scratch:
        staged = Path(scratch, "new")
        cut = []
        for file in files:
            name = file.relative_to(out)
            _copy(file, staged / name)
            if name.match("group/*.tsv") and _cut_short(staged / name):
                cut.append(name.with_suffix(""))
        write_json(record, staged / PROVENANCE)
        shown = [file for file in files if file.suffix in (".png", ".tex")]
        items = {file.relative_to(out): Item.read(file) for file in shown}
        about = {"name": target.name, "command": command, "items": items, **record}
        about |= {"cut": cut, "most_pairs": MOST_PAIRS}
        render("reproduction/published.md", staged / "README.md", **about)

        size = _size(target.parent) - _size(target) + _size(staged)
        if size > SIZE_LIMIT:
            raise InputError(
                f"{target.parent} would hold {size / 1e6:.1f} MB, and its limit is "
                f"{SIZE_LIMIT / 1e6:g} MB: shorten publish.include, or remove another folder"
            )
        target.parent.mkdir(parents=True, exist_ok=True)
        if target.exists():
            shutil.move(target, Path(scratch, "old"))
        shutil.move(staged, target)


def _copy(source: Path, copy: Path) -> None:
    copy.parent.mkdir(parents=True, exist_ok=True)
    if source.suffix != ".png":
        shutil.copyfile(source, copy)
        return
    # A palette keeps the resolution in about a third of the size.
    with Image.open(source) as image:
        notes = PngInfo()
        for key in ("Description", "Warning"):
            notes.add_itxt(key, image.info.get(key, ""))
        small = image.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
        small.save(copy, pnginfo=notes, dpi=image.info["dpi"], optimize=True)


def _cut_short(table: Path) -> bool:
    """Keep only the first rows of a table whose surest pairs lead. Tell whether any were lost."""
    with table.open(encoding="utf-8", newline="") as file:
        rows = list(islice(csv.reader(file, delimiter="\t"), MOST_PAIRS + 2))
    if len(rows) <= 1 + MOST_PAIRS:
        return False
    with table.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter="\t", lineterminator="\n").writerows(rows[: 1 + MOST_PAIRS])
    return True


def _size(folder: Path) -> int:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())
