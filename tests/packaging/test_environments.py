"""pyproject.toml, the pip pins, the conda environment and the imports tell one story."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.workflow.project import ROOT
from tvp_tvar import __version__

SOURCE = {"tvp_core", "tvp_tvar", "workflow_scripts"}
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
RUNTIME = [Requirement(line) for line in PROJECT["dependencies"]]
PIN_LINES = re.findall(r"^[^#\n].*", (ROOT / "envs/constraints.txt").read_text(), re.MULTILINE)
PINS = dict(line.split("==") for line in PIN_LINES)


def test_pins_are_names_and_versions_only():
    assert [line for line in PIN_LINES if not re.fullmatch(r"[a-z0-9-]+==[\w.]+", line)] == []


def test_every_dependency_is_pinned_within_its_range():
    extras = [line for extra in PROJECT["optional-dependencies"].values() for line in extra]
    for requirement in [*RUNTIME, *map(Requirement, extras)]:
        assert PINS[requirement.name] in requirement.specifier


def test_conda_environment_has_every_dependency_at_its_pin():
    *_, pip = yaml.safe_load((ROOT / "envs/environment.yaml").read_text())["dependencies"]
    assert [(r.name, r.extras, str(r.specifier)) for r in map(Requirement, pip["pip"])] == [
        (r.name, r.extras, f"=={PINS[r.name]}") for r in RUNTIME
    ]


def imports_in(*folders):
    imported = set()
    for path in (path for folder in folders for path in folder.rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.split(".")[0])
    return imported


def test_the_library_knows_nothing_of_the_workflow():
    parts = [part for part in (ROOT / "tvp_tvar").iterdir() if part.name != "command"]
    assert not imports_in(ROOT / "tvp_core", *parts) & {"snakemake", "workflow_scripts"}


@pytest.mark.slow
def test_every_import_of_the_source_is_declared():
    imported = imports_in(*(ROOT / package for package in SOURCE))
    providers = packages_distributions()
    needed = {
        canonicalize_name(providers[module][0])
        for module in imported - SOURCE - sys.stdlib_module_names
    }
    assert needed - {requirement.name for requirement in RUNTIME} == set()


def test_citation_is_of_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == __version__
