"""ArviZ, imported without its daily notice of a coming version.

ArviZ 0.23 dates that notice in the user's cache folder, through one fixed temporary name. Its
import fails if that folder is read-only, or if another process imports it at the same moment.
"""

import tempfile
import warnings
from unittest.mock import patch

import platformdirs

with (
    tempfile.TemporaryDirectory() as _folder,
    patch.object(platformdirs, "user_cache_dir", return_value=_folder),
    warnings.catch_warnings(),
):
    warnings.simplefilter("ignore", FutureWarning)
    import arviz

__all__ = ["arviz"]
