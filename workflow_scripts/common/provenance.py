"""The software that made a result."""

import platform
import shutil
import subprocess
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from tvp_core.settings import SAMPLER_VERSION
from tvp_tvar import __version__

_ROOT = Path(__file__).parents[2]
_PACKAGES = (
    "snakemake",
    "numpy",
    "numba",
    "scipy",
    "pandas",
    "arviz",
    "nilearn",
    "matplotlib",
)


def software() -> dict[str, str]:
    return {
        "commit": _commit(),
        "sampler version": str(SAMPLER_VERSION),
        "platform": f"{platform.system()} {platform.machine()}",
        "python": platform.python_version(),
        "tvp-tvar": __version__,
        **{package: _version(package) for package in _PACKAGES},
    }


def _version(package: str) -> str:
    try:
        return version(package)
    except PackageNotFoundError:
        return "not installed"


def _commit() -> str:
    # An installed workflow may lie inside the user's own repository, whose commit is not ours.
    if not ((_ROOT / ".git").exists() and shutil.which("git")):
        return "not a git checkout"
    # Publishing one result must not mark the next as made by edited code.
    changed = _git("status", "--porcelain", "--untracked-files=no", "--", ":!results")
    commit = _git("rev-parse", "--short=12", "HEAD") or "unknown"
    return f"{commit} with local changes" if changed else commit


def _git(*arguments: str) -> str:
    command = ["git", *arguments]
    found = subprocess.run(command, cwd=_ROOT, capture_output=True, text=True, check=False)
    return found.stdout.strip()
