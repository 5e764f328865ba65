import pytest

from tests.workflow.project import COUNTS, Project


@pytest.fixture(scope="session")
def first_run(tmp_path_factory):
    """Both tables taken through to their Granger counts. Not to be changed by a test."""
    project = Project.create(tmp_path_factory.mktemp("first") / "it's a $folder")
    project.run(*COUNTS)
    return project


@pytest.fixture
def finished(first_run, tmp_path):
    """The finished run, moved to a folder of this test's own."""
    return first_run.copy(tmp_path / "moved here")
