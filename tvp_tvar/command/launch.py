"""Finding the workflow, and starting Snakemake on it."""

from collections.abc import Sequence
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
# A wheel holds the workflow inside the package; a checkout has it at the root.
WORKFLOW = _PACKAGE / "workflow" if (_PACKAGE / "workflow").is_dir() else _PACKAGE.parent


def run_workflow(options: Sequence[str]) -> int:
    """Run Snakemake, and return its exit status.

    It runs in this process, so a signal to the command reaches it.
    """
    from snakemake.cli import main

    try:
        main(["--snakefile", str(WORKFLOW / "Snakefile"), *with_packaged_profiles(options)])
    except SystemExit as end:
        if not isinstance(end.code, str):
            return end.code or 0
        raise
    return 0


def with_packaged_profiles(options: Sequence[str]) -> list[str]:
    """Let `--profile profiles/slurm` work in any folder that has no such profile of its own."""
    words = []
    for word in options:
        words += word.split("=", 1) if word.startswith("--profile=") else [word]
    return [
        _find_profile(word) if before == "--profile" else word
        for before, word in zip(["", *words], words, strict=False)
    ]


def _find_profile(name: str) -> str:
    packaged = WORKFLOW / name
    return str(packaged) if packaged.exists() and not Path(name).exists() else name
