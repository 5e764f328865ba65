# The checked config, the data sets, and what every rule uses.

import gc
import json
import os
import shlex
import sys
from collections.abc import Callable
from itertools import product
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
from tvp_core.settings import SAMPLER_VERSION
from tvp_core.source_files import kernel_digest
from tvp_tvar.command.progress import watch
from workflow_scripts.chain_files import FORMAT_VERSION, sampling_options
from workflow_scripts.planning import checks
from workflow_scripts.planning.code_hashes import module_hash
from workflow_scripts.planning.configuration import dataset_config, load_config, variant_config
from workflow_scripts.planning.cost import chain_cost, replayed_model, requests
from workflow_scripts.planning.failures import repeat_errors
from workflow_scripts.planning.locks import clear_stale_locks
from workflow_scripts.planning.source_digests import content_digest, movable
from workflow_scripts.planning.wake_ups import keep_one_timer
from workflow_scripts.sources.catalog import (
    list_datasets,
    missing_downloads,
    synthetic_file,
)
from workflow_scripts.warm_start import server

try:
    config = load_config(
        [*Path().glob("config.yaml"), *workflow.overwrite_configfiles],
        workflow.config_settings.config,
    )
    PRESET = config["preset"]
    OUT = Path("results") / PRESET
    DATASETS = {dataset.id: dataset for dataset in list_datasets(config["data"], OUT)}
except InputError as error:
    raise WorkflowError(str(error)) from None

LOGS = OUT / "logs"
ENV = str(ROOT / "envs" / "environment.yaml")
# As params. Functions, because Snakemake objects to a plain param that begins an output's path.
THIS_RUN = {"out": lambda wildcards: str(OUT), "preset": lambda wildcards: PRESET}
CHAINS = range(1, config["mcmc"]["chains"] + 1)
# The settings for each value of the `variant` wildcard; the main analysis has the empty one.
VARIANTS = {"": config} | {
    f"sensitivity/{variant['name']}/": variant_config(config, variant["name"])
    for variant in config["sensitivity"]
}
Files = Callable[[Wildcards], list]
# What each analysis makes. Its rule file adds it, and this is all that other rule files know of it.
TARGETS: dict[str, Files] = {}

if workflow.is_main_process:
    clear_stale_locks()
    keep_one_timer()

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


def call(script: str, code: str | None = None, **settings: Any) -> dict[str, Any]:
    """The params with which `run_script` calls `main` of workflow_scripts.<script>.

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
        "code": code or code_hash(script),
        "settings": settings_of_job,
        "job": files_of_job,
    }


def each_dataset(*patterns: Path | str) -> Files:
    """An input function: these files, for every data set."""
    return lambda wildcards: expand(list(patterns), dataset=require_datasets())


def figure_files(name: str, folder: Path = OUT) -> list[str]:
    return [f"{folder}/figures/{name}.{kind}" for kind in ("pdf", "png")]


def table_files(name: str, folder: Path = OUT) -> list[str]:
    return [f"{folder}/tables/{name}.{kind}" for kind in ("tsv", "tex")]


def code_hash(*modules):
    """A param that changes with these modules of workflow_scripts, or with what they import."""
    return lambda wildcards: module_hash(*modules)


def as_json(value):
    """A param that holds `value`, or `value(wildcards)`, as JSON; braces in it stay text."""
    return lambda wildcards: json.dumps(
        value(wildcards) if callable(value) else value, sort_keys=True
    )


def sampler_ready(path="general"):
    """The input that makes a data set's first sampling jobs wait: see the rule `ready`."""
    return lambda wildcards: ancient(
        f"{OUT}/flags/ready/{path}/{wildcards.get('variant', '')}{wildcards.get('dataset', 'all')}.ok"
    )


def requested():
    """The targets on the command line. Known only inside input and params functions."""
    return {str(target) for target in workflow.dag_settings.targets} or {"all"}


def series_to_check(wildcards):
    """Every series that the requested targets will sample from, and those already made."""
    targets = requested()
    if "publish" in targets:
        targets = targets - {"publish"} | set(config["publish"]["include"])
    wanted = set()
    for target in targets:
        parts = set(Path(target).with_suffix("").parts)
        if not parts & {"simulation", "scorecard"}:
            variants = VARIANTS if target == "sensitivity" else [""]
            wanted.update(product(variants, parts & DATASETS.keys() or DATASETS))
    paths = {
        (variant, dataset): OUT / f"{variant}series/{dataset}.tsv"
        for variant, dataset in product(VARIANTS, DATASETS)
    }
    return [path for key, path in paths.items() if key in wanted or path.exists()]


def settings_of(wildcards):
    return dataset_config(VARIANTS[wildcards.get("variant", "")], DATASETS[wildcards.dataset])


def chain_options(wildcards):
    options = sampling_options(settings_of(wildcards), wildcards.get("config"))
    return json.dumps(options, sort_keys=True)


def _job_cost(wildcards, model, rank, draws=0):
    dataset, settings = DATASETS[wildcards.dataset], settings_of(wildcards)
    shape, lags, mcmc = (dataset.rows, dataset.series), settings["model"]["lags"], settings["mcmc"]
    return chain_cost(shape, lags, model, rank, mcmc["iterations"], draws, mcmc["scheme"])


def chain_job_cost(wildcards, input):
    return _job_cost(wildcards, wildcards.config, int(wildcards.rank))


def replay_job_cost(wildcards, input):
    model = replayed_model(settings_of(wildcards))
    return _job_cost(wildcards, model["config"], model["rank"], config["granger"]["draws"])


def chain_paths(dataset, variant=""):
    settings = VARIANTS[variant]
    return [
        f"{OUT}/{variant}chains/{dataset}/{model}/rank-{rank}/chain-{chain}.npz"
        for model in settings["model"]["configs"]
        for rank in sorted(settings["model"]["ranks"])
        for chain in range(1, settings["mcmc"]["chains"] + 1)
    ]


def connectivity_paths(dataset, variant=""):
    return [
        f"{OUT}/{variant}connectivity/{dataset}/chain-{chain}.npz"
        for chain in range(1, VARIANTS[variant]["mcmc"]["chains"] + 1)
    ]


def require_datasets():
    if not DATASETS:
        raise WorkflowError(
            "data.sources is empty: name your data in config.yaml (docs/your-data.md), "
            "or choose the preset demo, laptop or paper."
        )
    return list(DATASETS)


def fmri_targets(wildcards):
    return [
        OUT / "datasets.tsv",
        *expand(OUT / "connectivity/{dataset}/counts.tsv", dataset=require_datasets()),
        *quality_targets(wildcards),
        *figures_targets(wildcards),
        *convergence_targets(wildcards),
    ]


def all_targets(wildcards):
    simulated = simulation_targets(wildcards) if "simulation" in config["methods"] else []
    if simulated and not DATASETS:
        return [*simulated, *report_targets(wildcards)]
    paper = [*fmri_targets(wildcards), *check_targets(wildcards)]
    methods = {"paper": paper, "hybrid": hybrid_targets(wildcards), "simulation": simulated}
    chosen = [file for method in config["methods"] for file in methods[method]]
    return [*chosen, *report_targets(wildcards)]
