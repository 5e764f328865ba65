"""Files in the study's format. No original was to hand: these follow its published description."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

from tvp_core import InputError, fit
from tvp_core.settings import CONFIGS
from tvp_tvar.inputs.region_sets import PAPER_REGIONS
from tvp_tvar.inputs.standardise import standardise
from workflow_scripts.common.files import read_tsv
from workflow_scripts.sources import synthetic_subject
from workflow_scripts.sources.catalog import list_datasets, synthetic_file

KEPT_ROWS = [slice(10, 335), slice(350, 687), slice(702, 966), slice(981, 1346)]
MATRIX = np.array([[-3.0, 0, 0, 78], [0, 3, 0, -115], [0, 0, 6, -56], [0, 0, 0, 1]])
# The child's own peak: getrusage would also count the memory of the process that started it.
PEAK_KB = (
    "from workflow_scripts.call import call; call('sources.extract_regions');"
    "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
)


def write_subject(folder, data, numbers, names, grid=(4, 5, 6), **changes):
    cells = np.random.default_rng(0).choice(np.prod(grid), len(numbers), replace=False)
    meta = {
        "nvoxels": 21764,
        "colToCoord": np.column_stack(np.unravel_index(cells, grid)).astype(np.uint8) + 1,
        "colToROInum": numbers.astype(np.uint8),
        "ROInumToName": np.array([*names, "Not_labelled"], dtype=object),
        "matrix": MATRIX,
    } | changes
    time = np.column_stack([2 * np.arange(1351), np.repeat([1, 2, 3, 4], [340, 352, 279, 380])])
    words = np.array(
        [(np.array(["word"], dtype=object), 20.0, 0.5)] * 5176,
        dtype=[("text", "O"), ("start", "O"), ("length", "O")],
    )
    savemat(
        folder / "subject_1.mat",
        {"data": data, "time": time, "words": words[: len(numbers)], "meta": meta},
    )
    return meta


@pytest.fixture
def small():
    rng = np.random.default_rng(1)
    return (
        rng.normal(500, 20, (1351, 40)),
        rng.permutation([1, 2, 4, 5] * 10),
        ["a", "b", "empty", "d"],
    )


@pytest.mark.parametrize(
    ("dtype", "shape"), [(float, (1, -1)), (np.int16, (-1, 1)), (np.float32, (-1,))]
)
def test_series_are_plain_means_without_the_breaks(tmp_path, extract, small, dtype, shape):
    data, numbers, names = small
    data = data.astype(dtype)
    meta = write_subject(tmp_path, data, numbers, names, colToROInum=numbers.reshape(shape))
    results = extract(kind="study", path=tmp_path, subjects=[1])
    for run, rows in enumerate(KEPT_ROWS, 1):
        frame, info = results[f"sub-1_run-{run}"]
        means = [data[rows][:, numbers == n].mean(axis=1, dtype=float) for n in (1, 2, 4)]
        assert list(frame) == ["a", "b", "d"] and info["first_scan"] == 11
        np.testing.assert_allclose(frame, np.transpose(means), rtol=1e-13)
    centre = MATRIX @ [*meta["colToCoord"][numbers == 2].mean(axis=0), 1]
    assert [info["regions"][1][axis] for axis in "xyz"] == pytest.approx(centre[:3], abs=0.05)


def test_faults_are_named(tmp_path, extract, small):
    def refused(message, **source):
        with pytest.raises(InputError, match=f"subject_1.mat.*{message}"):
            extract(kind="study", path=tmp_path, subjects=[1], runs=[1], **source)

    write_subject(tmp_path, *small)
    refused("no voxel in empty", regions=["a", "empty"])
    refused("no region named 'z'", regions=["a", "z"])
    path = tmp_path / "subject_1.mat"
    path.write_bytes(path.read_bytes()[:100_000])
    refused("not a complete")
    savemat(path, {"data": np.eye(3)})
    refused("lacks time, meta.colToCoord")
    write_subject(tmp_path, *small, colToCoord=np.ones((40, 3)))
    refused("its own voxel")
    small[0][20, small[1] == 2] = np.nan
    write_subject(tmp_path, *small)
    refused("scan 21: region 'b' has a missing")
    (tmp_path / "subject_1.mat.sha256").write_text("0" * 64)
    refused("checksum")


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="reads peak memory from /proc")
def test_real_size_file_gives_back_subject_1_in_under_2_gb(tmp_path, real_data):
    runs = [
        pd.read_csv(path, sep="\t") for path in sorted((real_data / "wehbe-subject1").glob("*.tsv"))
    ]
    means = np.zeros((1351, 117))
    for rows, frame in zip(KEPT_ROWS, runs, strict=True):
        means[rows, :90] = frame
    numbers = np.arange(37_913) % 90 + 1
    offsets = pd.Series(np.random.default_rng(2).normal(0, 50, len(numbers)))
    data = means[:, numbers - 1]
    data += (offsets - offsets.groupby(numbers).transform("mean")).to_numpy()
    names = [*runs[0], *(f"Cerebellum_{n}" for n in range(91, 117))]
    write_subject(tmp_path, data, numbers, names, grid=(51, 61, 23))

    source = {
        "kind": "study",
        "path": str(tmp_path),
        "subjects": [1],
        "runs": [4],
        "regions": "paper",
    }
    (dataset,) = list_datasets({"sources": [source]}, tmp_path)
    table, subject = tmp_path / "regions.tsv", Path(dataset.files["data"])
    files = {"files": [subject], "table": table, "info": tmp_path / "info.json"}
    job = json.dumps({"spec": dataset.spec} | files, default=str) + "\n{}\n{}"
    printed = subprocess.check_output([sys.executable, "-c", PEAK_KB], input=job, text=True)
    peak = int(printed.split()[-1]) * 1024
    subject.unlink()
    print(f"peak memory: {peak / 1e6:.0f} MB")
    assert peak < 2e9
    pd.testing.assert_frame_equal(read_tsv(table), runs[3][list(PAPER_REGIONS)], rtol=1e-12)


def test_synthetic_subject_has_the_connectivity_it_states(tmp_path, extract):
    synthetic_subject.main(synthetic_file(tmp_path), tmp_path / "truth.tsv")
    truth = read_tsv(tmp_path / "truth.tsv")
    results = extract(kind="synthetic")
    assert len(truth.groupby(["run", "receiver", "sender"])) == 10
    for (run, receiver, sender), link in truth.groupby(["run", "receiver", "sender"]):
        frame, info = results[f"sub-synthetic_run-{run}"]
        assert info["synthetic"] and link["row"].tolist() == list(range(1, len(frame) + 1))
        y = standardise(frame, detrend=False)
        signal = (link["coefficient"].to_numpy() * y[sender].shift()).to_numpy()[1:]
        slope = signal @ y[receiver][1:] / (signal @ signal)
        error = np.std(y[receiver][1:] - signal) / np.linalg.norm(signal)
        assert error < 0.15 and abs(slope - 1) < 3.5 * error


@pytest.mark.slow
def test_the_synthetic_subjects_model_and_connections_are_recovered(tmp_path, extract):
    synthetic_subject.main(synthetic_file(tmp_path), tmp_path / "truth.tsv")
    y = standardise(extract(kind="synthetic")["sub-synthetic_run-1"][0], detrend=False)
    fits = {
        config: fit(y, config=config, rank=2, iterations=2000, burn_in=500) for config in CONFIGS
    }
    assert min(fits, key=lambda config: fits[config].dic["c1"]) == "response"
    found = fits["response"].connectivity().signed_probability() > 0.999
    first_third, _, last_third = np.array_split(found, 3)
    assert np.argwhere(first_third.mean(axis=0) > 0.5).tolist() == [[1, 0], [2, 0], [3, 0], [4, 3]]
    assert np.argwhere(last_third.mean(axis=0) > 0.5).tolist() == [[1, 0], [3, 0], [4, 3], [5, 3]]
