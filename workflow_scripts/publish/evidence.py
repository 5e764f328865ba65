"""The published runs that follow the paper's design closely enough to be judged against it."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from tvp_core.errors import InputError
from tvp_core.settings import CONFIGS
from workflow_scripts.calibration.refits import effort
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

    @cached_property
    def errors(self) -> pd.DataFrame:
        """Of the paper's own sampler."""
        return self.table("simulation/errors.tsv").query("scheme == 'plain'")


class Rerun(Published):
    """Part of the Monte Carlo study again, with longer chains."""

    @property
    def description(self) -> str:
        chains = grid_effort(self.settings["simulation"])
        return f"the misclassified synthetic data sets and as many correct ones; {chains}"


@dataclass(frozen=True)
class Scan(Published):
    """One of the study's 32 data sets."""

    dataset: str
    subject: int
    run: int
    rows: int

    @property
    def description(self) -> str:
        longer = any("longer_chains" in source for source in self.settings["data"]["sources"])
        chains = effort(self.settings["mcmc"]) + " or more" * longer
        return f"subject {self.subject}, run {self.run}; {chains} a model"

    @cached_property
    def network_model(self) -> tuple[str, int]:
        model = self.settings["granger"].get("model") or self.selected
        return model["config"], model["rank"]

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


def find_rerun(root: Path) -> Rerun | None:
    return next((Rerun(run.folder, run.settings) for run in _published(root, "chain_length")), None)


def find_scans(root: Path, paper: dict[str, Any]) -> list[Scan]:
    """The longest fit of each data set to which all the paper's models were fitted."""
    scans = {
        (scan.subject, scan.run): scan
        for scan in _scans(root, paper, "fmri")
        for model in [scan.settings["model"]]
        if sorted(model["ranks"]) == paper["ranks"] and set(model["configs"]) == set(CONFIGS)
    }
    return [scans[key] for key in sorted(scans)]


def find_example(root: Path, paper: dict[str, Any], *analyses: str) -> Scan | None:
    """The longest fit of subject 1, run 1 with the paper's own model and Granger rule."""
    scans = [
        scan
        for scan in _scans(root, paper, *analyses)
        if (scan.subject, scan.run) == (1, 1)
        and scan.network_model == (paper["selected"]["config"], paper["selected"]["rank"])
        and paper["granger"].items() <= scan.settings["granger"].items()
    ]
    return scans[-1] if scans else None


def _scans(root: Path, paper: dict[str, Any], *analyses: str) -> Iterator[Scan]:
    """Real data with the paper's regions and priors, from the shortest fit to the longest."""
    runs = [run for run in _published(root, *analyses) if _has_priors(run.settings, paper)]
    runs.sort(key=lambda run: run.settings["mcmc"]["chains"] * run.settings["mcmc"]["iterations"])
    names = {(str(s), str(r)): (s, r) for s in paper["subjects"] for r in paper["runs"]}
    for run in runs:
        for row in run.table("datasets.tsv").to_dict("records"):
            key = names.get((row["subject"], row["run"]))
            if key and not row["synthetic"]:
                scan = Scan(run.folder, run.settings, row["dataset"], *key, row["rows"])
                if set(scan.own("tables", "regions")["label"]) == region_labels(paper):
                    yield scan


def region_labels(paper: dict[str, Any]) -> set[str]:
    both, right = paper["regions"]["both_sides"], paper["regions"]["right_only"]
    labels = [f"{area}.L" for area in both] + [f"{area}.R" for area in both + right]
    return {label.replace(" ", "") for label in labels}


def _has_priors(settings: dict[str, Any], paper: dict[str, Any]) -> bool:
    model = settings["model"] | {"nu": settings["model"]["nu"] or paper["model"]["nu"]}
    departs = model["own_lags"] or settings["data"]["detrend"]
    return paper["model"].items() <= model.items() and not departs


def _published(root: Path, *analyses: str) -> Iterator[Published]:
    for path in sorted(root.glob(f"*/{PROVENANCE}")):
        try:
            settings = read_json(path)["settings"]
            included = set(analyses) & set(settings["publish"]["include"])
        except (ValueError, KeyError, TypeError):
            raise InputError(f"{path} is damaged: publish that run again") from None
        if included:
            yield Published(path.parent, settings)
