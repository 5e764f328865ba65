"""The last check before sampling: each series has passed its own, and the prior must fit it."""

from pathlib import Path

from tvp_core.errors import InputError
from workflow_scripts.common.files import read_series


def main(series: list[Path], nu: dict[str, float | None], flag: Path) -> None:
    """Refuse series that do not suit the priors, before any is sampled.

    `nu` is given for each variant's folder, which lies beside that of `flag`.
    """
    priors = {flag.parents[1] / variant / "series": value for variant, value in nu.items()}
    for path in series:
        if (value := priors[path.parent]) is not None:
            count = len(read_series(path)[1])
            if value <= count - 1:
                raise InputError(
                    f"model.nu must exceed {count - 1} for the series of {path}, not {value:g}"
                )
    flag.touch()
