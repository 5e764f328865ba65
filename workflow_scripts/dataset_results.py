"""One data set's results on disk, as the objects that `tvp_tvar.select_model` builds in memory."""

from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tvp_core.connectivity import Connectivity
from tvp_tvar.inputs.dates import date_labels
from tvp_tvar.paper.comparison import Comparison
from tvp_tvar.paper.dics import model_name
from tvp_tvar.paper.granger import RULES, Networks
from workflow_scripts.common.files import read_json, read_tsv, write_json, write_npz, write_tsv
from workflow_scripts.common.stamp import Stamp

_SHARES = ["knee_share", "selected_share"]


@dataclass
class DatasetResults:
    """Each part is read when first needed."""

    out: Path
    dataset: str
    variant: str = ""  # the folder under `out` of a variant of the settings

    @cached_property
    def info(self) -> dict[str, Any]:
        return read_json(self.out / "regions" / f"{self.dataset}.json")

    @property
    def label(self) -> str:
        return self.info["label"]

    @property
    def labels(self) -> list[str]:
        return [region["label"] for region in self.info["regions"]]

    def stamp(self, *warnings: str) -> Stamp:
        return Stamp(self.out.name, self.info["synthetic"], " ".join(filter(None, warnings)))

    def path(self, stage: str, name: str) -> Path:
        return self.out / self.variant / stage / self.dataset / name

    def write_comparison(self, comparison: Comparison) -> None:
        models = comparison.convergence
        write_tsv(comparison.dic_by_chain, self.path("selection", "chains.tsv"))
        write_tsv(comparison.dic, self.path("selection", "dic.tsv"))
        write_tsv(models.drop(columns=_SHARES), self.path("convergence", "diagnostics.tsv"))
        write_tsv(models[["config", "rank", *_SHARES]], self.path("convergence", "resampling.tsv"))
        write_tsv(comparison.rank_limit, self.path("convergence", "rank_limit.tsv"))
        selected = {"config": comparison.config, "rank": comparison.rank}
        selected |= {"dic": comparison.winner["dic_c1"], "lags": comparison.lags}
        write_json(selected | {"knees": comparison.knees}, self.path("selection", "selected.json"))

    @cached_property
    def comparison(self) -> Comparison:
        selected = read_json(self.path("selection", "selected.json"))
        models = read_tsv(self.path("convergence", "diagnostics.tsv"), text=["warning"])
        shares = read_tsv(self.path("convergence", "resampling.tsv"))
        return Comparison(
            **{key: selected[key] for key in ("config", "rank", "knees")},
            dic=read_tsv(self.path("selection", "dic.tsv")),
            dic_by_chain=read_tsv(self.path("selection", "chains.tsv")),
            convergence=models.fillna({"warning": ""}).merge(shares),
            rank_limit=read_tsv(self.path("convergence", "rank_limit.tsv")),
            settings={"lags": selected["lags"]},
        )

    def write_networks(self, networks: Networks, model: dict[str, Any]) -> None:
        links = networks.links | {"draws": networks.pooled.draws, "warning": networks.warning}
        write_npz(asdict(networks.pooled), self.path("connectivity", "pooled.npz"))
        write_npz(links, self.path("connectivity", "granger.npz"))
        write_tsv(networks.counts, self.path("connectivity", "counts.tsv"))
        write_json(model, self.path("connectivity", "model.json"))

    def networks(self) -> Networks:
        """Read the networks.

        They are not kept, since with many regions they are the largest arrays of a run.
        """
        with np.load(self.path("connectivity", "pooled.npz")) as file:
            pooled = Connectivity(**file)
        links = {name: self.granger(name) for name in ("probability", "signed_probability", *RULES)}
        return Networks(pooled, links, self.counts, self.draws_warning)

    def granger(self, name: str) -> np.ndarray:
        with np.load(self.path("connectivity", "granger.npz")) as file:
            return file[name]

    @cached_property
    def counts(self) -> pd.DataFrame:
        return read_tsv(self.path("connectivity", "counts.tsv"))

    @cached_property
    def network_model(self) -> dict[str, Any]:
        """Return the model of the networks, which is the selected one unless granger.model fixes
        it.
        """
        return read_json(self.path("connectivity", "model.json"))

    @property
    def network_name(self) -> str:
        name = model_name(self.network_model)
        return f"{name} (fixed, not selected)" if self.network_model["fixed"] else name

    @property
    def time_note(self) -> str:
        if self.network_dates is not None:
            dates = date_labels(self.network_dates)
            return (
                f"t = 1 is {dates[0]}, the first row with a full set of lags; t = {len(dates)} is "
                f"{dates[-1]}."
            )
        first, last = self.counts.iloc[0], self.counts.iloc[-1]
        return (
            f"t = 1 is scan {first['scan']:.0f} of the run, the first with a full set of lags; "
            f"t = {last['t']:.0f} is scan {last['scan']:.0f}."
        )

    @property
    def dates(self) -> pd.DatetimeIndex | None:
        """Return the date of each row of the series, if their table had any."""
        return pd.DatetimeIndex(self.info["dates"]) if self.info.get("dates") else None

    @property
    def network_dates(self) -> np.ndarray | None:
        """Return the date of each time of the networks, if the series have dates."""
        return None if self.dates is None else self.dates[-len(self.counts) :].to_numpy()

    @property
    def explosive_warning(self) -> str:
        return self.network_model.get("explosive_warning", "")

    @property
    def draws_warning(self) -> str:
        return str(self.granger("warning"))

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
