"""One data set's results, each read when first needed, and the warnings that go with them."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tvp_core.connectivity import Connectivity
from tvp_tvar.paper.dics import model_name
from tvp_tvar.paper.granger import RULES
from workflow_scripts.common.files import read_json, read_tsv
from workflow_scripts.common.stamp import Stamp


@dataclass
class DatasetResults:
    out: Path
    dataset: str

    @cached_property
    def info(self) -> dict[str, Any]:
        return read_json(self.out / "regions" / f"{self.dataset}.json")

    @cached_property
    def selected(self) -> dict[str, Any]:
        return read_json(self.path("selection", "selected.json"))

    @cached_property
    def models(self) -> pd.DataFrame:
        """A row for each configuration and rank: its DICs and its convergence warning."""
        dics = read_tsv(self.path("selection", "dic.tsv"))
        diagnostics = read_tsv(self.path("convergence", "diagnostics.tsv"), text=["warning"])
        models = dics.merge(diagnostics[["config", "rank", "warning"]], validate="one_to_one")
        return models.fillna({"warning": ""}).sort_values("rank", kind="stable")

    @cached_property
    def network_model(self) -> dict[str, Any]:
        """The model of the networks, which is the selected one unless granger.model fixes it."""
        return read_json(self.path("connectivity", "model.json"))

    @cached_property
    def counts(self) -> pd.DataFrame:
        return read_tsv(self.path("connectivity", "counts.tsv"))

    def network(self) -> dict[str, np.ndarray]:
        """Not kept: with many regions these are the largest arrays of a run."""
        with np.load(self.path("connectivity", "pooled.npz")) as file:
            pooled = Connectivity(**file)
        with np.load(self.path("connectivity", "granger.npz")) as file:
            found = {name: file[name] for name in ("probability", "signed_probability", *RULES)}
        return found | {"mean": pooled.mean, "sd": pooled.sd, "connected": found["paper"]}

    @property
    def label(self) -> str:
        return self.info["label"]

    @property
    def labels(self) -> list[str]:
        return [region["label"] for region in self.info["regions"]]

    @property
    def model_name(self) -> str:
        return model_name(self.selected)

    @property
    def network_name(self) -> str:
        fixed = self.network_model["fixed"]
        return model_name(self.network_model) + " (fixed, not selected)" * fixed

    @property
    def time_note(self) -> str:
        first, last = self.counts.iloc[0], self.counts.iloc[-1]
        return (
            f"t = 1 is scan {first['scan']:.0f} of the run, the first with a full set of lags; "
            f"t = {last['t']:.0f} is scan {last['scan']:.0f}."
        )

    @property
    def grid_warning(self) -> str:
        flagged = int((self.models["warning"] != "").sum())
        if not flagged:
            return ""
        return (
            f"{flagged} of {len(self.models)} models fail a convergence check, "
            "so their DICs and the knees may change with more or longer chains."
        )

    @property
    def selected_fault(self) -> str:
        warnings = self.models.set_index(["config", "rank"])["warning"]
        return warnings[self.selected["config"], self.selected["rank"]]

    @property
    def draws_warning(self) -> str:
        with np.load(self.path("connectivity", "granger.npz")) as file:
            return str(file["warning"])

    @property
    def network_warning(self) -> str:
        fault = self.network_model["convergence_warning"]
        unsettled = fault and (
            f"The {'fixed' if self.network_model['fixed'] else 'selected'} model fails a "
            f"convergence check ({fault}), so its connections may change with more or longer "
            "chains."
        )
        warnings = (unsettled, self.draws_warning, self.network_model["replay_warning"])
        return " ".join(filter(None, warnings))

    def stamp(self, preset: str, warning: str = "") -> Stamp:
        return Stamp(preset, self.info["synthetic"], warning)

    def path(self, stage: str, name: str) -> Path:
        return self.out / stage / self.dataset / name
