"""What is on disk is what was asked for, whatever was run in the folder before."""

import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from tests.workflow.project import Project

pytestmark = pytest.mark.slow
SHORT = "hybrid={chains: 1, iterations: 40, burn_in: 10, max_iterations: 40}"
# Each change moves one flag on to its next value.
FLAGS = {
    "lags": [["--lags", "0"], ["--lags", "1"]],
    "tr": [["--tr", "2"], ["--tr", "1"]],
    "exclude": [[], ["--exclude", "5"]],
    "by": [["--by", "age"], ["--by", "dose"]],
}
CHANGES = [*FLAGS, "new data", "lost records"]


class Study:
    def __init__(self, folder):
        self.project, self.flags, self.seed = Project(folder), dict(FLAGS), 5
        self.tables = [self.project.write_table(f"sub-{n}", n) for n in range(1, 6)]
        people = {"subject": range(1, 6), "age": [20, 31, 25, 48, 40], "dose": [1.5, 3, 2, 0, 7]}
        pd.DataFrame(people).to_csv(folder / "people.csv", index=False)

    def change(self, what):
        if what == "new data":
            self.seed += 1
            self.project.write_table("sub-1", self.seed)
        elif what == "lost records":
            shutil.rmtree(self.project.folder / "used/.snakemake", ignore_errors=True)
        else:
            self.flags[what] = self.flags[what][::-1]

    def command(self, out, *more):
        flags = [word for values in self.flags.values() for word in values[0]]
        flags += ["--participants", "people.csv", "--no-change-test", "--no-run-figures"]
        program = Path(sys.executable).with_name("tvp-tvar")
        words = [program, "analyse", *self.tables, *flags, "--cores", "1", "--out", out, *more]
        subprocess.run(
            [*words, "--config", SHORT], cwd=self.project.folder, check=True, capture_output=True
        )
        return next((self.project.folder / out / "results").glob("*/report.html")).parent


def shown(out):
    """The files that a user reads. Chains are kept even when nothing asks for them."""
    folders = ("group", "matrices", "tables", "figures", "hybrid")
    files = (file for folder in folders for file in (out / folder).rglob("*.*"))
    return {file.relative_to(out) for file in files if file.suffix != ".npz"}


ORDERS = st.permutations(CHANGES).filter(lambda order: order[0] != CHANGES[0])


# One sequence is all that CI has time for. Raise `max_examples` when you change what reruns.
@settings(max_examples=1, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
@given(ORDERS)
def test_any_sequence_of_changes_leaves_what_a_fresh_folder_gets(tmp_path_factory, order):
    # Lags come alone first, since any other change would make the jobs run anyway.
    steps = [["lags"], order[:3], order[3:]]
    study = Study(tmp_path_factory.mktemp("study"))
    used = study.command("used")
    for changes in steps:
        for what in changes:
            study.change(what)
        study.command("used")
        assert bool(list(used.glob("hybrid/*/connections.tsv"))) == ("1" in study.flags["lags"][0])
    fresh = study.command("fresh")
    assert shown(used) == shown(fresh)
    for name in (name for name in shown(fresh) if name.suffix == ".tsv"):
        tables = (pd.read_csv(out / name, sep="\t") for out in (used, fresh))
        pd.testing.assert_frame_equal(*tables)
    texts = [(out / "methods.txt").read_text("utf-8") for out in (used, fresh)]
    assert texts[0] == texts[1]

    before = (study.project.folder / "used/config.yaml").read_bytes()
    study.change("tr")
    study.command("used", "-n")
    assert (study.project.folder / "used/config.yaml").read_bytes() == before
