"""The last check before sampling: each series has passed its own, and the prior must fit it."""

from pathlib import Path

from tvp_core.errors import InputError
from workflow_scripts.common.script import run
from workflow_scripts.planning.cost import table_shape


def main(series: list[Path], nu: dict[str, float | None], flag: Path) -> None:
    """`nu` is given for each variant's folder, which lies beside that of `flag`."""
    for variant, value in nu.items():
        for path in series:
            count = table_shape(path)[1]
            applies = path.parent == flag.parents[1] / variant / "series"
            if applies and value is not None and value <= count - 1:
                raise InputError(
                    f"model.nu must exceed {count - 1} for the series of {path}, not {value}"
                )
    flag.touch()


if __name__ == "__main__":
    run(main)
