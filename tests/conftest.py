import os
from pathlib import Path

import pytest
from hypothesis import settings

from tests.workflow.project import Project

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def real_data():
    """The folder of real data sets that cannot be shipped with the project."""
    folder = os.environ.get("TVP_TEST_DATA")
    if not folder:
        pytest.skip("needs real data: set TVP_TEST_DATA to the folder that holds it")
    return Path(folder).absolute()


@pytest.fixture
def project(tmp_path):
    """A working folder with two tiny synthetic tables and a config for them."""
    return Project.create(tmp_path / "my project")
