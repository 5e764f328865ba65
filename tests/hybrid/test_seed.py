"""A seed decides the result, and stored results are trusted while SAMPLER_VERSION stands.

After a deliberate change, raise the version and run `python -m tests.hybrid.test_seed`.
"""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import tvp_tvar
from tvp_tvar.hybrid.settings import SAMPLER_VERSION

pytestmark = pytest.mark.slow

RECORD = Path(__file__).with_name("seeded_analyses.json")
# A chain's deviances, after the routines that its steps call were loaded first, or were not.
CHAIN = """
import sys
import numpy as np
from tests.hybrid.prior import small_design
from tvp_tvar.hybrid.lagged import model, paths, sampler, sparse

design, rng = small_design(n_series=9, n_times=70), np.random.default_rng(0)
if sys.argv[1] == "callees first":
    walks, work = (model.WALK_SD, model.WALK_PERSISTENCE), np.ones((5, 70))
    paths.evidence(3, (1.0, *walks), work)
    paths.draw_path(rng, 3, (1.0, *walks), work, work[4])
    paths.evidence_by_column(3, (np.ones(18), *walks), design.x_in_blocks, *work[:3])
    sparse.choose(rng, work[0])
model.CHANGING_PRIOR[:], rng = 50, np.random.default_rng(0)
state = sampler.first_state(rng, design)
print([sampler.sweep(rng, design, state).hex() for _ in range(30)], len(state.walks))
"""


def test_no_digit_depends_on_what_the_process_ran_before():
    first, second = (
        subprocess.check_output([sys.executable, "-c", CHAIN, order], cwd=Path(__file__).parents[2])
        for order in ("callees first", "chain first")
    )
    assert first == second and int(first.split()[-1]) > 0


def numbers(seed):
    """Of every stage of an analysis so short that rounding has no time to grow."""
    rng = np.random.RandomState(seed)
    y, task = rng.standard_t(5, (150, 4)), rng.normal(size=(150, 1))
    for t in range(1, 150):
        y[t] += 0.4 * y[t - 1] + [0, np.sign(t - 70) * y[t - 1, 0], task[t - 1, 0], 0]
    censor = np.isin(np.arange(150), [30, 100])
    y, censor, task = (np.split(part, [80]) for part in (y, censor, task))
    short = {"chains": 2, "iterations": 20, "burn_in": 4, "max_iterations": 24, "surrogates": 2}
    result = tvp_tvar.analyse(y, 2, seed, censor=censor, regressors=task, cores=1, **short)
    parts = [
        result.data["standardised"].fillna(0),
        result.network["mean"],
        result.network["probability"],
        result.lasting["sd"],
        result.traces["deviance"],
        result.posterior["omega"],
        [result.change_test["size"], *result.change_test["surrogates"]],
        [result.r_hat, result.change_size],
    ]
    return [round(float(np.ravel(v) @ np.cos(np.arange(np.size(v)))), 6) for v in parts]


def test_a_seed_gives_what_this_version_always_gave():
    recorded = json.loads(RECORD.read_text())
    assert recorded["version"] == SAMPLER_VERSION
    # Rounding may tip one of a chain's choices on another processor. A change tips them all.
    found = [numbers(seed) for seed in range(3)]
    assert np.isclose(found, recorded["numbers"], rtol=0, atol=1e-4).all(axis=1).sum() >= 2


if __name__ == "__main__":
    if RECORD.exists() and json.loads(RECORD.read_text())["version"] >= SAMPLER_VERSION:
        raise SystemExit("Raise SAMPLER_VERSION first: stored results rely on these numbers.")
    record = {"version": SAMPLER_VERSION, "numbers": [numbers(seed) for seed in range(3)]}
    RECORD.write_text(json.dumps(record).replace("], ", "],\n ") + "\n")
