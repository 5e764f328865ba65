"""Sweeps keep the joint distribution of parameters and data (Geweke 2004).

Each replicate starts from that distribution, so replicates are independent, and any function of
the parameters and data must have the same mean after the sweeps as before.
"""

import numpy as np
import pytest

from tests.core.monte_carlo import z_limit
from tests.hybrid.prior import draw_prior, draw_y, mean_of_y, small_design
from tvp_tvar.hybrid.lagged import errors, faint_walks, model, sampler
from tvp_tvar.hybrid.lagged.model import ABSENT, FIRST_WALK

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def busy_prior(monkeypatch):
    """More connections, walks and diffuse input than by default, so that every move is used."""
    monkeypatch.setattr(model, "CONNECTED_PRIOR", (2.0, 2.0))
    monkeypatch.setattr(model, "CHANGING_PRIOR", np.array([(2.0, 3.0), (2.0, 6.0), (1.0, 4.0)]))
    monkeypatch.setattr(model, "DIFFUSE_PRIOR", (np.log(0.2), 0.7))
    monkeypatch.setattr(model, "REGRESSOR_PRIOR", (2.0, 1.0))
    monkeypatch.setattr(sampler, "_SELDOM", 0.8)


def features(design, state):
    residuals = (design.y - mean_of_y(design, state)) * np.sqrt(state.weights)
    white = np.linalg.solve(np.linalg.cholesky(state.omega), residuals)
    dense = np.linalg.solve(np.linalg.cholesky(state.omega), state.dense)
    dense @= np.linalg.cholesky(
        design.dense_precision(state.diffuse_scale, state.regressor_variance, state.tensor_scale)
    )
    cross, walk_kinds = state.kind[~design.own], state.kind[state.kind >= FIRST_WALK] - FIRST_WALK
    walks = state.walks / design.error_sd[state.changing[0], None]
    steps = (
        np.diff(walks) ** 2 / (model.WALK_SD**2 * (1 - model.WALK_PERSISTENCE))[walk_kinds, None]
    )
    from_tensor = state.tensor(design) @ design.tensor_inputs * np.sqrt(state.weights)
    from_tensor = np.linalg.solve(np.linalg.cholesky(state.omega), from_tensor)
    return np.array(
        [
            *((white**2).sum(axis=1)),
            (white * (state.sparse @ design.x)).sum().clip(-20, 20),
            *(cross != ABSENT).reshape(len(white), design.lags, -1).sum(axis=(0, 2)),
            *(cross >= FIRST_WALK).reshape(len(white), design.lags, -1).sum(axis=(0, 2)),
            (state.kind[design.own] >= FIRST_WALK).sum(),
            (cross != ABSENT).sum() * (state.connected_share - 0.5),
            walk_kinds.sum(),
            (walks**2).mean(axis=1).sum(),
            steps.sum(),
            *(
                (state.sparse**2 / state.sparse_variance(design))[part].sum()
                for part in (design.own, ~design.own)
            ),
            *(dense**2).sum(axis=0)[[0, len(design.x) - 1, len(design.x)]],
            (dense[:, len(design.x) + 1 :] ** 2).sum(),
            state.tensor_scale,
            np.vdot(white, from_tensor) ** 2 / np.vdot(from_tensor, from_tensor),
            *state.own_mean**2,
            *np.log(state.own_scatter),
            *np.log(state.regressor_variance),
            state.connected_share,
            *state.changing_share,
            *np.log([state.diffuse_scale, state.tail, *state.omega.diagonal()]),
            state.omega[0, 1] / np.sqrt(state.omega[0, 0] * state.omega[1, 1]),
            *np.log(state.omega_prior + [0, 1, 0]),
            np.log(state.weights[design.usable]).mean(),
        ]
    )


def worst_drift(replicates, sweeps=4):
    """The largest z-score, over its limit."""
    rng, design, changes = np.random.default_rng(0), small_design(), []
    for _ in range(replicates):
        state = draw_prior(rng, design)
        draw_y(rng, design, state)
        before = features(design, state)
        for index in range(sweeps):
            if index:
                draw_y(rng, design, state)
            sampler.sweep(rng, design, state)
        changes.append(features(design, state) - before)
    z = np.mean(changes, axis=0) / np.std(changes, axis=0, ddof=1) * np.sqrt(replicates)
    return np.abs(z).max() / z_limit(len(z))


def test_sweeps_keep_the_joint_distribution():
    assert worst_drift(1500) < 1


def _toggle_only(monkeypatch):
    """Leave the walks to the step that would otherwise be a small part of their moves."""

    def toggle_often(rng, design, state):
        for _ in range(4):
            faint_walks.toggle_walk(rng, design, state)
            sampler.draw_steady(rng, design, state)

    monkeypatch.setattr(sampler, "toggle_walk", toggle_often)
    monkeypatch.setattr(sampler, "draw_change", lambda *args: None)


def test_faint_walks_begin_and_end_by_the_joint_distribution(monkeypatch):
    _toggle_only(monkeypatch)
    assert worst_drift(600) < 1


def test_a_planted_error_in_the_odds_of_faint_walks_is_caught(monkeypatch):
    _toggle_only(monkeypatch)
    log_odds = faint_walks._log_odds
    monkeypatch.setattr(faint_walks, "_log_odds", lambda *args: log_odds(*args) + np.log(2))
    assert worst_drift(300) > 1


def _altered(function, position, change):
    return lambda *args: function(*args[:position], change(args[position]), *args[position + 1 :])


@pytest.mark.parametrize(
    ("module", "name", "position", "change"),
    [
        (errors, "draw_omega", 1, lambda freedom: freedom + 3),
        (errors, "draw_weights", 3, lambda n_series: n_series - 1),
        (sampler, "draw_sparse", 7, lambda odds: 2 * odds),
        (sampler, "draw_walks", 11, lambda changing_odds: 2 * changing_odds),
        (sampler, "draw_tensor_scale", 4, lambda precision: precision / 9),
    ],
)
def test_a_planted_error_is_caught(monkeypatch, module, name, position, change):
    monkeypatch.setattr(module, name, _altered(getattr(module, name), position, change))
    assert worst_drift(300) > 1
