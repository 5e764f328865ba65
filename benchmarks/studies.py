"""Runs a package's studies and writes their tables. A stopped run resumes.

A study is a module with `CASES`, `measure(*case)` giving rows, and `summarise(rows)`.
"""

import argparse
import json
import time
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

import pandas as pd

from tvp_tvar.shared.files import atomic_path, plain
from tvp_tvar.shared.parallel import run_tasks


def rows_of(module: str, case: tuple, folder: Path) -> list[dict]:
    path = folder / f"{'_'.join(map(str, case))}.json"
    if not path.exists():
        start = time.process_time()
        rows = import_module(module).measure(*case)
        with atomic_path(path) as partial:
            partial.write_text(json.dumps(rows, default=plain))
        print(f"{folder.name} {case}: {time.process_time() - start:.0f} CPU s", flush=True)
    return json.loads(path.read_text())


def run_studies(package: str, studies: Sequence[str], cache: Path) -> None:
    """Run the studies named on the command line, or all. Finished cases are kept in `cache`."""
    parser = argparse.ArgumentParser(f"python -m {package}", description=__doc__)
    parser.add_argument("studies", nargs="*", metavar="STUDY", help=", ".join(studies))
    parser.add_argument("--cores", type=int)
    parser.add_argument("--out", type=Path, default=cache)
    arguments = parser.parse_args()
    for study in arguments.studies or studies:
        if study not in studies:
            parser.error(f"there is no study {study!r}")
        module = import_module(f"{package}.{study}")
        tasks = [(module.__name__, case, cache / study) for case in module.CASES]
        done = run_tasks(rows_of, tasks, arguments.cores, study)
        rows = pd.DataFrame([row for rows in done for row in rows])
        summary = module.summarise(rows)
        for table, name in ((rows, f"{study}_cases"), (summary.reset_index(), study)):
            with atomic_path(arguments.out / f"{name}.tsv") as partial:
                table.to_csv(partial, sep="\t", index=False, float_format="%.4g")
        print(f"\n{module.__doc__}\n{summary.round(3).to_string()}", flush=True)
