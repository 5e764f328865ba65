"""The runs that follow the paper's design closely enough to be judged against it."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from tvp_core.errors import InputError
from workflow_scripts.checks.refit_files import effort
from workflow_scripts.common.files import read_json, read_tsv
from workflow_scripts.publish.contents import PROVENANCE
from workflow_scripts.publish.paper import has_all_models, has_priors, paper_values
from workflow_scripts.simulation.wording import error_effort, grid_effort

LIMITS = paper_values()["evidence"]


@dataclass(frozen=True)
class Results:
    """Results lie in a published folder or a run's own; `publish.include` says what they hold."""

    folder: Path
    settings: dict[str, Any]

    @property
    def source(self) -> str:
        return self.folder.name

    @property
    def sweeps(self) -> int:
        return self.settings["simulation"]["iterations"]

    def holds(self, *analyses: str) -> bool:
        return bool(set(analyses) & set(self.settings["publish"]["include"]))

    def table(self, name: str) -> pd.DataFrame:
        path = self.folder / name
        try:
            return read_tsv(path)
        except (OSError, ValueError):
            raise InputError(f"{path} is missing or damaged: make that run again") from None


class Simulation(Results):
    @property
    def sweeps(self) -> int:
        return min(super().sweeps, self.settings["simulation"]["error_iterations"])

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
        """Return the DICs' Monte Carlo errors under the paper's own sampler, by data set."""
        return self.table("simulation/errors.tsv").query("scheme == 'plain'")


class Rerun(Results):
    """A rerun fits part of the Monte Carlo study again, with longer chains."""

    @property
    def description(self) -> str:
        chains = grid_effort(self.settings["simulation"])
        return f"the misclassified synthetic data sets and as many correct ones; {chains}"


@dataclass(frozen=True)
class Scan(Results):
    """A scan is the fit of one of the study's 32 data sets."""

    dataset: str
    subject: int
    run: int
    rows: int

    @property
    def sweeps(self) -> int:
        return self.settings["mcmc"]["iterations"]

    @property
    def description(self) -> str:
        chains = effort(self.settings["mcmc"])
        if any("longer_chains" in source for source in self.settings["data"]["sources"]):
            chains += " or more"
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


@dataclass(frozen=True)
class Evidence:
    simulation: Simulation | None
    rerun: Rerun | None
    scans: list[Scan]  # the longest fit of each data set to which all the models were fitted
    networks: Scan | None
    controls: Scan | None

    @property
    def first(self) -> Scan | None:
        return next((scan for scan in self.scans if (scan.subject, scan.run) == (1, 1)), None)


def gather(runs: Sequence[Results], paper: dict[str, Any]) -> Evidence:
    fmri = paper["fmri"]
    scans = {
        (scan.subject, scan.run): scan
        for scan in _scans(runs, fmri, "fmri")
        if has_all_models(scan.settings, fmri)
    }
    return Evidence(
        _largest_simulation(runs, paper["simulation"]),
        next((Rerun(run.folder, run.settings) for run in runs if run.holds("chain_length")), None),
        [scans[key] for key in sorted(scans)],
        _example(runs, fmri, "fmri", "granger"),
        _example(runs, fmri, "controls"),
    )


def published_runs(root: Path) -> Iterator[Results]:
    for path in sorted(root.glob(f"*/{PROVENANCE}")):
        try:
            run = Results(path.parent, read_json(path)["settings"])
            run.holds()
        except (ValueError, KeyError, TypeError):
            raise InputError(f"{path} is damaged: publish that run again") from None
        yield run


def region_labels(paper: dict[str, Any]) -> set[str]:
    both, right = paper["regions"]["both_sides"], paper["regions"]["right_only"]
    labels = [f"{area}.L" for area in both] + [f"{area}.R" for area in both + right]
    return {label.replace(" ", "") for label in labels}


def _largest_simulation(runs: Sequence[Results], paper: dict[str, Any]) -> Simulation | None:
    """Return the largest Monte Carlo study that has the paper's series length and ranks."""

    def size(run: Simulation) -> tuple[int, int]:
        study = run.settings["simulation"]
        return study["datasets"], study["chains"] * study["iterations"]

    studies = []
    for run in runs:
        study = run.settings["simulation"]
        same_design = (study["rows"], sorted(study["ranks"])) == (paper["rows"], paper["ranks"])
        if run.holds("simulation") and same_design and study["datasets"] >= LIMITS["simulated"]:
            studies.append(Simulation(run.folder, run.settings))
    return max(studies, key=size, default=None)


def _example(runs: Sequence[Results], paper: dict[str, Any], *analyses: str) -> Scan | None:
    """Return the longest fit of subject 1, run 1 with the paper's own model and Granger rule."""
    scans = [
        scan
        for scan in _scans(runs, paper, *analyses)
        if (scan.subject, scan.run) == (1, 1)
        and scan.network_model == (paper["selected"]["config"], paper["selected"]["rank"])
        and paper["granger"].items() <= scan.settings["granger"].items()
    ]
    return scans[-1] if scans else None


def _scans(runs: Sequence[Results], paper: dict[str, Any], *analyses: str) -> Iterator[Scan]:
    """Yield the fits of the paper's data with its regions and priors, the shortest first."""
    runs = [run for run in runs if run.holds(*analyses) and has_priors(run.settings, paper)]
    runs.sort(key=lambda run: run.settings["mcmc"]["chains"] * run.settings["mcmc"]["iterations"])
    names = {(str(s), str(r)): (s, r) for s in paper["subjects"] for r in paper["runs"]}
    for run in runs:
        named = [
            Scan(run.folder, run.settings, row["dataset"], *key, row["rows"])
            for row in run.table("datasets.tsv").to_dict("records")
            if (key := names.get((row["subject"], row["run"]))) and not row["synthetic"]
        ]
        regions = region_labels(paper)
        scans = [scan for scan in named if set(scan.own("tables", "regions")["label"]) == regions]
        if not any(_is_other_data(scan, paper) for scan in scans):
            yield from scans


def _is_other_data(scan: Scan, paper: dict[str, Any]) -> bool:
    """Tell whether a run named subject 1, run 1 has a DIC too far off to be the paper's data."""
    if (scan.subject, scan.run) != (1, 1) or not scan.holds("fmri"):
        return False
    dic = scan.dics["dic_c1"].get(("static", 1))
    return dic is not None and abs(dic / paper["dic"]["static"][0] - 1) > LIMITS["same_data"]
