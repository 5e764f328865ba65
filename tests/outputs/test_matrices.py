"""Other tools read the matrices as the manual says."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from nilearn.plotting import plot_connectome

from tvp_tvar.plots.style import new_figure
from workflow_scripts.common.files import read_json
from workflow_scripts.hybrid.relmat import write_matrix


@pytest.mark.filterwarnings("ignore:.adjacency_matrix. is not symmetric")
def test_once_transposed_nilearns_arrow_leaves_the_sender(tmp_path):
    a_to_b = xr.DataArray([[0.0, 0], [1, 0]], {"receiver": ["A", "B"], "sender": ["A", "B"]})
    write_matrix(a_to_b, tmp_path / "made", "made up", directed=True)
    assert "Transpose it for nilearn" in str(read_json(tmp_path / "made_relmat.json"))

    matrix = pd.read_csv(tmp_path / "made_relmat.dense.tsv", sep="\t", index_col=0)
    places, figure = [[-40, 0, 0], [40, 0, 0]], new_figure(3, 3)
    shown = plot_connectome(
        matrix.T.to_numpy(), places, display_mode="z", figure=figure, colorbar=False
    )
    (arrow,) = (p for p in shown.axes["z"].ax.patches if type(p).__name__ == "FancyArrow")
    tip = arrow.get_xy()[0]
    assert np.sign(tip[0]) == np.sign(places[1][0])
