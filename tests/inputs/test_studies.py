"""Runs and their side files as the field's programs write them. Those in cases/ are synthetic."""

import json
import shutil
from pathlib import Path

import nibabel as nib
import numpy as np
import pandas as pd
import pytest
from nilearn.interfaces.fmriprep import load_confounds_strategy
from nilearn.signal import clean
from scipy.io import loadmat, savemat

from tvp_core import InputError, read_table
from tvp_tvar.inputs.checked import checked_run, runs_in
from tvp_tvar.inputs.denoising import NOT_DENOISED
from tvp_tvar.inputs.events import read_events
from tvp_tvar.inputs.images import image_timing
from tvp_tvar.inputs.labels import read_labels
from tvp_tvar.inputs.tables.text import collected_notes
from workflow_scripts.sources.catalog import list_datasets
from workflow_scripts.sources.region_files import read_regions

pytestmark = pytest.mark.filterwarnings("ignore::tvp_tvar.inputs.tables.text.InputWarning")

CASES = Path(__file__).parent / "cases"
SERIES = pd.read_csv(CASES / "series60.tsv", sep="\t")
OUTLIERS = [10, 11, 30, 31, 45]
BIDS = {"kind": "bids", "path": CASES / "bids/deriv", "atlas": CASES / "bids/atlas.nii"}


@pytest.fixture
def one(extract):
    """A source's first run, with its notes as one text."""

    def one(path="series60.tsv", kind="table", **source):
        source = {k: CASES / v if k.endswith(("_file", "events")) else v for k, v in source.items()}
        frame, info = next(iter(extract(kind=kind, path=CASES / path, **source).values()))
        return frame, info | {"notes": " ".join(info["notes"])}

    return one


@pytest.mark.parametrize("censor", [{}, {"fd": 2}, {"columns": ["framewise*"]}])
@pytest.mark.parametrize("series", ["xcpd_censored_timeseries.tsv", "series60.tsv"])
def test_xcpds_outliers_are_gaps_whether_or_not_they_were_cut_out(one, series, censor):
    frame, info = one(series, confounds_file="xcpd_outliers.tsv", censor=censor)
    assert info["censored"] == OUTLIERS and not info["denoising"]
    np.testing.assert_allclose(frame, SERIES.drop(OUTLIERS).reindex(range(60)))


def test_aligning_series_that_were_cut_is_doubted(one):
    source = {"confounds_file": "xcpd_outliers.tsv", "censor": {"fd": 0.5}, "align": "end"}
    assert "remove `align`" in one("xcpd_censored_timeseries.tsv", **source)[1]["notes"]


def test_afnis_flags_mean_keep(one):
    with pytest.raises(InputError, match="inverted. Name it under `censor.keep`"):
        one(confounds_file="afni_censor.1D", censor={"columns": ["y1"]})
    frame, info = one(confounds_file="afni_censor.1D", censor={"keep": ["y1"]})
    kept = np.loadtxt(CASES / "afni_censor.1D") == 1
    assert info["censored"] == np.flatnonzero(~kept).tolist()
    np.testing.assert_allclose(frame[kept], SERIES[kept])


def test_masks_of_words_of_spikes_and_the_other_way_round(one, tmp_path):
    bad, path = np.isin(np.arange(60), OUTLIERS), tmp_path / "mask.csv"
    pd.DataFrame({"outlier": bad}).to_csv(path, index=False)
    assert one(confounds_file=path, censor={"columns": ["outlier"]})[1]["censored"] == OUTLIERS
    with pytest.raises(InputError, match="inverted. Name it under `censor.columns`"):
        one(confounds_file=path, censor={"keep": ["outlier"]})
    np.savetxt(path, np.eye(60)[:, bad])
    assert one("xcpd_censored_timeseries.tsv", confounds_file=path)[1]["censored"] == OUTLIERS


def test_scans_cut_out_of_an_image_go_back_as_gaps(one, tmp_path):
    bold = SERIES.drop(OUTLIERS).to_numpy().T[:, None, None]
    for name, values in (("b", bold), ("atlas", np.int16([[[1]], [[2]], [[3]]]))):
        nib.Nifti1Image(values, np.eye(4)).to_filename(tmp_path / f"{name}.nii")
    (tmp_path / "sheet.csv").write_text("subject,path\na,b.nii\n")
    source = {"atlas": tmp_path / "atlas.nii", "confounds_file": "xcpd_outliers.tsv"}
    frame, _ = one(tmp_path / "sheet.csv", "sheet", **source)
    np.testing.assert_allclose(frame, SERIES.drop(OUTLIERS).reindex(range(60)))


@pytest.mark.parametrize(
    ("file", "program", "wrong"),
    [
        ("mcflirt.par", "fsl", ["afni", "spm", "hcp"]),
        ("hcp_movement_12.txt", "hcp", ["spm", "fsl"]),
    ],
)
def test_motion_parameters_must_fit_their_program(one, file, program, wrong):
    radians = np.loadtxt(CASES / "mcflirt.par") * [50, 50, 50, 1, 1, 1]
    moved = np.flatnonzero(np.abs(np.diff(radians, axis=0)).sum(axis=1) > 0.5) + 1
    _, info = one(confounds_file=file, censor={"fd": 0.5, "motion": program})
    assert len(moved) and info["censored"] == moved.tolist()
    for other in wrong:
        with pytest.raises(InputError, match=f"do not fit `motion: {other}`.*They fit.*{program}"):
            one(confounds_file=file, censor={"fd": 0.5, "motion": other})


@pytest.mark.parametrize("filler", [0, np.nan])
def test_a_file_and_its_frame_lose_the_same_scans(one, tmp_path, filler):
    table = SERIES + 100
    table.loc[OUTLIERS] = filler
    table.to_csv(tmp_path / "t.csv", index=False, na_rep="n/a")
    frame, info = one(tmp_path / "t.csv")
    assert info["censored"] == OUTLIERS and "censored" in info["notes"]
    for y in (table, read_table(tmp_path / "t.csv")):
        np.testing.assert_allclose(checked_run(y).values, frame)
    if filler == 0:
        assert not one(tmp_path / "t.csv", censor={"filled_rows": False})[1]["censored"]


def test_a_region_may_be_named_like_an_index(tmp_path):
    table = SERIES.set_axis(["SUB", "Frame", "run"], axis=1)
    table.to_csv(tmp_path / "t.csv", index=False)
    assert list(read_table(tmp_path / "t.csv")) == checked_run(table).names == list(table)
    table.round().to_csv(tmp_path / "t.csv", index=False)
    assert checked_run(read_table(tmp_path / "t.csv", index=[])).names == list(table)


@pytest.mark.parametrize(
    ("file", "onsets", "note"),
    [
        ("events_na_modulation.tsv", [10, 90], "left out, on lines 3"),
        ("events_na_duration.tsv", [10, 90], "left out, on lines 3"),
        ("events_quote.tsv", [10, 12, 14, 16], ""),
        ("fsl_3col.txt", [10, 50], "FSL's onset, duration and weight"),
    ],
)
def test_events_as_they_come(file, onsets, note):
    with collected_notes() as notes:
        assert [event.onset for event in read_events(CASES / file)] == onsets
    assert note in " ".join(notes) and bool(note) == bool(notes)


def test_a_kind_of_event_without_any_modulation_gets_a_note(tmp_path):
    (tmp_path / "e.csv").write_text("onset,duration,trial_type,modulation\n1,1,a,n/a\n2,1,b,3\n")
    with collected_notes() as notes:
        assert [event.height for event in read_events(tmp_path / "e.csv")] == [1, 3]
    assert "with a height of 1: a" in notes[0]


def test_onsets_count_from_the_sidecars_start_time(one):
    _, info = one(**BIDS, events="bids/raw")
    assert info["events"][0]["onset"] == pytest.approx(9.51) and info["tr"] == 2


def test_onsets_beside_longer_files_get_a_note(one):
    source = {"confounds_file": "motion65.txt", "align": "end", "tr": 2}
    assert "begins 5 scans before the series" in one(**source, events="events.tsv")[1]["notes"]
    assert not one(**source)[1]["notes"]


@pytest.mark.parametrize(
    ("file", "rows"),
    [
        ("conn_condition_a.mat", slice(30)),
        ("conn_condition_b.mat", slice(30, 60)),
        ("conn_no_outliers.mat", slice(60)),
        ("char_names_73.mat", slice(60)),
    ],
)
def test_mat_files_give_their_own_scans_and_names(file, rows):
    frame = read_table(CASES / file)
    assert list(frame) == list(SERIES)
    np.testing.assert_allclose(frame, SERIES[rows], atol=1e-3)


def test_between_a_conditions_blocks_the_scans_are_censored(one, tmp_path):
    conn = {k: v for k, v in loadmat(CASES / "conn_condition_a.mat").items() if k[0] != "_"}
    conn["conditionweights"][0, 0] = (np.arange(60)[:, None] // 15 % 2).astype(float)
    savemat(tmp_path / "t.mat", conn)
    frame, info = one(tmp_path / "t.mat")
    assert len(frame) == 45 and info["censored"] == list(range(15, 30))


def test_a_cell_array_of_subjects_by_regions_is_refused():
    with pytest.raises(InputError, match="several subjects or runs"):
        read_table(CASES / "subjects_by_regions_cell.mat")


def test_the_runs_in_one_file_are_kept_apart(one, tmp_path):
    assert one("conn_two_sessions.mat")[1]["joins"] == [30]
    _, later = runs_in(read_table(CASES / "conn_two_sessions.mat"), np.arange(60) == 32, SERIES)
    run = checked_run(*later)
    assert np.flatnonzero(run.censored) == [2] and np.array_equal(run.regressors, SERIES[30:])
    source = {"confounds": ["east"], "drop_scans": [2, 0], "events": "events.tsv", "tr": 2}
    one(run_lengths=[20, 40], **source)
    *run, events = read_regions(*(tmp_path / f"regions/series60.{end}" for end in ("tsv", "json")))
    (first, *_), (second, _, regressors, _) = runs_in(*run)
    assert (len(first), len(regressors), events[2]["onset"] - 18) == (18, 40, 2.5)
    np.testing.assert_allclose(second.T @ SERIES["east"][20:].values, 0, atol=1e-9)
    with pytest.raises(InputError, match="adds up to 50, but .* has 60"):
        one(run_lengths=[20, 30])


@pytest.mark.parametrize(
    ("file", "names"),
    [
        ("fsl_background_first.xml", ["north", "south", "east"]),
        ("atlas_name_dseg.tsv", ["north", "south", "east"]),
        ("names_only.txt", ["north pole", "south pole", "east cape"]),
        ("names_only_numbered.txt", ["Area 3", "Area 1", "Area 2"]),
    ],
)
def test_labels_name_their_own_values(file, names):
    assert read_labels(CASES / file, {1, 2, 3}) == dict(zip(names, (1, 2, 3), strict=True))


@pytest.mark.parametrize(
    ("series", "atlas", "points", "note"),
    [
        ("small", "unlabelled_key_9", {"west": [0, 1], "north": [2, 3], "south": [4, 5]}, "key 0"),
        ("small", "wall_key", {"north": [0, 1, 2], "south": [3, 4, 5], "east": [6, 7, 8]}, "Wall"),
        (
            "zero_pixdim",
            "zero_pixdim",
            {"north": [0, 1, 2], "south": [3, 4, 5], "east": [6, 7, 8]},
            "",
        ),
    ],
)
def test_surface_atlases_as_they_come(one, tmp_path, series, atlas, points, note):
    (tmp_path / "sheet.csv").write_text(f"subject,path\na,{CASES / series}.dtseries.nii\n")
    frame, info = one(tmp_path / "sheet.csv", "sheet", atlas=CASES / f"{atlas}.dlabel.nii")
    values = nib.load(CASES / "small.dtseries.nii").get_fdata()
    assert list(frame) == list(points) and note in info["notes"] and info["tr"] == 2
    np.testing.assert_allclose(frame, values[:, list(points.values())].mean(axis=2))


def test_a_volume_whose_header_has_no_tr_opens(tmp_path):
    image = nib.Nifti1Image(np.ones((2, 2, 2, 5)), np.eye(4))
    image.header["pixdim"][4] = 0
    image.to_filename(tmp_path / "b.nii")
    assert image_timing(tmp_path / "b.nii") == (5, None)


def tables(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        SERIES.to_csv(folder / name, sep="\t", index=False)
    return [str(folder / name) for name in names]


@pytest.mark.parametrize("control", ["sub-01.tsv", "sub-1_timeseries.tsv"])
def test_two_people_with_one_label_are_refused(tmp_path, control):
    paths = tables(tmp_path, "patients/sub-01.tsv", f"controls/{control}")
    with pytest.raises(InputError, match=f"patients/sub-01.tsv and .*controls/{control}"):
        list_datasets({"sources": [{"kind": "table", "path": path} for path in paths]}, tmp_path)


@pytest.mark.parametrize(
    "form", ["sub-0{}_", "sub-{}x_task-a_", "s{}-", "p0{}/", "10{}/rest/func/"]
)
def test_a_list_of_everyones_regressors_gives_each_their_own(tmp_path, form):
    series = tables(tmp_path, *(form.format(n) + "series.tsv" for n in (1, 2, 3)))
    motion = tables(tmp_path, *(form.format(n) + "motion.txt" for n in (1, 2)))
    shared = tables(tmp_path, "cond1.txt", "cond2.txt")

    def regressors(path):
        source = {"kind": "table", "path": path, "regressor_files": motion + shared}
        return list(list_datasets({"sources": [source]}, tmp_path)[0].files.values())[1:]

    assert [regressors(path) for path in series[:2]] == [[own, *shared] for own in motion]
    with pytest.raises(InputError, match="named for other runs only"):
        regressors(series[2])


def test_files_named_by_a_word_or_for_another_run(tmp_path):
    tables(tmp_path, "alice_series.tsv", "bob_series.tsv", "sub-1_run-1.csv", "sub-1_run-2.csv")
    *motion, task = tables(tmp_path, "alice_motion.txt", "bob_motion.txt", "task.txt")
    source = {"kind": "table", "path": f"{tmp_path}/*.tsv", "regressor_files": [*motion, task]}
    found = [list(d.files.values())[1:] for d in list_datasets({"sources": [source]}, tmp_path)]
    assert found == [[own, task] for own in motion]
    (confounds,) = tables(tmp_path, "sub-1_run-01_motion.txt")
    source = {"kind": "table", "path": f"{tmp_path}/*.csv", "confounds_file": confounds}
    first, second = list_datasets({"sources": [source]}, tmp_path)
    assert "notes" not in first.options and "for another run" in second.options["notes"][0]


def test_two_people_in_one_folder_are_refused_and_two_files_of_one_are_not(tmp_path):
    tables(tmp_path, "patient_sub-01.tsv", "control_sub-01.tsv", "sub-2_a.csv", "sub-2_b.csv")
    with pytest.raises(InputError, match="control_sub-01.tsv and .*patient_sub-01.tsv"):
        list_datasets({"sources": [{"kind": "table", "path": f"{tmp_path}/*.tsv"}]}, tmp_path)
    assert (
        len(list_datasets({"sources": [{"kind": "table", "path": f"{tmp_path}/*.csv"}]}, "")) == 2
    )


@pytest.fixture
def fmriprep(tmp_path):
    """A synthetic run of 120 scans in two regions, with a table like fMRIPrep's."""
    rng = np.random.default_rng(0)
    signals = [f"{kind}_{axis}" for kind in ("trans", "rot") for axis in "xyz"]
    signals += ["csf", "white_matter", "global_signal"]
    components = ["a_comp_cor_00", "a_comp_cor_01"]
    table = pd.DataFrame(rng.normal(size=(120, 12)), columns=[*signals, "cosine00", *components])
    table = table.join(table[signals].diff().add_suffix("_derivative1"))
    table = table.join(
        (table.drop(columns=["cosine00", *components]) ** 2).add_suffix("_power2")
    ).assign(
        framewise_displacement=[np.nan] + [0.1] * 49 + [0.9] + [0.1] * 69,
        std_dvars=1.0,
        non_steady_state_outlier00=np.eye(120)[0],
    )
    stem = tmp_path / "sub-1/func/sub-1_task-rest_desc"
    stem.parent.mkdir(parents=True)
    table.to_csv(f"{stem}-confounds_timeseries.tsv", sep="\t", index=False, na_rep="n/a")
    about = {name: {"Mask": "combined", "Retained": True} for name in components}
    Path(f"{stem}-confounds_timeseries.json").write_text(json.dumps(about))
    bold = rng.normal(100, 1, (2, 1, 1, 120))
    nib.Nifti1Image(bold, np.eye(4)).to_filename(f"{stem}-preproc_bold.nii.gz")
    shutil.copy(f"{stem}-preproc_bold.nii.gz", f"{stem}-smoothAROMAnonaggr_bold.nii.gz")
    nib.Nifti1Image(np.int16([[[1]], [[2]]]), np.eye(4)).to_filename(tmp_path / "atlas.nii")
    return (
        {"path": tmp_path, "kind": "bids", "atlas": tmp_path / "atlas.nii"},
        stem,
        bold[:, 0, 0].T,
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("denoise", "said"),
    [
        ("simple", "strategy simple: 27 confounds: head motion (24), white matter and CSF (2)"),
        ("scrubbing", "33 confounds"),
        ("compcor", "CompCor (2)"),
        ("ica_aroma", "3 confounds"),
        ({"denoise_strategy": "simple", "global_signal": "basic"}, "global signal"),
    ],
)
def test_a_named_strategy_removes_what_nilearn_chooses(one, fmriprep, denoise, said):
    source, stem, means = fmriprep
    frame, info = one(**source, denoise=denoise)
    image = f"{stem}-{'smoothAROMAnonaggr' if denoise == 'ica_aroma' else 'preproc'}_bold.nii.gz"
    keywords = denoise if isinstance(denoise, dict) else {"denoise_strategy": denoise}
    confounds, kept = load_confounds_strategy(image, **keywords)
    design = confounds.assign(one=1).values[kept]
    expected = means[kept] - design @ np.linalg.lstsq(design, means[kept])[0]
    np.testing.assert_allclose(frame.dropna(), expected, atol=1e-8)
    assert info["censored"] == [0] + [50] * (denoise == "scrubbing")
    assert said in info["denoising"] and NOT_DENOISED not in info["notes"]


@pytest.mark.parametrize("strategy", ["simple", "compcor"])
def test_a_strategy_on_a_real_table_gives_nilearns_series(one, fmriprep, real_data, strategy):
    source, stem, means = fmriprep
    for real in (real_data / "fmriprep-confounds").glob("*timeseries.*"):
        shutil.copy(real, f"{stem}-confounds_timeseries{real.suffix}")
    image, means = f"{stem}-preproc_bold.nii.gz", means[:30]
    nib.Nifti1Image(means.T[:, None, None], np.eye(4)).to_filename(image)
    denoise = {"denoise_strategy": strategy, "motion": "basic"}  # 24 terms need more scans
    confounds, kept = load_confounds_strategy(image, **denoise)
    expected = clean(means, confounds=confounds, sample_mask=kept, detrend=False, standardize=None)
    frame, info = one(**source, denoise=denoise)
    assert info["censored"] == [0, 1, 2]
    np.testing.assert_allclose(frame.dropna(), expected - expected.mean(axis=0), atol=1e-8)


@pytest.mark.slow
def test_no_denoising_is_warned_of_unless_it_is_chosen(one, fmriprep):
    source, stem, _ = fmriprep
    _, info = one(**source, censor={"fd": 0.5})
    assert NOT_DENOISED in info["notes"] and info["censored"] == [50] and not info["denoising"]
    assert NOT_DENOISED not in one(**source, confounds=[])[1]["notes"]
    table = f"{stem}-confounds_timeseries.tsv"
    _, info = one(**source, confounds_file=table, censor={"fd": 0.5})
    assert info["censored"] == [50] and "was regressed out. Set `denoise`" in info["notes"]
    with pytest.raises(InputError, match="must be fMRIPrep's table.*missing"):
        one(confounds_file="mcflirt.par", denoise="simple")
