"""Images with an atlas, from a sample sheet or a BIDS folder."""

import json
import shutil
from pathlib import Path

import nibabel as nib
import numpy as np
import pandas as pd
import pytest
from nilearn.maskers import NiftiLabelsMasker
from PIL import Image

from tvp_core import InputError
from tvp_tvar.inputs import images
from tvp_tvar.inputs.region_sets import PAPER_REGIONS
from workflow_scripts.sources import quality_figure
from workflow_scripts.sources.catalog import list_datasets

AAL = Path("/usr/share/mricron/templates/aal.nii.gz")
needs_aal = pytest.mark.skipif(not AAL.exists(), reason="needs Debian's mricron-data")
CONFOUNDS = "fmriprep-confounds/test-v21_desc-confounds_timeseries.tsv"
ATLAS = np.repeat([70, 5, 0, 2001], 16).reshape(4, 4, 4).astype(np.int16)
BOLD = np.random.default_rng(0).normal(100, 5, (4, 4, 4, 40))


def save(path, values, affine=None):
    path.parent.mkdir(parents=True, exist_ok=True)
    nib.Nifti1Image(values, np.eye(4) if affine is None else affine).to_filename(path)
    return path


def sheet(folder, **columns):
    pd.DataFrame([{"subject": "a"} | columns]).to_csv(folder / "sheet.csv", index=False)
    return {"kind": "sheet", "path": str(folder / "sheet.csv")}


@pytest.fixture
def atlas(tmp_path):
    (tmp_path / "labels.tsv").write_text("index\tname\n0\tnone\n2001\t$x_1$\n5\t=b\n70\tc & d\n")
    return {
        "atlas": str(save(tmp_path / "atlas.nii", ATLAS)),
        "labels": str(tmp_path / "labels.tsv"),
    }


@pytest.mark.slow
def test_regions_match_by_value_and_name(tmp_path, extract, atlas, monkeypatch):
    monkeypatch.setattr(images, "BLOCK_VALUES", 64 * 12)  # blocks of 12, 12, 12 and 4 scans
    mask = np.ones((4, 4, 4), dtype=np.uint8)
    mask[:, 0] = 0
    bold = np.where(mask[..., None], BOLD, np.nan)
    source = sheet(
        tmp_path, path=save(tmp_path / "b.nii.gz", bold), mask=save(tmp_path / "m.nii", mask)
    )
    frame, info = extract(**source, **atlas, drop_scans=[2, 1])["sub-a"]
    assert list(frame) == ["$x_1$", "=b", "c & d"] and info["first_scan"] == 3
    np.testing.assert_allclose(frame.T, BOLD[[3, 1, 0], 1:, :, 2:-1].mean(axis=(1, 2)), rtol=1e-13)
    assert [info["regions"][0][key] for key in ("x", "y", "z", "voxels")] == [3, 2, 1.5, 12]

    (dataset,) = list_datasets({"sources": [source | atlas]}, tmp_path)
    table, about, figure = (tmp_path / "regions" / f"sub-a.{end}" for end in ("tsv", "json", "png"))
    files = list(map(Path, dataset.files.values()))
    quality_figure.main(dataset.spec, files, table, about, "demo", [figure])
    assert "Subject a" in Image.open(figure).info["Description"]


@pytest.mark.slow
def test_faults_are_named(tmp_path, extract, atlas):
    def refused(message, image=None, row=None, **source):
        with pytest.raises(InputError, match=message):
            extract(**sheet(tmp_path, path=image or bold, **row or {}), **atlas | source)

    bold = save(tmp_path / "b.nii", BOLD)
    refused("no region named 'e'", regions=["=b", "e"])
    refused(r"vanish .* =b\.", save(tmp_path / "coarse.nii", BOLD, np.diag([3, 1, 1, 1.0])))
    far = nib.affines.from_matvec(np.eye(3), [500, 0, 0])
    refused("same space", save(tmp_path / "far.nii", BOLD, far))
    refused("not a label atlas", atlas=save(tmp_path / "p.nii", BOLD[..., 0]))
    partial = save(tmp_path / "a2.nii", ATLAS * (ATLAS > 5))
    refused("absent from the atlas .*: =b", atlas=partial, regions=["=b", "c & d"])
    refused("4-D image is needed", atlas["atlas"])
    refused("line 2: .*none.nii does not exist", tmp_path / "none.nii")
    refused("has no confounds file", confounds=["csf"])
    refused("does not state its repetition time", high_pass=0.01)
    refused("below 0.25 Hz", low_pass=0.3, row={"tr": "2,0"})
    np.savetxt(tmp_path / "short.txt", BOLD[0, 0, :, :30].T)
    refused("30 rows, but its run has 40", row={"confounds": "short.txt"})
    bold.write_bytes(bold.read_bytes()[:5000])
    refused("b.nii is not a readable")


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*standardiz")
@pytest.mark.parametrize("run", ["001", "002"])
def test_haxby_agrees_with_nilearn_in_one_step(tmp_path, extract, real_data, run):
    bold, motion, labels = (
        real_data / "haxby" / name
        for name in (f"run{run}_bold_25mm.nii.gz", f"run{run}_moest.txt", "mask_hoc.nii.gz")
    )
    cleaning = {"detrend": True, "high_pass": 0.01, "low_pass": 0.15}
    frame, _ = extract(**sheet(tmp_path, path=bold, confounds=motion), atlas=labels, **cleaning)[
        "sub-a"
    ]
    image = nib.Nifti1Image(nib.load(bold).get_fdata(), nib.load(bold).affine)
    masker = NiftiLabelsMasker(labels, t_r=2.5, standardize=None, **cleaning)
    assert frame.shape == (121, 21)
    np.testing.assert_allclose(
        frame, masker.fit_transform(image, confounds=np.loadtxt(motion)), atol=1e-8
    )


@pytest.mark.slow
@needs_aal
def test_aal_gives_the_papers_regions_and_names_those_that_vanish(tmp_path, extract, real_data):
    aal = {"atlas": AAL, "labels": AAL.with_suffix(".txt"), "regions": "paper"}
    coarse = nib.load(AAL).slicer[::6, ::6, ::6]
    bold = np.asarray(coarse.dataobj)[..., None] * np.arange(1.0, 4)
    source = sheet(tmp_path, path=save(tmp_path / "b.nii", bold, coarse.affine))
    frame, info = extract(**source, **aal)["sub-a"]
    assert list(frame) == list(PAPER_REGIONS)
    assert frame.loc[1, ["Precentral_L", "Temporal_Sup_R"]].tolist() == [2 * 1, 2 * 82]
    assert all((region["x"] < 0) == region["label"].endswith(".L") for region in info["regions"])
    with pytest.raises(InputError, match="vanish when .*Temporal_Pole_Sup_L"):
        extract(**sheet(tmp_path, path=real_data / "haxby/run001_bold_25mm.nii.gz"), **aal)


@pytest.fixture
def bids(tmp_path, atlas):
    for run in (
        "sub-01_ses-a_task-rest_run-01",
        "sub-01_ses-b_task-read_run-02",
        "sub-02_task-rest",
    ):
        folder = tmp_path.joinpath("my [study]", *run.split("_task")[0].split("_"), "func")
        for space in ("MNI152NLin6Asym_res-2", "T1w"):
            stem = f"{run}_space-{space}_desc"
            save(folder / f"{stem}-preproc_bold.nii.gz", BOLD[..., :30])
            save(folder / f"{stem}-brain_mask.nii.gz", np.ones((4, 4, 4)))
            (folder / f"{stem}-preproc_bold.json").write_text(json.dumps({"RepetitionTime": 0.8}))
    return {"kind": "bids", "path": str(tmp_path / "my [study]"), "confounds": [], **atlas}


def test_bids_runs_are_found_and_chosen(tmp_path, bids):
    def found(**source):
        return list_datasets({"sources": [bids | source]}, tmp_path)

    first, second, third = found(space="MNI152NLin6Asym")
    assert (first.id, first.subject) == ("sub-01_ses-a_task-rest_run-01", "01")
    assert third.label == "Subject 02, task rest" and third.options["tr"] == 0.8
    assert "MNI152NLin6Asym_res-2_desc-brain_mask" in first.files["mask"]
    assert [d.id for d in found(space="T1w", subjects=[1], tasks=["read"])] == [second.id]
    assert [d.id for d in found(space="T1w", runs=[1])] == [first.id, third.id]
    for source, message in (
        ({}, "Set `space`"),
        ({"space": "T1w", "sessions": ["c"]}, r"asks for \['c'\], but there are only \['a', 'b'\]"),
        ({"space": "T1w", "confounds": ["csf"]}, "confounds_timeseries.tsv does not exist"),
        ({"path": str(tmp_path)}, "holds the sub-"),
    ):
        with pytest.raises(InputError, match=message):
            found(**source)


@pytest.mark.slow
def test_a_sidecar_holds_over_tr_and_may_be_inherited(extract, bids):
    root = Path(bids["path"])
    source = bids | {"space": "MNI152NLin6Asym", "subjects": [2]}
    _, info = extract(**source, tr=2)["sub-02_task-rest"]
    assert info["tr"] == 0.8 and "`tr` is 2, but the sidecar" in info["notes"][0]
    for sidecar in root.glob("sub-02/func/*.json"):
        sidecar.write_text('{"SkullStripped": false}')
    (root / "task-rest_bold.json").write_text('{"RepetitionTime": 1.5}')
    (root / "task-rest_acq-other_bold.json").write_text('{"RepetitionTime": 3}')
    assert extract(**source, tr=2)["sub-02_task-rest"][1]["tr"] == 1.5


@pytest.mark.parametrize("ending", ["brain_mask.nii.gz", "preproc_bold.nii.gz", "bold.json"])
def test_a_file_yet_to_be_fetched_is_refused(tmp_path, bids, ending):
    (path,) = Path(bids["path"]).glob(f"sub-02/func/*T1w*{ending}")
    path.unlink()
    path.symlink_to("../../.git/annex/objects/absent")
    with pytest.raises(InputError, match=f"{path.name} is a link .*`datalad get`"):
        list_datasets({"sources": [bids | {"space": "T1w"}]}, tmp_path)


def test_echoes_share_their_runs_mask_and_a_missing_one_is_noted(tmp_path, bids):
    (image,) = Path(bids["path"]).glob("sub-02/func/*T1w*bold.nii.gz")
    image.rename(image.with_name(image.name.replace("_space", "_echo-1_space")))
    config = {"sources": [bids | {"space": "T1w", "subjects": [2]}]}
    mask = Path(list_datasets(config, tmp_path)[0].files["mask"])
    assert mask.name == "sub-02_task-rest_space-T1w_desc-brain_mask.nii.gz"
    mask.unlink()
    assert "has no brain mask" in list_datasets(config, tmp_path)[0].options["notes"][0]


def test_a_subject_without_the_space_does_not_vanish(tmp_path, bids):
    for image in Path(bids["path"]).glob("sub-02/func/*MNI*"):
        image.unlink()
    source = bids | {"space": "MNI152NLin6Asym"}
    with pytest.raises(InputError, match=r"space MNI152NLin6Asym.*asks for \['2'\]"):
        list_datasets({"sources": [source | {"subjects": [1, 2]}]}, tmp_path)
    first, _ = list_datasets({"sources": [source]}, tmp_path)
    assert "left out: sub-02_task-rest." in first.options["notes"][0]


@pytest.mark.slow
def test_unsteady_scans_and_a_native_space_are_warned_of(extract, bids):
    def notes(**source):
        return " ".join(extract(**bids, subjects=[2], **source)["sub-02_task-rest"][1]["notes"])

    flags = pd.DataFrame(np.eye(30, 2, dtype=int)).add_prefix("non_steady_state_outlier0")
    table = Path(bids["path"]) / "sub-02/func/sub-02_task-rest_desc-confounds_timeseries.tsv"
    flags.to_csv(table, sep="\t", index=False)
    native = notes(space="T1w")
    assert "`drop_scans: [2, 0]`" in native and "in the space T1w, but the atlas" in native
    assert not notes(space="MNI152NLin6Asym", drop_scans=[2, 0])
    censor = {"columns": ["non_steady_state*"]}
    assert notes(space="MNI152NLin6Asym", censor=censor) == "2 of 30 scans (7%) are censored."


@pytest.mark.slow
def test_events_come_from_the_raw_folder(tmp_path, extract, bids):
    (tmp_path / "raw/sub-01/ses-a/func").mkdir(parents=True)
    (tmp_path / "raw/task-rest_events.tsv").write_text("onset\tduration\n4\t8\n")
    own = tmp_path / "raw/sub-01/ses-a/func/sub-01_ses-a_task-rest_run-1_events.tsv"
    own.write_text("onset\tduration\ttrial_type\n1.6\tn/a\tbeep\n")
    results = extract(**bids, space="T1w", tasks=["rest"], events=tmp_path / "raw")
    assert [info["events"] for _, info in results.values()] == [
        [{"onset": 2, "duration": 0, "name": "beep"}],
        [{"onset": 5, "duration": 10, "name": "event"}],
    ]


def test_a_fifth_axis_of_one_and_a_censored_scan_of_nan_are_read(tmp_path, extract, atlas):
    bold = BOLD.copy()
    bold[..., 7] = np.nan
    (tmp_path / "flags.txt").write_text("bad\n" + "0\n" * 7 + "1\n" + "0\n" * 32)
    source = sheet(tmp_path, path=save(tmp_path / "b.nii", bold[..., None]), confounds="flags.txt")
    frame, info = extract(
        **source, **atlas, confounds=[], censor={"columns": ["bad"]}, drop_scans=[2, 0]
    )["sub-a"]
    np.testing.assert_allclose(frame.T, bold[[3, 1, 0], ..., 2:].mean(axis=(1, 2)))
    assert info["censored"] == [5]


def test_names_that_the_atlas_lacks_get_a_short_note(tmp_path, extract, atlas):
    Path(atlas["labels"]).write_text("".join(f"{n} Area_{n} 0 0 0 0\n" for n in range(1, 2100)))
    frame, info = extract(**sheet(tmp_path, path=save(tmp_path / "b.nii", BOLD)), **atlas)["sub-a"]
    assert list(frame) == ["Area_5", "Area_70", "Area_2001"]
    assert info["notes"][0].endswith("Area_4, Area_6 and 2091 more.")


def test_labels_that_mean_no_region_may_repeat(tmp_path, extract, atlas):
    Path(atlas["labels"]).write_text("5,L_???\n70,L_???\n2001,V1\n")
    frame, _ = extract(**sheet(tmp_path, path=save(tmp_path / "b.nii", BOLD)), **atlas)["sub-a"]
    assert list(frame) == ["V1"]


def test_bids_confounds_are_regressed_out(extract, bids, real_data):
    table = Path(bids["path"]) / "sub-02/func/sub-02_task-rest_desc-confounds_timeseries.tsv"
    shutil.copy(real_data / CONFOUNDS, table)
    source = bids | {"space": "T1w", "subjects": ["sub-02"], "confounds": ["trans_?", "csf"]}
    frame, info = extract(**source, drop_scans=[3, 0], detrend=True)["sub-02_task-rest"]
    design = pd.read_csv(table, sep="\t")[["trans_x", "trans_y", "trans_z", "csf"]]
    design = design.assign(one=1, trend=range(30)).to_numpy()[3:]
    means = BOLD[[3, 1, 0], ..., 3:30].mean(axis=(1, 2)).T
    np.testing.assert_allclose(frame, means - design @ np.linalg.lstsq(design, means)[0], atol=1e-8)
    assert info["regions"][0]["x"] is None  # not a standard space
