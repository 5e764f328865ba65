"""nilearn's interactive brain, as one page that the explorer fills with any network."""

import numpy as np
from nilearn.plotting import view_markers


def brain_page(places: list[list[float]], script: str) -> str:
    page = view_markers(np.array(places)).get_standalone()
    before, _, after = page.rpartition("</body>")
    return f"{before}<script>{script}</script></body>{after}"
