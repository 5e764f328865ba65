from pathlib import Path

import pytest

from workflow_scripts.common.files import read_json, read_tsv
from workflow_scripts.sources import extract_regions
from workflow_scripts.sources.catalog import list_datasets


@pytest.fixture
def extract(tmp_path):
    """Take one source to its data sets' (series, description), by id, as the rules do."""

    def extract(detrend=False, **source):
        source = {
            key: str(value) if isinstance(value, Path) else value for key, value in source.items()
        }
        results = {}
        for dataset in list_datasets({"sources": [source], "detrend": detrend}, tmp_path):
            table, info = (tmp_path / "regions" / f"{dataset.id}.{end}" for end in ("tsv", "json"))
            extract_regions.main(dataset.spec, list(map(Path, dataset.files.values())), table, info)
            results[dataset.id] = read_tsv(table), read_json(info)
            series = results[dataset.id][0]
            assert len(series.dropna()) - 3 <= dataset.rows <= len(series) + 3  # a table's is rough
        return results

    return extract
