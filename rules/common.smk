# The checked config, the data sets, and what every rule uses.

import gc
import json
import os
import shlex
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError
from snakemake.iocontainers import Namedlist, Wildcards
from snakemake.settings.types import DeploymentMethod

ROOT = Path(workflow.basedir)
sys.path.insert(0, str(ROOT))
# Planning makes millions of objects and frees few, so searching them for cycles is wasted.
gc.set_threshold(100_000)

from tvp_core.errors import InputError
from tvp_core.source_files import kernel_digest
from tvp_tvar.command.folders import local_config
from tvp_tvar.command.progress import watch
from workflow_scripts.planning.code_hashes import module_hash
from workflow_scripts.planning.configuration import default_targets, load_config, variants_of
from workflow_scripts.planning.cost import requests
from workflow_scripts.planning.failures import repeat_errors
from workflow_scripts.planning.former_rules import accept_former_rules
from workflow_scripts.planning.locks import clear_stale_locks
from workflow_scripts.planning.source_digests import content_digest, movable
from workflow_scripts.planning.superseded import move_aside, of_other_datasets, unplanned
from workflow_scripts.planning.unvouched import remake_unvouched_outputs
from workflow_scripts.planning.wake_ups import keep_one_timer
from workflow_scripts.sources.catalog import list_datasets, missing_downloads, synthetic_file
from workflow_scripts.warm_start import server

try:
    config = load_config(
        [*local_config(), *workflow.overwrite_configfiles],
        workflow.config_settings.config,
    )
    PRESET = config["preset"]
    OUT = Path("results") / PRESET
    DATASETS = {dataset.id: dataset for dataset in list_datasets(config["data"], OUT)}
except InputError as error:
    raise WorkflowError(str(error)) from None

LOGS = OUT / "logs"
ENV = str(ROOT / "envs" / "environment.yaml")
INFO = OUT / "regions/{dataset}.json"
VARIANTS = variants_of(config)
Files = Callable[[Wildcards], list]
# What each analysis makes. Its rule file adds it, and this is all that other rule files know of it.
TARGETS: dict[str, Files] = {}
# Each lists files that earlier settings made, which are moved aside when a run starts.
SUPERSEDED: list[Callable[[], list[Path]]] = []

accept_former_rules(workflow)
if workflow.is_main_process:
    clear_stale_locks()
    keep_one_timer()
    remake_unvouched_outputs()

# Paths stay out of the rules' commands, or moving the folder would count as a change of code.
prelude = f"""set -euo pipefail
export PYTHONPATH={shlex.quote(str(ROOT))}${{PYTHONPATH:+:$PYTHONPATH}} PYTHONSAFEPATH=1
export NUMBA_NUM_THREADS=${{OMP_NUM_THREADS:-1}}
drop_backup() {{ rm -f "${{@/#/.snakemake/backups/}}"; }}
"""
# Jobs use Snakemake's own Python, unless it was asked to give them an environment.
if DeploymentMethod.CONDA not in workflow.deployment_settings.deployment_method:
    python = [sys.executable]
    if workflow.is_main_process:  # a cluster's jobs must stay inside their allocations
        python += ["-IS", str(ROOT / "workflow_scripts/warm_start/client.py")]
    prelude += f'python() {{ {shlex.join(python)} "$@"; }}\n'
shell.prefix("{prelude}")


onstart:
    for files in SUPERSEDED:
        move_aside(OUT, files())
    server.start(ROOT)
    watch.start(workflow)


onerror:
    watch.causes = repeat_errors(log)


wildcard_constraints:
    variant="|".join(VARIANTS),
    dataset="|".join(DATASETS) or "(?!)",
    config="static|response|predictor|temporal",
    rank=r"[1-9]\d*",
    chain=r"[1-9]\d*",
    lags=r"[1-9]\d*",
    replicate=r"[1-9]\d*",


def call(script: str, code: str | None = None, **settings: Any) -> dict[str, Any]:
    """Return the params with which `run_script` calls `main` of workflow_scripts.<script>.

    `main` takes by name the `settings`, each a value or a function of the wildcards, and whichever
    it wants of the rule's input, output, wildcards and threads. The job runs again when a setting
    changes, or `code`, which is by default a hash of the script and of all that it imports.
    """

    def settings_of_job(wildcards: Wildcards) -> str:
        values = {key: it(wildcards) if callable(it) else it for key, it in settings.items()}
        return json.dumps(values, sort_keys=True, default=os.fspath)

    def files_of_job(wildcards: Wildcards, input: Namedlist, output: Namedlist) -> str:
        return json.dumps(dict(wildcards.items()) | dict(**input, **output))

    return {
        "script": script,
        "code": code or (lambda wildcards: module_hash(script)),
        "settings": settings_of_job,
        "job": files_of_job,
    }


def each_dataset(*patterns: Path | str) -> Files:
    """Return an input function that gives these files, for every data set."""
    return lambda wildcards: expand(list(patterns), dataset=require_datasets())


def outputs_of(names: str) -> list[str]:
    return [str(file) for name in names.split() for file in getattr(rules, name).output]


def user_file(path: str | None) -> str | None:
    """Return a path from the config, in the form that a job is given."""
    return path and movable(os.path.expanduser(path))


def numbered(count: int) -> range:
    return range(1, count + 1)


def figure_files(name: str, folder: Path = OUT) -> list[str]:
    return [f"{folder}/figures/{name}.{kind}" for kind in ("pdf", "png")]


def table_files(name: str, folder: Path = OUT) -> list[str]:
    return [f"{folder}/tables/{name}.{kind}" for kind in ("tsv", "tex")]


def requested() -> set[str]:
    """Return the command line's targets, which are known only in input and params functions."""
    return {str(target) for target in workflow.dag_settings.targets} or {"all"}


def require_datasets() -> list[str]:
    if not DATASETS:
        raise WorkflowError(
            "data.sources is empty: name your data in config.yaml (docs/your-data.md), "
            "or choose the preset demo, laptop or paper."
        )
    return list(DATASETS)


def targets_of(*names: str) -> Files:
    return lambda wildcards: [file for name in names for file in TARGETS[name](wildcards)]


def default_files(wildcards: Wildcards) -> list:
    """List the files of `all`. Without data sets, those are of whatever needs none."""
    names = default_targets(config)
    if not DATASETS and "simulation" in names and TARGETS["simulation"](wildcards):
        names = ["simulation"]
    elif not DATASETS and config["group"]["matrices"]:
        names = ["group"]
    return targets_of(*names, "report")(wildcards)
