"""Stored chains are trusted while SAMPLER_VERSION stands, so a seed must keep its numbers.

After a deliberate change, raise the version and run `python -m tests.core.test_sampler_version`.
"""

import json
from pathlib import Path

import numpy as np
import pytest

from tvp_core.fitting import fit_chain, fit_lanes
from tvp_core.recording import Keep
from tvp_core.settings import CONFIGS, SAMPLER_VERSION, Settings, seed_from

# Series, rank and options. Nine series at rank 9 fill more than one vector either way.
PATHS = {
    "blocked": (9, 9, {}),
    "own_lags": (6, 2, {"own_lags": True}),
    "few_series": (3, 2, {}),
    "plain": (5, 2, {"scheme": "plain"}),
    "lanes": (3, 3, {}),
}
RECORD = Path(__file__).with_name("seeded_chains.json")


def checksum(config, path, chain):
    """A weighted sum of every record of a chain so short that rounding has no time to grow."""
    n_series, rank, options = PATHS[path]
    y = np.random.RandomState(0).normal(size=(45, n_series))
    settings, seed = Settings(2, config, rank, 5, 1, **options), seed_from(config, path, chain)
    keep = Keep(margins_at=2, connectivity_draws=3)
    if path == "lanes":
        fit = fit_lanes([y], settings, [seed], keep)[0]
    else:
        fit = fit_chain(y, settings, seed, keep)
    found = fit.recorded_connectivity
    records = [*fit.dic.values(), *fit.p_d.values(), found.sums, found.any_lag, found.signed]
    records += [group[name] for group in (fit.traces, fit.draws) for name in sorted(group)]
    joined = np.concatenate(records, axis=None)
    return round(float(np.arcsinh(joined) @ np.cos(np.arange(joined.size))), 8)


def numbers(config, path):
    return [checksum(config, path, chain) for chain in range(8)]


@pytest.mark.parametrize("path", PATHS)
@pytest.mark.parametrize("config", CONFIGS)
def test_a_seed_draws_what_this_version_always_drew(config, path):
    recorded = json.loads(RECORD.read_text())
    assert recorded["version"] == SAMPLER_VERSION
    # Rounding can flip an eigenvector's sign, which sends up to one such chain in five elsewhere.
    # A change of behaviour sends them all.
    same = np.isclose(numbers(config, path), recorded[f"{config} {path}"], rtol=0, atol=1e-6)
    assert same.sum() >= 3


if __name__ == "__main__":
    if json.loads(RECORD.read_text())["version"] >= SAMPLER_VERSION:
        raise SystemExit("Raise SAMPLER_VERSION first: stored chains rely on the recorded numbers.")
    chains = {f"{config} {path}": numbers(config, path) for config in CONFIGS for path in PATHS}
    RECORD.write_text(
        json.dumps({"version": SAMPLER_VERSION} | chains).replace("], ", "],\n ") + "\n"
    )
