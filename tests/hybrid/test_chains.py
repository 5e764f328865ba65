"""How long chains run, and what is kept of them."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.hybrid.prior import small_design
from tvp_tvar import analyse
from tvp_tvar.hybrid.lagged import chains
from tvp_tvar.hybrid.settings import HybridSettings


def agreed(most, agreement, overlap=0.0):
    design, options = small_design(), HybridSettings(iterations=24, burn_in=4, max_iterations=most)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(chains, "AGREEMENT", agreement)
        patch.setattr(chains, "OVERLAP", overlap)
        patch.setattr(chains, "_WHOLE_DRAWS", (10, 10))
        started = [chains.run_chain(design, options, number) for number in (1, 2)]
        return chains.run_until_agreed(design, options, started, cores=1)[:2]


@pytest.mark.slow
@settings(max_examples=12)
@given(st.integers(1, 90))
def test_chains_that_disagree_use_any_budget_to_the_last_sweep(most):
    (first, second), tally = agreed(most, agreement=0.0)
    assert 4 + first.kept == 4 + second.kept == max(most, 24)
    assert 2 * len(first.traces["deviance"]) == tally["draws"]
    assert len(first.draws["omega"]) == 10
    pooled = tally["average"][1] / tally["draws"]
    np.testing.assert_allclose((first.moments + second.moments)[1] / 2, pooled)


def test_chains_stop_only_when_both_r_hat_and_the_connections_agree():
    assert agreed(40, agreement=np.inf)[0][0].kept == 20
    assert agreed(40, agreement=np.inf, overlap=2.0)[0][0].kept == 36


def test_the_expected_overlap_is_that_of_independent_seeds():
    rng, chain = np.random.default_rng(0), agreed(1, np.inf)[0][0]
    true = rng.uniform(0.97, 1.01, (40, 40, 1, 12))
    seeds = true + rng.normal(0, 0.004, (2, 4, *true.shape))
    first, second = seeds.mean(axis=1) > HybridSettings.threshold
    four = [chains.HybridChain(**vars(chain) | {"signs": signs}) for signs in seeds[0]]
    found = (first & second).sum() / (first | second).sum()
    assert chains.expected_overlap(four) == pytest.approx(found, abs=0.02)


@pytest.mark.slow
def test_a_long_burn_in_needs_no_other_setting():
    y = np.random.default_rng(0).normal(size=(60, 2))
    result = analyse(y, lags=1, burn_in=700, chains=1, test_change=False, cores=1)
    assert result.settings["iterations"] == 1200 <= result.iterations
