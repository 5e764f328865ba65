"""What fMRIPrep, XCP-D and giga_connectome say beside their series is heard. All is synthetic."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tvp_core import InputError
from workflow_scripts.hybrid.jobs import job_on

pytestmark = pytest.mark.filterwarnings("ignore::tvp_tvar.inputs.tables.text.InputWarning")

BIDS = Path(__file__).parent / "cases/bids"


def write_series(path):
    series = pd.DataFrame(np.random.default_rng(1).normal(size=(120, 4))).add_prefix("R")
    series.to_csv(path, sep="\t", index=False)
    return path


def test_a_keyword_that_the_strategy_would_ignore_is_refused(extract):
    denoise = {"denoise_strategy": "simple", "fd_threshold": 0.2}
    with pytest.raises(InputError, match="fd_threshold"):
        extract(kind="bids", path=BIDS / "deriv", atlas=BIDS / "atlas.nii", denoise=denoise)


def test_scans_cut_out_at_unknown_places_allow_no_lags(extract, tmp_path):
    path = write_series(tmp_path / "sub-01_task-rest_timeseries.tsv")
    sidecar = {"NumberOfVolumesDiscardedByMotionScrubbing": 57, "SamplingFrequency": 0.5}
    path.with_suffix(".json").write_text(json.dumps(sidecar))
    ((name, (_, info)),) = extract(kind="table", path=path).items()
    assert info["tr"] == 2 and "57" in " ".join(info["notes"])
    files = (tmp_path / f"regions/{name}.{end}" for end in ("tsv", "json"))
    with job_on(*files, {"lags": 2}) as job:
        assert "cut out" in job.lags_left_out


def test_motion_is_censored_on_the_filtered_displacement(extract, tmp_path):
    moved = np.where(np.isin(np.arange(120), [20, 70]), 0.6, 0.08)
    breathing = 0.3 * np.abs(np.sin(np.arange(120)))
    motion = {"framewise_displacement": moved + breathing, "framewise_displacement_filtered": moved}
    pd.DataFrame(motion).to_csv(tmp_path / "motion.tsv", sep="\t", index=False)
    source = {"confounds_file": tmp_path / "motion.tsv", "confounds": [], "censor": {"fd": 0.3}}
    _, info = extract(kind="table", path=write_series(tmp_path / "a.tsv"), **source)["a"]
    assert info["censored"] == [20, 70]
    assert "framewise_displacement_filtered" in " ".join(info["notes"])


@pytest.mark.parametrize(("space", "noted"), [("MNIInfant_cohort-1", 1), ("MNI152NLin6Asym", 0)])
def test_an_adult_atlas_on_an_infant_template_is_noted(extract, tmp_path, space, noted):
    folder = tmp_path / "deriv/sub-01/func"
    folder.mkdir(parents=True)
    for file in BIDS.glob("deriv/sub-01/func/*dir-AP*"):
        shutil.copy(file, folder / file.name.replace("MNI152NLin6Asym", space))
    atlas = shutil.copy(BIDS / "atlas.nii", tmp_path / "made_FSLMNI152_2mm.nii")
    ((_, info),) = extract(kind="bids", path=tmp_path / "deriv", atlas=atlas).values()
    assert sum("adult MNI space" in note for note in info["notes"]) == noted
