import json
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tests.workflow.project import ROOT
from tvp_core.errors import InputError
from tvp_core.settings import CONFIGS
from workflow_scripts.common.records import Format
from workflow_scripts.planning.configuration import load_config
from workflow_scripts.simulation import batch_files, design, generate, sample_batch
from workflow_scripts.simulation.summaries import chain_table

PAPER = design.study_of(load_config(command_line={"preset": "paper"}))
TINY = PAPER | {
    "datasets": 3,
    "rows": 30,
    "ranks": [2],
    "chains": 2,
    "iterations": 20,
    "burn_in": 5,
    "error_chains": 3,
    "error_iterations": 20,
    "error_burn_in": 5,
}


def run_study(folder, study, batches):
    generator = {key: study[key] for key in ("rows", "stability")}
    for block, datasets in design.blocks(study).items():
        generate.main(datasets, generator, study["seed"], folder / f"data/{block}.npz")
    for name, batch in batches.items():
        data = folder / f"data/{batch.block}.npz"
        sample_batch.main(data, batch, folder / f"batches/{name}.npz")


@pytest.fixture
def stored(tmp_path):
    """One batch on disk: the study's folder, the batch by name, and its file."""
    name, batch = next(iter(design.grid_batches(TINY).items()))
    run_study(tmp_path, TINY, {name: batch})
    return tmp_path, {name: batch}, tmp_path / f"batches/{name}.npz"


def test_paper_preset_runs_every_chain_once_in_under_2000_full_jobs():
    assert len(design.all_batches(PAPER)) < 2000
    grid = design.grid_batches(PAPER).values()
    chains = [
        (truth, dataset, batch.settings["config"], batch.settings["rank"], chain)
        for batch in grid
        for truth in batch.truths
        for dataset in batch.datasets
        for chain in batch.chains
    ]
    assert len(chains) == len(set(chains)) == 400 * 36 * 10
    assert {batch.settings["iterations"] for batch in grid} == {10_000}
    for batch in design.grid_batches(PAPER | {"chains": 1}).values():
        assert len(batch.truths) * len(batch.datasets) * len(batch.chains) % 8 == 0


@pytest.mark.parametrize("less", [{"chains": 3}, {"ranks": [1, 5]}, {"datasets": 40}])
def test_a_larger_study_only_adds_jobs(less):
    larger = design.all_batches(PAPER)
    assert all(larger[name] == batch for name, batch in design.all_batches(PAPER | less).items())


def test_numbers_do_not_depend_on_the_batching(tmp_path, monkeypatch):
    tables = []
    for size in (20, 2):
        monkeypatch.setattr(design, "BLOCK", size)
        folder, batches = tmp_path / str(size), design.grid_batches(TINY)
        run_study(folder, TINY, dict(reversed(batches.items())) if size == 2 else batches)
        tables.append(chain_table(folder, batches).drop(columns="cpu_seconds"))
    pd.testing.assert_frame_equal(*tables, check_exact=True)
    assert tables[0]["dic_c1"].nunique() == len(CONFIGS) ** 2 * 3 * 2


def test_the_example_replays_the_error_chains(tmp_path):
    errors, examples = design.error_batches(TINY), design.example_batches(TINY)
    run_study(tmp_path, TINY, errors | examples)
    first = chain_table(tmp_path, errors).query("dataset == 1")
    assert first["dic_c1"].nunique() == len(first) == 6
    for batch, arrays, seconds in batch_files.read_batches(tmp_path, examples):
        same = first[first["scheme"] == batch.settings["scheme"]]
        np.testing.assert_array_equal(arrays["dic_c1"], same["dic_c1"])
        product = arrays["margins"].prod(axis=2).sum(axis=2)
        np.testing.assert_allclose(product, arrays["first_coefficient"])
        assert product.shape == (3, 15) and seconds > 0


def test_a_current_batch_is_kept_and_a_stale_one_is_redone(stored):
    folder, batches, path = stored
    before = path.read_bytes()
    run_study(folder, TINY, batches)
    assert path.read_bytes() == before
    reseeded = {name: replace(batch, seed=2) for name, batch in batches.items()}
    old = chain_table(folder, batches)
    run_study(folder, TINY, reseeded)
    assert not (chain_table(folder, reseeded)["dic_c1"] == old["dic_c1"]).any()


@pytest.mark.parametrize("version", [1, 2])
def test_a_batch_of_an_earlier_format_is_read_and_kept(tmp_path, version):
    shutil.unpack_archive(ROOT / "tests/release/made_by_50c27e6.tar.gz", tmp_path, filter="data")
    folder = tmp_path / "results/tiny/simulation"
    (path,) = folder.glob("batches/**/*.npz")
    with np.load(path) as file:
        arrays = dict(file)
    if version == 2:
        origin = json.loads(str(arrays["origin"])) | {"format": 2} | batch_files.VERSIONS
        np.savez(path, **arrays | {"origin": json.dumps(origin)})
    name = str(path.relative_to(folder / "batches").with_suffix(""))
    batch = design.all_batches(design.study_of(load_config([tmp_path / "config.yaml"])))[name]
    before = path.read_bytes()
    sample_batch.main(folder / f"data/{batch.block}.npz", batch, path)
    assert path.read_bytes() == before
    assert sorted(chain_table(folder, {name: batch})["dic_c1"]) == sorted(arrays["dic_c1"])


@pytest.mark.parametrize("fault", ["iterations", "data", "version", "format", "truncated"])
def test_a_wrong_batch_is_named_and_refused(stored, monkeypatch, fault):
    folder, batches, path = stored
    if fault == "iterations":
        batches = design.grid_batches(TINY | {"iterations": 21})
    elif fault == "data":
        run_study(folder, TINY | {"stability": "bounded", "rows": 31}, {})
    elif fault == "version":
        monkeypatch.setitem(batch_files.VERSIONS, "sampler_version", 99)
    elif fault == "format":
        monkeypatch.setattr(batch_files, "BATCH_FILES", Format(99))
    else:
        path.write_bytes(path.read_bytes()[:-100])
    with pytest.raises(InputError, match=f"{path.name} .*{fault} "):
        chain_table(folder, batches)
