"""The numerical building blocks that are our own, against NumPy and SciPy."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from tests.core.monte_carlo import FALSE_ALARM
from tvp_core.kernels.arrays import allocate, as_cells, strided
from tvp_core.kernels.compiler import step
from tvp_core.kernels.eigen import diagonalise_lanes
from tvp_core.kernels.products import multiply, weighted_cross
from tvp_core.kernels.random import fill_normal, gamma, new_streams


@step
def normals_into(out, streams):
    fill_normal(out, streams)


@step
def gammas_into(out, shape, streams):
    for i in range(out.size):
        out[i] = gamma(shape, streams, 0)


@step
def diagonalise(matrix, vectors, values, scratch):
    diagonalise_lanes(matrix, vectors, values, scratch)


@step
def product_into(out, a, b, transposed):
    a, b = strided(a), strided(b)
    multiply(out[:-1, :-1], a.T if transposed[0] else a, b.T if transposed[1] else b)


@step
def cross_into(out, many, weights, scratch):
    weighted_cross(out[:, :-1], many, weights, scratch)


@settings(max_examples=300)
@given(st.tuples(*[st.integers(1, 70)] * 3), st.tuples(st.booleans(), st.booleans()))
def test_a_product_of_any_size_and_layout_fills_its_view_alone(sizes, transposed):
    (rows, inner, columns), generator = sizes, np.random.default_rng(0)
    a, b = generator.normal(size=(rows, inner)), generator.normal(size=(inner, columns))
    out = np.zeros((rows + 1, columns + 1))
    stored = [(x.T if flip else x).copy() for x, flip in zip((a, b), transposed, strict=True)]
    product_into(out, *stored, transposed)
    np.testing.assert_allclose(out, np.pad(a @ b, (0, 1)), atol=1e-12)


@given(st.integers(1, 5), st.integers(1, 30), st.integers(1, 70))
def test_weighted_cross_products(count, rows, n_times):
    generator = np.random.default_rng(0)
    many, weights = (
        generator.normal(size=(count, rows, n_times)),
        generator.random((count, n_times)),
    )
    out = np.zeros((count * rows, rows + 1))
    cross_into(out, many, weights, allocate((1000,), 1)[:, 0])
    expected = np.einsum("rit,rt,jt->rij", many, weights, many[0]).reshape(-1, rows)
    np.testing.assert_allclose(np.tril(out[:, :-1]), np.tril(expected), atol=1e-12)
    assert not out[:, -1].any()


@pytest.mark.slow
def test_normals_are_box_muller_on_numpys_sfc64():
    out = allocate((20_000,), 8)
    normals_into(as_cells(out), new_streams(range(8)))
    for seed in range(8):
        bits = np.random.SFC64(np.random.SeedSequence(seed).spawn(1)[0]).random_raw(len(out))
        first, second = (((bits >> 12) + 0.5) / 2.0**52).reshape(-1, 2).T
        pairs = np.sqrt(-2 * np.log(first)) * np.exp(2j * np.pi * (second - 0.5))
        np.testing.assert_allclose(out[:, seed], pairs.view(float), atol=1e-13, rtol=0)


@given(st.integers(1, 40))
def test_noise_fills_its_array_and_nothing_else(size):
    out = allocate((48,), 1)[:, 0]
    normals_into(out[:size], new_streams([size]))
    assert len(set(out[:size]) - {0}) == size
    assert not out[size:].any()


@pytest.mark.parametrize("shape", [0.3, 1.0, 4.5, 160.0])
def test_gamma_variates(shape):
    out = np.empty(50_000)
    gammas_into(out, shape, new_streams([1]))
    assert stats.kstest(out, stats.gamma(shape).cdf).pvalue > FALSE_ALARM


@pytest.mark.slow
@given(st.integers(1, 30), st.integers(-30, 30), st.integers(0, 1000))
def test_eight_eigenproblems_at_once(size, magnitude, seed):
    generator = np.random.default_rng(seed)
    square = generator.normal(size=(size, 2 * size))
    dense, graded = square @ square.T, 10 ** generator.uniform(-5, 5, size)
    split = dense * np.equal.outer(np.arange(size) // 3, np.arange(size) // 3)
    tridiagonal = 2 * np.eye(size) - np.eye(size, k=1) - np.eye(size, k=-1)
    kinds = [dense, np.eye(size), np.diag(graded), dense * np.outer(graded, graded), split]
    kinds += [np.eye(size) + 1, np.eye(size) + 1e-12 * dense, tridiagonal]
    matrices = np.array(kinds) * 10.0**magnitude
    shapes = (size, size), (size, size), (size,), (4 * size + 16,)
    matrix, vectors, values, _ = arrays = [allocate(shape, 8) for shape in shapes]
    matrix[...] = matrices.transpose(1, 2, 0)
    diagonalise(*map(as_cells, arrays))
    for lane, original in enumerate(matrices):
        basis, tolerance = vectors[..., lane], 100 * size * np.finfo(float).eps
        np.testing.assert_allclose(basis @ basis.T, np.eye(size), atol=tolerance, rtol=0)
        rebuilt = basis.T * values[:, lane] @ basis
        np.testing.assert_allclose(rebuilt, original, atol=tolerance * np.trace(original), rtol=0)
