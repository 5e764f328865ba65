"""How a rule's settings and files reach its script, and which code a job depends on."""

import io
import json
import re
from pathlib import Path

import pytest

import tvp_core
import tvp_tvar
from tests.workflow.project import ROOT
from workflow_scripts import call
from workflow_scripts.common.files import read_tsv, write_json
from workflow_scripts.common.stamp import Stamp
from workflow_scripts.planning.code_hashes import modules_of

# The plots that each script draws with, besides the style that all share.
DRAWS_WITH = {
    "checks.show_calibration": {"calibration"},
    "checks.show_controls": {"controls"},
    "checks.show_convergence": {"convergence"},
    "checks.show_null_band": {"null_band"},
    "checks.show_prediction": {"prediction"},
    "figures.count_figure": {"counts", "date_axis"},
    "figures.knee_figures": {"knee"},
    "figures.networks": {"network", "region_circle"},
    "simulation.show_knee": {"knee"},
}


def test_a_plot_s_code_reruns_only_the_jobs_that_draw_it():
    for package in ("checks", "figures", "fitting", "simulation"):
        for file in (ROOT / "workflow_scripts" / package).glob("[a-z]*.py"):
            script = f"{package}.{file.stem}"
            plots = {name.split(".")[-1] for name in modules_of(script) if ".plots." in name}
            assert plots - {"style"} == DRAWS_WITH.get(script, set()), script


def test_no_source_imports_a_lazy_public_name():
    """A job's hash follows import statements, and would miss the module behind such a name."""
    lazy = "|".join(tvp_core._HOMES | tvp_tvar._HOMES)
    for package in ("tvp_core", "tvp_tvar", "workflow_scripts"):
        for file in (ROOT / package).rglob("*.py"):
            assert not re.search(rf"from tvp_\w+ import .*\b({lazy})\b", file.read_text()), file


def test_arguments_take_their_annotated_types():
    def main(chain: int, table: tuple[Path, Path], stamp: Stamp, test: Path | None): ...

    given = {"chain": "2", "table": ["a", "b"], "stamp": {"preset": "p"}, "test": [], "ready": "x"}
    expected = {"chain": 2, "table": (Path("a"), Path("b")), "stamp": Stamp("p"), "test": None}
    assert call.arguments(main, given) == expected


@pytest.mark.parametrize("settings", [{}, {"misspelt": 1}])
def test_a_script_gets_its_files_by_name_and_refuses_an_unknown_setting(
    tmp_path, monkeypatch, settings
):
    info = tmp_path / "it's\nEND.json"
    facts = dict.fromkeys(["subject", "run", "label", "synthetic", "rows"], 1)
    write_json(facts | {"regions": []}, info)
    job = {"info": [str(info)], "table": str(tmp_path / "t.tsv"), "dataset": "unused"}
    monkeypatch.setattr("sys.stdin", io.StringIO("\n".join(map(json.dumps, [settings, job, {}]))))
    if settings:
        with pytest.raises(TypeError, match="misspelt"):
            call.call("fitting.list_datasets")
    else:
        call.call("fitting.list_datasets")
        assert read_tsv(tmp_path / "t.tsv")["dataset"].tolist() == [info.stem]
