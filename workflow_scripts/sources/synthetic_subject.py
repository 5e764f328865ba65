"""A small synthetic subject in the study's file format, with known time-varying connectivity.

Three connections last, and two switch: halfway through the first run S1 stops driving S3, and S4
starts to drive S6. The second run goes the other way. Two senders stay while their receivers
change, which in the paper's terms is the `response` configuration at rank 2.

Regions that one sender drives move together within a scan, so the model has a same-scan network
too: S2 with S4 throughout, S3 with both while S1 drives it, and S5 against S6 while S4 drives S6.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.io import savemat

from tvp_tvar.shared.files import atomic_path
from workflow_scripts.common.files import write_tsv
from workflow_scripts.sources.study_design import (
    BREAK_SCANS,
    SCAN_SECONDS,
    SYNTHETIC_REGIONS,
    SYNTHETIC_RUN_SCANS,
)

NAMES = [f"S{number}" for number in range(1, SYNTHETIC_REGIONS + 1)]
_VOXEL_MM = 8
_ORIGIN_MM = np.array([-72, -104, -48])
_CENTRES_MM = [
    (-48, 16, 16),
    (-48, -32, 0),
    (-24, -72, 32),
    (48, 16, 16),
    (48, -32, 0),
    (24, -72, 32),
]
_BASELINE = 500
_VOXEL_NOISE = 0.3


def true_coefficients(scans: int, reverse: bool) -> np.ndarray:
    """Return A_t as (scan, receiver, sender)."""
    second_half = np.arange(scans) >= scans / 2
    early, late = (second_half, ~second_half) if reverse else (~second_half, second_half)
    always = np.ones(scans)
    paths: dict[tuple[int, int], np.ndarray]
    paths = {(1, 2): 1.2 * always, (1, 4): 1.2 * always, (4, 5): -0.8 * always}
    paths |= {(1, 3): 1.5 * early, (4, 6): 1.0 * late}
    coefficients = np.zeros((scans, len(NAMES), len(NAMES)))
    for (sender, receiver), path in paths.items():
        coefficients[:, receiver - 1, sender - 1] = path
    return coefficients


def true_correlations(coefficients: np.ndarray) -> np.ndarray:
    """Return the series' correlations within each scan, as (scan, series, series), with each pair
    once.
    """
    covariances = [np.eye(len(NAMES))]
    for step in coefficients[1:]:
        covariances.append(step @ covariances[-1] @ step.T + np.eye(len(NAMES)))
    spread = np.sqrt(np.diagonal(covariances, axis1=1, axis2=2))
    return np.tril(covariances / (spread[:, None] * spread[..., None]), -1)


def main(file: Path, truth: Path, seed: int = 1, same_scan_truth: Path | None = None) -> None:
    """Write the subject, its true coefficients for standardised series, and its correlations."""
    rng = np.random.default_rng(seed)
    signals, links, pairs = [], list[pd.DataFrame](), list[pd.DataFrame]()
    for number, scans in enumerate(SYNTHETIC_RUN_SCANS, 1):
        coefficients = true_coefficients(scans, reverse=number % 2 == 0)
        signal = rng.standard_normal((scans, len(NAMES)))
        for t in range(1, scans):
            signal[t] += coefficients[t] @ signal[t - 1]
        signals.append(signal)
        kept = slice(BREAK_SCANS[0], -BREAK_SCANS[1])
        links += _links(number, coefficients[kept], signal[kept].std(axis=0, ddof=1))
        pairs += _links(number, true_correlations(coefficients)[kept], np.ones(len(NAMES)))

    cube = np.argwhere(np.ones((3, 3, 3))) - 1
    centres = (np.array(_CENTRES_MM) - _ORIGIN_MM) // _VOXEL_MM
    voxels = np.vstack([centre + cube for centre in centres])
    regions = np.repeat(np.arange(len(NAMES)), len(cube))
    data = np.vstack(signals)[:, regions]
    data += _BASELINE + _VOXEL_NOISE * rng.standard_normal(data.shape)
    matrix = np.diag([_VOXEL_MM] * 3 + [1.0])
    matrix[:3, 3] = _ORIGIN_MM
    runs = np.repeat(np.arange(len(signals)) + 1, SYNTHETIC_RUN_SCANS)
    meta = {
        "subject": "synthetic",
        "colToCoord": voxels,
        "colToROInum": regions + 1,
        "ROInumToName": np.array([*NAMES, "Not_labelled"], dtype=object),
        "matrix": matrix,
    }
    time = np.column_stack([SCAN_SECONDS * np.arange(len(data)), runs])
    with atomic_path(file) as partial:
        savemat(partial, {"data": data, "time": time, "meta": meta})
    write_tsv(pd.concat(links), truth)
    if same_scan_truth:
        write_tsv(pd.concat(pairs), same_scan_truth)


def _links(number: int, coefficients: np.ndarray, spread: np.ndarray) -> Iterator[pd.DataFrame]:
    for receiver, sender in np.argwhere(coefficients.any(axis=0)):
        path = coefficients[:, receiver, sender] * spread[sender] / spread[receiver]
        pair = {"receiver": NAMES[receiver], "sender": NAMES[sender], "coefficient": path}
        yield pd.DataFrame({"run": number, "row": np.arange(len(path)) + 1} | pair)
