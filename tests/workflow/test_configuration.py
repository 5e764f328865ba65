import re

import pytest

from tvp_core import InputError
from workflow_scripts.planning.configuration import PACKAGED_CONFIG, load_config
from workflow_scripts.planning.schema import config_schema

CLEAN = """preset: laptop
data:
  regions: [Précuneus, no, 007]
model:
  q_scale: 1e-6
  own_lags: true
"""


@pytest.fixture
def load(tmp_path):
    def load(content, **command_line):
        file = tmp_path / "config.yaml"
        file.write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_config([file], command_line)

    return load


def test_the_paper_preset_is_the_papers_design():
    config = load_config(command_line={"preset": "paper"})
    assert [config["mcmc"][key] for key in ("chains", "iterations", "burn_in")] == [10, 10000, 1000]
    assert config["model"]["ranks"] == list(range(1, 11))
    assert config["simulation"]["datasets"] == 100


def test_defaults_then_preset_then_file_then_command_line(load):
    mcmc = load("preset: laptop\nmcmc: {chains: 5, seed: 2}", mcmc={"seed": "3"})["mcmc"]
    assert mcmc == {"burn_in": 1000, "scheme": "fast", "iterations": 4000, "chains": 5, "seed": 3}


def test_in_a_copy_of_the_packaged_file_only_the_edits_outrank_the_preset(load):
    copy = PACKAGED_CONFIG.read_text().replace("chains: 10 ", "chains: 7 ", 1)
    mcmc = load(copy, preset="laptop")["mcmc"]
    assert (mcmc["chains"], mcmc["iterations"]) == (7, 4000)


def test_the_schema_decides_what_is_a_number(load):
    config = load(CLEAN, mcmc={"iterations": "2e4", "seed": "010"}, model={"nu": "null"})
    assert config["data"]["regions"] == ["Précuneus", "no", "007"]
    assert [config["model"][key] for key in ("q_scale", "own_lags", "nu")] == [1e-6, True, None]
    assert (config["mcmc"]["iterations"], config["mcmc"]["seed"]) == (20_000, 10)


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("  ", "\t"),
        CLEAN.replace(" ", "\N{NO-BREAK SPACE}"),
        CLEAN.replace("true", "Yes").replace("1e-6", "'0.000001'"),
        f"---\n{CLEAN}mcmc:\n  # chains: 1\n",
    ],
)
def test_a_config_reads_the_same_however_it_was_saved(load, saved):
    assert load(saved) == load(CLEAN)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("modle: {lags: 2}", "config.yaml: unknown key 'modle'; did you mean 'model'?"),
        ("data: {sources: [{kind: table, pth: x}]}", "unknown key 'data.sources[0].pth'"),
        ("sensitivity: [{name: a, model: {lag: 1}}]", "'sensitivity[0].model.lag'"),
        ("model: {lags: 2.5}", "model.lags must be a whole number, not '2.5'"),
        ("mcmc: {iterations: 10.000}", "mcmc.iterations must be a whole number, not '10.000'"),
        ("model:\n  sigma2: 0,1", "model.sigma2 must be a number such as 0.01, not '0,1'"),
        ("model: {sigma2: .nan}", "model.sigma2 must be a number"),
        ("model: {ranks: 3}", "model.ranks must be a list"),
        ("model: {ranks: [1, 1]}", "model.ranks: [1, 1] has non-unique"),
        ("model: {configs: [respons]}", "model.configs[0]: 'respons' is not one of"),
        ("mcmc: {iterations: 100}", "must exceed mcmc.burn_in (500)"),
        ("granger: {delta: 0.02}", "must be one of granger.stored_deltas"),
        ("preset: ../elsewhere", "preset: '../elsewhere' does not match"),
        ("preset: Paper", "did you mean 'paper'?"),
        ("preset: published", "kept for the publish target"),
        ("sensitivity: [{name: a}, {name: A}]", "sensitivity[1].name: 'A' is already taken"),
        ("mcmc: {seed: 1}\nmcmc: {chains: 2}", "line 2: the key 'mcmc' appears twice"),
        ("model:\n  lags: 2\n ranks: [1]", "config.yaml, line 3"),
        ("just words", "expected lines such as"),
        ("data: &a {sources: [*a]}", "config.yaml"),
    ],
)
def test_errors_name_the_key_or_line(load, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load(text)


@pytest.mark.parametrize(("text", "sweeps"), [("{}", 600), ("{burn_in: 1000}", 1500)])
def test_the_hybrids_chains_outlast_any_burn_in(load, text, sweeps):
    assert load(f"hybrid: {text}")["hybrid"]["iterations"] == sweeps


def test_every_key_has_a_default():
    config = load_config()
    for section, schema in config_schema()["properties"].items():
        keys = schema.get("properties", {})
        assert section in config
        assert all(key in config[section] for key in keys)
