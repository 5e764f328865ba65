"""Eight symmetric eigenproblems at once, one a lane.

The blocked draw needs one for each column of the loading, and at these sizes eight in lanes take
about as long as LAPACK takes for one. With LAPACK a sweep takes 1.27 times as long at rank 6, and
1.21 times at rank 10 (docs/performance.md). The vectors' order and signs decide what a seed draws.
"""

import math

from tvp_core.kernels.arrays import add_combination, add_scaled, dot, fill, rescale, take
from tvp_core.kernels.compiler import routine
from tvp_core.kernels.lanes import Cells, copysign, lane_sum, sqrt

_ROUNDING = 2.0**-52
_MOST_ITERATIONS = 60


@routine
def _tridiagonalise(
    matrix: Cells, vectors: Cells, diagonal: Cells, off: Cells, tiny: Cells, work: Cells
) -> None:
    """Apply Householder reflections from the last row up; each is kept in the
    row that it clears.
    """
    n = len(matrix)
    for i in range(n - 1, 0, -1):
        v, w = matrix[i, :i], work[:i]
        v[i - 1] += copysign(tiny, v[i - 1])
        length = copysign(sqrt(dot(v, v)), v[i - 1])
        diagonal[i], off[i - 1] = matrix[i, i], -length
        v[i - 1] += length
        rescale(v, 1.0 / sqrt(length * v[i - 1]))
        fill(w, 0.0)
        add_combination(w, matrix, v)
        add_scaled(w, v, -0.5 * dot(v, w))
        for j in range(i):
            row, vj, wj = matrix[j], v[j], w[j]
            for k in range(i):
                row[k] -= vj * w[k] + wj * v[k]
    diagonal[0], off[n - 1] = matrix[0, 0], 0.0
    fill(vectors, 0.0)
    for i in range(n):
        vectors[i, i] = 1.0
        v = matrix[i, :i]
        for j in range(i):
            add_scaled(vectors[j, :i], v, -dot(v, vectors[j]))


@routine
def _ql_iteration(vectors: Cells, diagonal: Cells, off: Cells, top: int, tiny: Cells) -> None:
    """Take one implicit QL step with Wilkinson's shift.

    `tiny` keeps a zero from stopping the chase.
    """
    last = len(vectors) - 1
    gap, corner = 0.5 * (diagonal[top + 1] - diagonal[top]), off[top] * off[top]
    shift = diagonal[top] - corner / (gap + copysign(sqrt(gap * gap + corner) + tiny, gap))
    lead, sine, cosine, carry = diagonal[last] - shift, 1.0, 1.0, 0.0
    for i in range(last - 1, top - 1, -1):
        coupling = off[i] + copysign(tiny, off[i])
        bulge, rest = sine * coupling, cosine * coupling
        lead += copysign(tiny * _ROUNDING**2, lead)
        off[i + 1] = sqrt(bulge * bulge + lead * lead)
        inverse = 1.0 / off[i + 1]
        sine, cosine = bulge * inverse, lead * inverse
        lower = diagonal[i + 1] - carry
        mixed = (diagonal[i] - lower) * sine + 2.0 * cosine * rest
        carry = sine * mixed
        diagonal[i + 1], lead = lower + carry, cosine * mixed - rest
        first, second = vectors[i], vectors[i + 1]
        for k in range(last + 1):
            a, b = first[k], second[k]
            first[k], second[k] = cosine * a - sine * b, sine * a + cosine * b
    diagonal[top] -= carry
    off[top], off[last] = lead, 0.0


@routine
def diagonalise_lanes(matrix: Cells, vectors: Cells, eigenvalues: Cells, scratch: Cells) -> None:
    """Find the eigenvectors, one a row, of positive definite matrices, which are overwritten."""
    n = len(matrix)
    off, scratch = take(scratch, (n,))
    work, scratch = take(scratch, (n,))
    largest = 0.0
    for i in range(n):
        largest += matrix[i, i]
    tiny = largest * _ROUNDING**2
    _tridiagonalise(matrix, vectors, eigenvalues, off, tiny, work)
    for top in range(n - 1):
        iterations = 0
        while lane_sum(copysign(off[top], 1.0) / largest) > _ROUNDING:
            iterations += 1
            if iterations > _MOST_ITERATIONS:
                fill(eigenvalues, math.nan)
            _ql_iteration(vectors, eigenvalues, off, top, tiny)
