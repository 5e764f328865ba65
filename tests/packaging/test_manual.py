"""The manual and the source agree. `make docs` checks its links."""

import inspect
import re
import shlex

import pytest

import tvp_core
import tvp_tvar
from docs_site import DOCS, ROOT, reference
from tvp_tvar.command.main import _parser
from workflow_scripts.planning.schema import config_schema

PUBLIC = {
    f"{package.__name__}.{name}": getattr(package, name)
    for package in (tvp_core, tvp_tvar)
    for name in package.__all__
}


@pytest.mark.parametrize("name", [name for name in PUBLIC if inspect.isfunction(PUBLIC[name])])
def test_help_gives_each_argument_the_result_and_an_example(name):
    text = inspect.getdoc(PUBLIC[name])
    entries = re.findall(r"^\**\w+(?:, \**\w+)*(?= :|$)", text, re.M)
    described = set(re.findall(r"\w+", " ".join(entries)))
    arguments = inspect.signature(PUBLIC[name]).parameters.values()
    named = {argument.name for argument in arguments if argument.kind != argument.VAR_KEYWORD}
    assert {*named, "Returns", "Examples"} <= described


def test_the_api_page_has_every_public_name():
    listed = re.findall(r"^::: .*\.(\w+)$", (DOCS / "api.md").read_text("utf-8"), re.M)
    assert {*tvp_core.__all__, *tvp_tvar.__all__} <= set(listed)


def test_the_settings_page_explains_every_key():
    page = "\n".join(reference.settings())
    for section, schema in config_schema()["properties"].items():
        assert f"## `{section}`" in page
        for key in schema.get("properties", {}):
            assert re.search(rf"^\| `{section}.{key}` \| `.+` \| .{{10,}} \|$", page, re.M)
    assert "| `granger.times` | `[1, 171, 300]` | When to draw the network;" in page


def test_every_flag_is_explained():
    rows = [row for row in reference.commands() if row.startswith("| `")]
    assert "| `--out DIR` |" in "".join(rows)
    assert [row for row in rows if row.endswith("|  |")] == []


def test_the_commands_that_the_manual_shows_are_understood():
    pages = "".join(page.read_text("utf-8") for page in [ROOT / "README.md", *DOCS.glob("*.md")])
    shown = re.findall(r"^tvp-tvar ((?:analyse|fit) .*)", pages.replace("\\\n", ""), re.M)
    assert shown
    for command in shown:
        _, unknown = _parser().parse_known_args(shlex.split(command, comments=True))
        assert unknown[:1] in ([], ["--config"]), command


def test_the_rule_graph_names_real_rules():
    drawn = re.findall(
        r'<title>(\w+)</title>\n<polygon fill="none"', (DOCS / "figures/rules.svg").read_text()
    )
    source = "".join(file.read_text("utf-8") for file in (ROOT / "rules").glob("*.smk"))
    assert "chain" in drawn
    assert set(drawn) <= set(re.findall(r"(?:rule| as) (\w+)(?: with)?:", source))
