"""False findings after denoising, from synthetic images with confounds named as fMRIPrep's.

Regions are independent, and each carries some of the confounds and a slow drift. Every run goes
through the jobs that `tvp-tvar analyse` starts, called here without Snakemake between them.
"""

import json
from contextlib import redirect_stderr
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory

import nibabel as nib
import numpy as np
import pandas as pd
from scipy.signal import lfilter

from benchmarks.series import RESULTS
from benchmarks.studies import run_studies
from tvp_core.settings import seed_from
from tvp_tvar.hybrid.analysis import result_of
from tvp_tvar.hybrid.lagged.summary import fit_lags
from tvp_tvar.hybrid.preparation import Run
from tvp_tvar.hybrid.result import Analysis
from tvp_tvar.inputs.denoising import AROMA_IMAGE, STRATEGIES
from tvp_tvar.shared.conventions import LEVEL
from workflow_scripts.hybrid.jobs import job_on
from workflow_scripts.sources import extract_regions
from workflow_scripts.sources.catalog import list_datasets

TR, COMPONENTS = 2.0, 40
_TESTED_FOR_CHANGE = 50  # of each case's runs, since that test is most of the cost
SOURCES: dict[str, dict] = {name: {"denoise": name} for name in STRATEGIES} | {
    "motion alone": {"confounds": ["trans_?", "rot_?"]},
    "simple and band-pass": {"denoise": "simple", "high_pass": 0.01, "low_pass": 0.1},
}
# Each kind of case has its regions, its runs, and the settings of the hybrid analysis.
_SHORT = {"chains": 2, "iterations": 600, "max_iterations": 600, "surrogates": 19}
KINDS: dict[str, tuple[int, int, dict]] = {
    "same-scan": (40, 200, {"lags": 0}),
    "lagged": (6, 50, {"lags": 4, **_SHORT}),
}
CASES = [("same-scan", name, scans) for scans in (150, 300) for name in STRATEGIES]
CASES += [("same-scan", name, 150) for name in SOURCES if name not in STRATEGIES]
CASES += [("lagged", name, 150) for name in ("simple", "compcor")]


def measure(kind: str, source: str, scans: int) -> list[dict]:
    """Return what was found in each null run of one case."""
    regions, runs, options = KINDS[kind]
    rows = []
    for number in range(1, runs + 1):
        rng = np.random.default_rng(seed_from("denoising", kind, source, scans, number))
        with TemporaryDirectory() as folder, redirect_stderr(StringIO()):
            write_run(Path(folder), rng, scans, regions, SOURCES[source])
            own = {"seed": number, "test_change": number <= _TESTED_FOR_CHANGE}
            result = analysed(Path(folder), SOURCES[source], options | own)
        found = {"same-scan connection": bool(result.same_scan["connected"].any())}
        if own["test_change"]:
            found["same-scan change"] = float(result.same_scan["change_p"]) <= LEVEL
            found["switch"] = len(result.switches()) > 0
        if result.has_lags:
            found = {
                "lagged connection": bool(result.lasting["connected"].any()),
                "lagged change": (result.change_p or 1) <= LEVEL,
            }
        case = {"source": source, "scans": scans}
        rows += [case | {"finding": name, "found": value} for name, value in found.items()]
    return rows


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    """Count the runs with each kind of false finding."""
    each = rows.groupby(["finding", "source", "scans"], sort=False)["found"]
    return each.agg(runs="size", found="sum").sort_index(level="finding", sort_remaining=False)


def analysed(folder: Path, source: dict, options: dict) -> Analysis:
    """Read and analyse the one run of an fMRIPrep folder, as the workflow's jobs do."""
    source = {"kind": "bids", "path": str(folder), "atlas": str(folder / "atlas.nii")} | source
    (dataset,) = list_datasets({"sources": [source]}, folder)
    table, info = folder / "run.tsv", folder / "run.json"
    extract_regions.main(dataset.spec, list(map(Path, dataset.files.values())), table, info)
    with job_on(table, info, options) as job:
        lagged = fit_lags(job.scans, job.settings, 1, False) if isinstance(job.scans, Run) else {}
        return result_of(job.scans, job.settings, lagged, job.lags_left_out, {"tr": TR})


def write_run(
    folder: Path, rng: np.random.Generator, scans: int, regions: int, source: dict
) -> None:
    """Write an atlas with a voxel for each region, and a run with its mask and confounds."""
    table = confounds_table(rng, scans)
    # Regions carry only what their source removes, so that any connection is false.
    carried = table.filter(regex="^(trans|rot)_.$")
    if source.get("denoise") == "ica_aroma":
        carried = table[["csf", "white_matter"]]
    carried = ((carried - carried.mean()) / carried.std()).to_numpy()
    drift = np.cos(np.pi * np.outer((np.arange(scans) + 0.5) / scans, [1, 2, 3]))
    nuisance = np.hstack([carried, drift])
    y = slow_series(rng, scans, regions) + nuisance @ rng.normal(
        0, 0.7, (nuisance.shape[1], regions)
    )

    start, grid = folder / "sub-01/func/sub-01_task-rest", np.diag([2, 2, 2, 1])
    start.parent.mkdir(parents=True)
    image = AROMA_IMAGE if source.get("denoise") == "ica_aroma" else "desc-preproc_bold"
    volumes: dict[Path | str, np.ndarray] = {
        folder / "atlas.nii": np.arange(1, regions + 1, dtype="i2").reshape(-1, 2, 1),
        f"{start}_space-MNI_desc-brain_mask.nii": np.ones((regions // 2, 2, 1), "u1"),
        f"{start}_space-MNI_{image}.nii": (1000 + y).T.reshape(-1, 2, 1, scans).astype("f4"),
    }
    for path, values in volumes.items():
        nib.save(nib.Nifti1Image(values, grid), path)
    Path(f"{start}_space-MNI_{image}.json").write_text(json.dumps({"RepetitionTime": TR}))
    table.to_csv(f"{start}_desc-confounds_timeseries.tsv", sep="\t", index=False, na_rep="n/a")
    about = {"Mask": "combined", "Method": "aCompCor", "Retained": True}
    sidecar = dict.fromkeys(table.filter(like="comp_cor"), about)
    Path(f"{start}_desc-confounds_timeseries.json").write_text(json.dumps(sidecar))


def confounds_table(rng: np.random.Generator, scans: int) -> pd.DataFrame:
    """Return motion that wanders and jolts three times, tissue signals, cosines and components."""
    steps = 0.015 * rng.normal(size=(scans, 6))
    steps[rng.choice(scans, 3, replace=False), 2] += 0.8
    radians = np.array([1, 1, 1, 0.02, 0.02, 0.02])
    names = [f"{kind}_{axis}" for kind in ("trans", "rot") for axis in "xyz"]
    signals = dict(zip(names, (steps.cumsum(axis=0) * radians).T, strict=True))
    signals |= dict(zip(("csf", "white_matter"), 500 + slow_series(rng, scans, 2).T, strict=True))
    columns: dict[str, np.ndarray] = {}
    for name, values in signals.items():
        change = np.diff(values, prepend=np.nan)
        columns |= {name: values, f"{name}_power2": values**2}
        columns |= {f"{name}_derivative1": change, f"{name}_derivative1_power2": change**2}
    columns["framewise_displacement"] = np.abs(steps).sum(axis=1)
    columns["std_dvars"] = np.ones(scans)
    for order in range(1, int(2 * scans * TR / 128) + 1):
        columns[f"cosine{order - 1:02}"] = np.cos(np.pi * order * (np.arange(scans) + 0.5) / scans)
    for number, values in enumerate(slow_series(rng, scans, COMPONENTS).T):
        columns[f"a_comp_cor_{number:02}"] = values
    return pd.DataFrame(columns)


def slow_series(rng: np.random.Generator, scans: int, count: int) -> np.ndarray:
    """Return independent series, each with its own autocorrelation from 0.2 to 0.6."""
    noise = rng.normal(size=(count, scans + 50))
    echoes = rng.uniform(0.2, 0.6, count)
    return np.array([lfilter([1], [1, -e], x) for e, x in zip(echoes, noise, strict=True)]).T[50:]


if __name__ == "__main__":
    run_studies("benchmarks", ["denoising"], RESULTS / "denoising")
