"""What runs again after each kind of change, and what does not."""

import json
import os
import shutil

import numpy as np
import pytest

from tests.workflow.project import COUNTS, Project
from workflow_scripts.chain_files import read_chain

pytestmark = pytest.mark.slow

NETWORK_FILES = ("pooled.npz", "granger.npz", "counts.tsv", "model.json")
GRANGER = {f"connectivity/{dataset}/{file}" for dataset in "ab" for file in NETWORK_FILES}


def chain(dataset, config, rank=1, number=1):
    return f"chains/{dataset}/{config}/rank-{rank}/chain-{number}.npz"


def chains_in(files):
    return {file for file in files if file.startswith("chains/")}


def sampled(files):
    return {file for file in files if "chain-" in file}


def append(path, text):
    path.write_text(path.read_text() + text)


EVERY_CHAIN = {chain(d, config) for d in "ab" for config in ("static", "response")}


def test_one_chain_builds_only_what_it_needs(project):
    assert project.planned(f"results/tiny/{chain('a', 'temporal', 3, 7)}") == {
        "regions/a.tsv",
        "regions/a.json",
        "series/a.tsv",
        chain("a", "temporal", 3, 7),
    }


def test_one_table_builds_only_what_it_needs(project):
    planned = project.planned("results/tiny/tables/a/dic.tsv")
    assert chains_in(planned) == {chain("a", "static"), chain("a", "response")}
    assert not [file for file in planned if "connectivity" in file or "/b" in file]


def test_a_fresh_checkout_and_touched_files_in_a_moved_folder_rerun_nothing(finished, tmp_path):
    finished.check_out(tmp_path / "new checkout")
    append(tmp_path / "new checkout/tvp_core/sampler.py", "# A comment changes no number.\n")
    # Last results first, so that every input ends up newer than its outputs.
    files = [*finished.out.rglob("*.*"), *finished.folder.glob("my data/*")]
    for later, file in enumerate(sorted(files, key=os.path.getmtime, reverse=True)):
        os.utime(file, (file.stat().st_mtime + 1000 + 100 * later,) * 2)
    assert finished.planned(*COUNTS) == set()


def test_moving_a_checkout_with_its_bundled_table_reruns_nothing(tmp_path):
    project = Project(tmp_path / "before")
    project.check_out(project.folder)
    arguments = ["results/demo/series/nitime.tsv"]
    project.run(*arguments)
    moved = project.folder.rename(tmp_path / "after")
    assert "Nothing to be done" in Project(moved, moved / "Snakefile").run(*arguments, "--dry-run")


def test_touching_a_large_source_reruns_nothing(project):
    table = project.write_table("a", seed=1, rows=50_000)
    assert table.stat().st_size > 1_000_000  # where Snakemake's own checksums stop by default
    arguments = ["results/tiny/series/a.tsv", "--max-checksum-file-size", "1"]
    project.run(*arguments)
    table.touch()
    assert project.planned(*arguments) == set()


def test_more_chains_and_ranks_run_only_the_new_jobs(finished):
    finished.configure(mcmc={"chains": 2}, model={"ranks": [1, 2]})
    new = {
        chain(d, config, rank, number)
        for d in "ab"
        for config in ("static", "response")
        for rank, number in [(1, 2), (2, 1), (2, 2)]
    }
    assert chains_in(finished.planned(*COUNTS)) == new


def test_longer_chains_for_one_source_resample_it_alone(finished):
    sources = [{"kind": "table", "path": f"my data/{name}.csv"} for name in "ab"]
    finished.configure(data={"sources": [sources[0], sources[1] | {"longer_chains": 3}]})
    assert not [file for file in finished.planned(*COUNTS) if "/a" in file or "series" in file]
    checks = ["prediction/b/response/chain-1.npz", "null_band/b/surrogate-1.npz"]
    finished.run(*COUNTS, *(f"results/tiny/{file}" for file in checks))

    def length(file):
        with np.load(finished.out / file) as archive:
            origin = json.loads(str(archive["record"]))["origin"]
        return origin["iterations"], origin["burn_in"]

    assert length(chain("a", "response")) == (60, 20)
    longer = [chain("b", "static"), chain("b", "response"), "connectivity/b/chain-1.npz", *checks]
    assert {length(file) for file in longer} == {(180, 60)}


def test_granger_settings_sample_nothing(finished):
    finished.configure(granger={"threshold": 0.9, "delta": 0.05, "fdr": 0.1})
    assert finished.planned(*COUNTS) == GRANGER


def test_the_former_names_of_rules_stand_for_those_that_do_their_work(finished):
    flags = ["--omit-from", "pool_connectivity", "--forcerun", "check_convergence"]
    planned = finished.planned(*COUNTS, *flags)
    assert "convergence/a/diagnostics.tsv" in planned and not planned & GRANGER
    asked = ["--set-resources", "pool_connectivity:mem_mb=7777", "granger:runtime=77"]
    plan = finished.run(*COUNTS, "--dry-run", "--forcerun", "pool_connectivity", *asked)
    assert plan.count(" mem_mb=7777") == plan.count(" runtime=77") == 2


def test_changing_a_plot_reruns_that_plot_alone(finished, tmp_path):
    figure = "results/tiny/figures/a/quality.png"
    finished.run(figure)
    finished.check_out(tmp_path / "code")
    append(tmp_path / "code/tvp_tvar/plots/style.py", "NEW_COLOUR = 'red'\n")
    assert finished.planned(figure, *COUNTS) == {"figures/a/quality.png", "figures/a/quality.pdf"}


@pytest.mark.parametrize(
    ("prior", "expected"),
    [
        ({"sigma2": 0.2}, EVERY_CHAIN),
        ({"q_scale": 0.02}, {chain("a", "response"), chain("b", "response")}),
    ],
)
def test_a_prior_reruns_the_chains_that_use_it(finished, prior, expected):
    finished.configure(model=prior)
    planned = finished.planned(*COUNTS)
    assert chains_in(planned) == expected
    assert planned >= GRANGER
    assert "series/a.tsv" not in planned


def test_the_samplers_version_reruns_every_chain_but_its_text_none(finished, tmp_path):
    finished.check_out(tmp_path / "code")
    append(next((tmp_path / "code/tvp_core/kernels").glob("[a-z]*.py")), "NEW_CONSTANT = 1\n")
    assert not chains_in(finished.planned(*COUNTS))
    append(tmp_path / "code/tvp_core/settings.py", "SAMPLER_VERSION += 1\n")
    assert chains_in(finished.planned(*COUNTS)) == EVERY_CHAIN


def test_new_data_with_an_old_date_reruns_its_own_subject_alone(finished):
    os.utime(finished.write_table("b", seed=3), (0, 0))
    planned = finished.planned(*COUNTS)
    assert sampled(planned) == {
        chain("b", "static"),
        chain("b", "response"),
        "connectivity/b/chain-1.npz",
    }
    assert not [file for file in planned if "/a" in file]


def test_a_second_change_is_not_hidden_by_the_input_check(finished):
    finished.write_table("b", seed=3)
    finished.configure(model={"q_scale": 0.02})
    assert chains_in(finished.planned(*COUNTS)) == EVERY_CHAIN - {chain("a", "static")}


def test_a_new_subject_waits_for_the_checks_and_hides_no_other_change(finished):
    finished.write_table("c", seed=3)
    finished.configure(granger={"threshold": 0.9})
    planned = finished.planned(*COUNTS, "results/tiny/connectivity/c/counts.tsv")
    assert {file for file in planned if "/c/" not in file and "/c." not in file} == GRANGER
    assert chains_in(planned) == {chain("c", "static"), chain("c", "response")}


def test_a_restarted_job_keeps_its_chain(finished):
    """The table is saved anew with the same numbers, and Snakemake's records are lost too."""
    before = read_chain(finished.out / chain("a", "response")).cpu_seconds
    shutil.rmtree(finished.folder / ".snakemake")
    append(finished.folder / "my data/a.csv", "\n")
    finished.run(f"results/tiny/{chain('a', 'response')}", "--forcerun", "regions")
    assert "Kept" in (finished.out / "logs/chains/a/response/rank-1/chain-1.log").read_text()
    assert read_chain(finished.out / chain("a", "response")).cpu_seconds == before
