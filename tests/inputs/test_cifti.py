"""Surface data: parcellated series as tables, and dense series with a dlabel atlas."""

import nibabel as nib
import numpy as np
import pytest
from nibabel.cifti2 import BrainModelAxis, LabelAxis, ParcelsAxis, SeriesAxis

from tvp_core import InputError, read_table
from tvp_tvar.inputs import images

TIME = SeriesAxis(0, 0.72, 40)
# The series lack vertex 0, as they do the medial wall; the atlas lacks the subcortex.
LEFT = BrainModelAxis.from_surface(np.arange(1, 6), 6, "CortexLeft")
RIGHT = BrainModelAxis.from_surface(np.arange(6), 6, "CortexRight")
THALAMUS = BrainModelAxis.from_mask(np.ones((2, 1, 1)), "ThalamusLeft", np.eye(4))
VALUES = np.random.default_rng(0).normal(size=(40, 13))


def save(path, values, *axes):
    path.parent.mkdir(parents=True, exist_ok=True)
    nib.Cifti2Image(np.asarray(values, dtype=float), axes).to_filename(path)
    return path


def atlas(folder, vertices=6):
    names = {key: (name, (0, 0, 0, 1)) for key, name in enumerate(["???", "V1", "M1", "unused"])}
    right, left = (
        BrainModelAxis.from_surface(np.arange(6), vertices, f"Cortex{s}") for s in ("Right", "Left")
    )
    keys = [[2, 2, 0, 0, 0, 2, 1, 1, 1, 0, 0, 0]]
    return save(folder / "a.dlabel.nii", keys, LabelAxis(["atlas"], [names]), right + left)


def test_a_parcellated_series_is_a_table(tmp_path, extract):
    parcels = ParcelsAxis.from_brain_models([("V1", LEFT), ("M1", RIGHT)])
    path = save(tmp_path / "sub-1_task-rest.ptseries.nii", VALUES[:, :2], TIME, parcels)
    assert list(read_table(path)) == ["V1", "M1"]
    frame, info = extract(kind="table", path=path)["sub-1_task-rest"]
    np.testing.assert_allclose(frame, VALUES[:, :2])
    assert info["tr"] == 0.72


def test_a_dense_series_is_matched_to_its_atlas_vertex_by_vertex(tmp_path, extract, monkeypatch):
    monkeypatch.setattr(images, "BLOCK_VALUES", 40 * 6)
    name = "sub-1/func/sub-1_task-rest_space-fsLR_den-91k_bold.dtseries.nii"
    path = save(tmp_path / name, VALUES, TIME, LEFT + RIGHT + THALAMUS)
    source = {"kind": "bids", "path": tmp_path, "confounds": []}
    frame, info = extract(**source, atlas=atlas(tmp_path))["sub-1_task-rest"]
    assert list(frame) == ["V1", "M1"] and not info["notes"]
    np.testing.assert_allclose(frame.T, [VALUES[:, :2].mean(1), VALUES[:, [5, 6, 10]].mean(1)])

    with pytest.raises(InputError, match="surfaces of 9 vertices"):
        extract(kind="bids", path=tmp_path, atlas=atlas(tmp_path, vertices=9))
    with pytest.raises(InputError, match="needs an `atlas`"):
        read_table(path)


def test_fmripreps_surface_file_in_a_sheet_is_known_to_need_denoising(tmp_path, extract):
    name = "sub-1_task-rest_space-fsLR_den-91k_bold.dtseries.nii"
    save(tmp_path / name, VALUES, TIME, LEFT + RIGHT + THALAMUS)
    moved = "framewise_displacement\n" + "0.1\n" * 20 + "0.9\n" + "0.1\n" * 19
    (tmp_path / "sub-1_task-rest_desc-confounds_timeseries.tsv").write_text(moved)
    (tmp_path / "sheet.csv").write_text(f"subject,path\n1,{name}\n")
    source = {"kind": "sheet", "path": tmp_path / "sheet.csv", "atlas": atlas(tmp_path)}
    ((_, info),) = extract(**source, censor={"fd": 0.5}).values()
    assert info["censored"] == [20] and "not denoised" in " ".join(info["notes"])
