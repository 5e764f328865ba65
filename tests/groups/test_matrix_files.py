"""A file of correlations reads the same however it was saved."""

import numpy as np
import pytest

from tvp_tvar.groups.matrices import matrix_in

LINES = ["Node,a,b,c", "a,1,0.5,n/a", "b,0.5,1,n/a", "c,n/a,n/a,n/a"]
FORMS = {
    "clean": LINES,
    "with a title": ["Subject 1", "", "Rest,,,", *LINES],
    "with separators at the ends": [f"{line}," for line in LINES],
    "with empty cells": [line.replace("n/a", "") for line in LINES],
    "with decimal commas": [line.replace(",", ";").replace(".", ",") for line in LINES],
    "without names of rows": [line.partition(",")[2] for line in LINES],
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_matrix(tmp_path, form):
    (path := tmp_path / "matrix.csv").write_text("\n".join(FORMS[form]))
    matrix = matrix_in(path)
    assert list(matrix) == ["a", "b", "c"]
    np.testing.assert_array_equal(matrix, [[1, 0.5, np.nan], [0.5, 1, np.nan], [np.nan] * 3])
