"""The study through Snakemake, from the generator to the published folder."""

import json

import numpy as np
import pytest

from tests.workflow.project import Project
from workflow_scripts.common.files import read_json, read_tsv
from workflow_scripts.publish.evidence import Simulation
from workflow_scripts.publish.paper import paper_values
from workflow_scripts.publish.simulation_claims import simulation_claims

pytestmark = pytest.mark.slow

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


def test_the_published_tables_serve_every_claim_of_the_study(study):
    run = Simulation(study.folder / "results/published/tiny", {"simulation": STUDY})
    rows = list(simulation_claims(paper_values()["simulation"], run, None))
    assert {row.verdict for row in rows} <= {"reproduced", "inconclusive", "differs"}


def test_one_core_gives_the_numbers_of_two(study, tmp_path):
    alone = Project(tmp_path)
    (tmp_path / "config.yaml").write_bytes((study.folder / "config.yaml").read_bytes())
    batch = "simulation/batches/grid/temporal/rank-3/chain-1_datasets-1-2.npz"
    alone.run(f"results/tiny/{batch}")
    with np.load(alone.out / batch) as one, np.load(study.out / batch) as two:
        for kind in ("c1", "c2", "marginal"):
            np.testing.assert_array_equal(one[f"dic_{kind}"], two[f"dic_{kind}"])


def test_more_chains_and_ranks_sample_only_the_new_batches(study):
    planned = study.planned("simulation", "--config", "simulation={chains: 2, ranks: [3, 4]}")
    sampled = {file for file in planned if file.endswith(".npz")}
    assert len(sampled) == 4 * 3
    assert not any((study.out / file).exists() for file in sampled)
