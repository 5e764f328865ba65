from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from kneed import KneeLocator

from tvp_core import InputError, knee
from tvp_core.selection import lowest_knee, parameter_counts

PRINTED = yaml.safe_load((Path(__file__).parents[2] / "resources/paper_values.yaml").read_bytes())


def test_the_papers_table_gives_its_bold_ranks_and_its_winner():
    table = PRINTED["fmri"]["dic"]
    assert [knee(row) for row in table.values()] == [5, 6, 5, 5]
    curves = {config: dict(enumerate(row, start=1)) for config, row in table.items()}
    assert lowest_knee(curves) == ("response", 6)


@given(st.integers(0, 10_000))
def test_convex_curves_agree_with_kneed(seed):
    falls = np.sort(np.random.default_rng(seed).lognormal(sigma=2, size=9))[::-1]
    dics = np.append(0, -falls.cumsum())
    assert knee(dics) == KneeLocator(range(1, 11), dics, 0, "convex", "decreasing").knee


@given(st.lists(st.integers(-1000, 1000), min_size=1, max_size=12), st.integers(1, 50))
def test_the_knee_ignores_the_unit_and_origin(dics, scale):
    assert knee(dics) == knee(np.array(dics) * scale / 7 + 4321.5)


@pytest.mark.parametrize(
    "dics", [[5], [5, 1], [3, 3, 3], [1, 2, 9], [0.4, 0.3, 0.2, 0.1], [10, 9.9, 9.5, 0]], ids=str
)
def test_without_a_point_below_a_falling_chord_the_first_rank_wins(dics):
    assert knee(dics) == 1


def test_ranks_need_not_be_consecutive():
    assert knee({8: 0, 2: 10, 4: 1}) == knee([10, 1, 0], ranks=[2, 4, 8]) == 4
    assert knee(pd.Series([10, 1, 0])) == 2


@pytest.mark.parametrize(("dics", "message"), [([], "one number"), ([3, np.nan, 1], "rank 2")])
def test_bad_dics_are_named(dics, message):
    with pytest.raises(InputError, match=message):
        knee(dics)


def test_parameter_counts():
    assert parameter_counts("static", 5, 27, 4, 321) == (290, 2916)
    assert parameter_counts("response", 6, 27, 4, 321) == (321 * 162 + 186, 321 * 2916)
    assert parameter_counts("temporal", 2, 27, 4, 10, own_lags=True) == (80 + 108 + 108, 29160)
