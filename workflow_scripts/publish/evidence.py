"""The published runs that follow the paper's design closely enough to be judged against it."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from tvp_core.errors import InputError
from tvp_core.settings import CONFIGS
from workflow_scripts.common.files import read_json, read_tsv
from workflow_scripts.publish.contents import PROVENANCE
from workflow_scripts.simulation.wording import error_effort, grid_effort

# With fewer, almost any result would pass a test of equal proportions.
FEWEST_SIMULATED = 25


@dataclass(frozen=True)
class Published:
    folder: Path
    settings: dict[str, Any]

    @property
    def source(self) -> str:
        return self.folder.name

    def table(self, name: str) -> pd.DataFrame:
        path = self.folder / name
        try:
            return read_tsv(path)
        except (OSError, ValueError):
            raise InputError(f"{path} is missing or damaged: publish that run again") from None


class Simulation(Published):
    @property
    def description(self) -> str:
        study = self.settings["simulation"]
        return (
            f"{study['datasets']} synthetic data sets a configuration, each drawn again until "
            f"{study['stability']}; {grid_effort(study)}; Figures 2 to 4 from {error_effort(study)}"
        )

    def choices(self, truths: Collection[str]) -> pd.DataFrame:
        table = self.table("simulation/selections.tsv").astype({"dataset": int})
        return table[(table["dic"] == "c1") & table["truth"].isin(truths)]

    def errors(self, scheme: str, kind: str) -> pd.Series:
        table = self.table("simulation/errors.tsv")
        return table.loc[table["scheme"] == scheme, f"se_{kind}"]

    def mixing(self, scheme: str) -> pd.DataFrame:
        table = self.table("simulation/tables/mixing.tsv")
        return table[table["scheme"] == scheme]


@dataclass(frozen=True)
class Scan(Published):
    """One of the study's 32 data sets."""

    dataset: str
    subject: int
    run: int
    rows: int

    @property
    def description(self) -> str:
        mcmc, selected = self.settings["mcmc"], self.selected
        return (
            f"subject {self.subject}, run {self.run}; {mcmc['chains']} × {mcmc['iterations']:,} "
            f"sweeps a model; selected {selected['config']} at rank {selected['rank']}"
        )

    @cached_property
    def selected(self) -> dict[str, Any]:
        return read_json(self.folder / f"selection/{self.dataset}/selected.json")

    @cached_property
    def dics(self) -> pd.DataFrame:
        return self.own("selection", "dic").set_index(["config", "rank"]).sort_index()

    def own(self, stage: str, name: str) -> pd.DataFrame:
        return self.table(f"{stage}/{self.dataset}/{name}.tsv")


def find_simulation(root: Path, paper: dict[str, Any]) -> Simulation | None:
    """The largest study with the paper's series length and ranks."""

    def size(run: Simulation) -> tuple[int, int]:
        study = run.settings["simulation"]
        return study["datasets"], study["chains"] * study["iterations"]

    runs = [
        Simulation(run.folder, run.settings)
        for run in _published(root, "simulation")
        for study in [run.settings["simulation"]]
        if study["datasets"] >= FEWEST_SIMULATED
        and (study["rows"], sorted(study["ranks"])) == (paper["rows"], paper["ranks"])
    ]
    return max(runs, key=size, default=None)


def find_scans(root: Path, paper: dict[str, Any]) -> dict[tuple[int, int], Scan]:
    """By subject and run, real data with the paper's regions and model; the longest fit of each."""
    runs = [run for run in _published(root, "fmri") if _has_model(run.settings, paper)]
    runs.sort(key=lambda run: run.settings["mcmc"]["chains"] * run.settings["mcmc"]["iterations"])
    names = {
        (str(subject), str(run)): (subject, run)
        for subject in paper["subjects"]
        for run in paper["runs"]
    }
    scans = {}
    for run in runs:
        for row in run.table("datasets.tsv").to_dict("records"):
            key = names.get((row["subject"], row["run"]))
            if key and not row["synthetic"]:
                scan = Scan(run.folder, run.settings, row["dataset"], *key, row["rows"])
                if set(scan.own("tables", "regions")["label"]) == region_labels(paper):
                    scans[key] = scan
    return dict(sorted(scans.items()))


def region_labels(paper: dict[str, Any]) -> set[str]:
    both, right = paper["regions"]["both_sides"], paper["regions"]["right_only"]
    labels = [f"{area}.L" for area in both] + [f"{area}.R" for area in both + right]
    return {label.replace(" ", "") for label in labels}


def _has_model(settings: dict[str, Any], paper: dict[str, Any]) -> bool:
    model = settings["model"] | {"nu": settings["model"]["nu"] or paper["model"]["nu"]}
    return (
        all(model[key] == value for key, value in paper["model"].items())
        and sorted(model["ranks"]) == paper["ranks"]
        and set(model["configs"]) == set(CONFIGS)
        and not (model["own_lags"] or settings["data"]["detrend"])
    )


def _published(root: Path, analysis: str) -> Iterator[Published]:
    for path in sorted(root.glob(f"*/{PROVENANCE}")):
        try:
            settings = read_json(path)["settings"]
            included = analysis in settings["publish"]["include"]
        except (ValueError, KeyError, TypeError):
            raise InputError(f"{path} is damaged: publish that run again") from None
        if included:
            yield Published(path.parent, settings)
