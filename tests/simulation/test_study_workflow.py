"""The study through Snakemake, from the generator to the published folder."""

import json

import pytest

from tests.workflow.project import Project
from workflow_scripts.common.files import read_json, read_tsv

STUDY = {
    "datasets": 2,
    "rows": 30,
    "ranks": [3],
    "chains": 1,
    "iterations": 30,
    "burn_in": 5,
    "error_chains": 2,
    "error_iterations": 30,
    "error_burn_in": 5,
}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("my study"))
    config = {"preset": "tiny", "simulation": STUDY, "publish": {"include": ["simulation"]}}
    (project.folder / "config.yaml").write_text(json.dumps(config))
    project.run("publish", "--cores", 2)
    return project


def test_every_output_is_published_with_its_origin(study):
    folder = study.folder / "results/published/tiny"
    figures = {path.stem for path in folder.glob("simulation/figures/*.png")}
    assert figures == {"knee", "errors", "traces", "sample_means", "confusion", "ranks"}
    for path in folder.glob("simulation/tables/*.tsv"):
        assert read_tsv(path)[["preset", "synthetic"]].to_numpy().tolist()[0] == ["tiny", True]
    record = read_json(folder / "provenance.json")
    assert record["settings"]["simulation"].items() >= STUDY.items()
    assert record["cpu_seconds"]["simulation"] > 0 and record["software"]["commit"]
    files = [path for path in folder.rglob("*") if path.is_file()]
    assert {path.suffix for path in files} == {".png", ".tsv", ".tex", ".json", ".md"}
    for place in (study.folder, study.snakefile.parent):
        assert not any(bytes(place) in path.read_bytes() for path in files)


def test_one_core_gives_the_numbers_of_two(study, tmp_path):
    alone = Project(tmp_path)
    (tmp_path / "config.yaml").write_bytes((study.folder / "config.yaml").read_bytes())
    alone.run("results/tiny/simulation/dic.tsv")
    table = "simulation/dic.tsv"
    assert (alone.out / table).read_bytes() == (study.out / table).read_bytes()


def test_more_chains_and_ranks_sample_only_the_new_batches(study):
    planned = study.planned("simulation", "--config", "simulation={chains: 2, ranks: [3, 4]}")
    sampled = {file for file in planned if file.endswith(".npz")}
    assert len(sampled) == 4 * 3
    assert not any((study.out / file).exists() for file in sampled)
