"""Running the workflow as a user would, in a temporary folder."""

import csv
import json
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np

ROOT = Path(__file__).parents[2]
TINY = {
    "preset": "tiny",
    "data": {"sources": [{"kind": "table", "path": "my data/*.csv"}]},
    "model": {"lags": 2, "configs": ["static", "response"], "ranks": [1]},
    "mcmc": {"chains": 1, "iterations": 60, "burn_in": 20},
    "granger": {"draws": 40, "times": [1]},
}
COUNTS = [f"results/tiny/connectivity/{dataset}/counts.tsv" for dataset in "ab"]


@dataclass
class Project:
    folder: Path
    snakefile: Path = ROOT / "Snakefile"

    @classmethod
    def create(cls, folder):
        project = cls(folder)
        project.write_table("a", seed=1)
        project.write_table("b", seed=2)
        (folder / "config.yaml").write_text(json.dumps(TINY))
        return project

    @property
    def out(self):
        return self.folder / "results" / "tiny"

    def copy(self, folder):
        """With dates kept, as `mv` would."""
        return Project(shutil.copytree(self.folder, folder), self.snakefile)

    def check_out(self, folder):
        """Use a new copy of the workflow and library from now on, all dated today."""
        folder.mkdir(exist_ok=True)
        for name in ("Snakefile", "config.yaml"):
            shutil.copy(ROOT / name, folder)
        code = ("rules", "schemas", "tvp_core", "tvp_tvar", "workflow_scripts")
        for name in (*code, "envs", "profiles", "resources"):
            shutil.copytree(ROOT / name, folder / name, copy_function=shutil.copy)
        self.snakefile = folder / "Snakefile"

    def write_table(self, name, seed, names=("x", "y", "z"), rows=60):
        """A synthetic VAR(1) in which the first series drives the second."""
        y = np.random.default_rng(seed).standard_normal((rows, len(names)))
        y[1:, 1] += 1.5 * y[:-1, 0]
        path = self.folder / "my data" / f"{name}.csv"
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([names, *([f"{v:+.6f}" for v in row] for row in y)])
        return path

    def configure(self, **sections):
        path = self.folder / "config.yaml"
        config = json.loads(path.read_text())
        for key, value in sections.items():
            config[key] = config.get(key, {}) | value if isinstance(value, dict) else value
        path.write_text(json.dumps(config))

    def command(self, *args):
        snakemake = [sys.executable, "-m", "snakemake", "--snakefile", self.snakefile]
        return [*map(str, [*snakemake, "--cores", 1, "--nocolor", *args])]

    def run(self, *args, succeeds=True):
        """All that Snakemake printed. Targets go before flags."""
        result = subprocess.run(
            self.command(*args),
            cwd=self.folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            check=False,
        )
        assert (result.returncode == 0) == succeeds, result.stdout
        return result.stdout

    def planned(self, *args):
        """The files under results/tiny/ that a dry run would make, but for flags."""
        lines = re.findall(r"^    output: (.*)$", self.run(*args, "--dry-run"), re.MULTILINE)
        files = re.findall(r"results/tiny/([^\s,]+)", " ".join(lines))
        return {file for file in files if not file.startswith("flags/")}
