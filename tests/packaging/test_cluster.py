"""Job sizes, the estimate and the Slurm profile. profiles/slurm/compare-with-local.sh runs it."""

import re

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from tests.workflow.project import ROOT
from tvp_core.settings import CONFIGS
from workflow_scripts.planning.cost import chain_cost, requests

PROFILE = yaml.safe_load((ROOT / "profiles/slurm/config.yaml").read_text())
SAMPLING_RULES = {
    "fmri": ["chain", "connectivity_chain"],
    "simulation": ["simulation_batch"],
    "prediction": ["training_chain", "score_held_out"],
    "null_band": ["surrogate_fit"],
    "controls": ["control_chain"],
    "calibration": ["calibration_fit"],
}
sizes = st.tuples(*(st.integers(1, most) for most in (5000, 200, 10, 20, 100_000, 5000)))


def cost_of(size, config):
    rows, series, lags, rank, iterations, draws = size
    return chain_cost((rows, series), lags, config, rank, iterations, draws)


@given(sizes, sizes, st.sampled_from(CONFIGS))
def test_a_larger_job_never_costs_less(size, more, config):
    small, large = cost_of(size, config), cost_of(map(max, size, more), config)
    assert 0 < small.seconds <= large.seconds
    assert small.memory_mb <= large.memory_mb and small.disk_mb <= large.disk_mb


@given(sizes, st.sampled_from(CONFIGS))
def test_requests_cover_the_cost_and_double_at_each_retry(size, config):
    cost = cost_of(size, config)
    resources = requests(lambda wildcards, input: cost)
    for name, need in (("runtime", cost.seconds / 60), ("mem_mb", cost.memory_mb)):
        first, second, third = (resources[name](None, None, attempt) for attempt in (1, 2, 3))
        assert need < first and (second, third) == (2 * first, 4 * first)


@pytest.mark.slow
def test_the_profile_groups_rules_that_exist(project):
    rules = {line.split(" ")[0] for line in project.run("--list-rules").splitlines()}
    assert PROFILE["groups"].keys() <= rules
    assert set(PROFILE["groups"].values()) == PROFILE["group-components"].keys()


def test_the_scheduler_sees_enough_jobs_to_fill_the_queue():
    default = yaml.safe_load((ROOT / "profiles/default/config.yaml").read_text())
    assert default["scheduler-subsample"] >= PROFILE["jobs"]


@pytest.mark.slow
def test_the_estimate_counts_the_jobs_that_would_run(project):
    project.configure(simulation={"datasets": 2, "ranks": [1, 2, 3]}, mcmc={"chains": 3})
    estimated = dict(re.findall(r"^(\w+) +(\d+) ", project.run("estimate"), re.MULTILINE))
    dry_run = project.run(*SAMPLING_RULES, "--dry-run", "--quiet", "rules")
    planned = dict(re.findall(r"^(\w+) +(\d+)$", dry_run, re.MULTILINE))
    for target, rules in SAMPLING_RULES.items():
        assert int(estimated[target]) == sum(int(planned[rule]) for rule in rules), target
    assert int(estimated["all"]) == int(estimated["fmri"]) + int(estimated["simulation"])
