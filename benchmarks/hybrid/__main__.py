"""Run the studies that are named, or all, and write their tables. A stopped run resumes.

python -m benchmarks.hybrid [--cores N] [--out FOLDER] [STUDY ...]
"""

import argparse
import json
import time
from importlib import import_module
from pathlib import Path

import pandas as pd

from benchmarks.hybrid.data import CACHE
from tvp_tvar.shared.files import atomic_path, plain
from tvp_tvar.shared.parallel import run_tasks

# Each is a module with CASES, `measure(*case)` giving rows, and `summarise(rows)`.
STUDIES = ("networks", "change", "agreement", "held_out", "known_graphs", "scaling")


def rows_of(study: str, case: tuple) -> list[dict]:
    path = CACHE / study / f"{'_'.join(map(str, case))}.json"
    if not path.exists():
        start = time.process_time()
        rows = import_module(f"benchmarks.hybrid.{study}").measure(*case)
        with atomic_path(path) as partial:
            partial.write_text(json.dumps(rows, default=plain))
        print(f"{study} {case}: {time.process_time() - start:.0f} CPU s", flush=True)
    return json.loads(path.read_text())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="*", metavar="STUDY", help=", ".join(STUDIES))
    parser.add_argument("--cores", type=int)
    parser.add_argument("--out", type=Path, default=CACHE)
    arguments = parser.parse_args()
    for study in arguments.studies or STUDIES:
        if study not in STUDIES:
            parser.error(f"there is no study {study!r}")
        module = import_module(f"benchmarks.hybrid.{study}")
        done = run_tasks(rows_of, [(study, case) for case in module.CASES], arguments.cores, study)
        rows = pd.DataFrame([row for rows in done for row in rows])
        summary = module.summarise(rows)
        for table, name in ((rows, f"{study}_cases"), (summary.reset_index(), study)):
            with atomic_path(arguments.out / f"{name}.tsv") as partial:
                table.to_csv(partial, sep="\t", index=False, float_format="%.4g")
        print(f"\n{module.__doc__}\n{summary.round(3).to_string()}", flush=True)


if __name__ == "__main__":
    main()
