import pytest

from tests.nagio.fortran.undeclared import namelist_files


@pytest.fixture(scope="session")
def namelist_reader(tmp_path_factory):
    return namelist_files.build(tmp_path_factory.mktemp("namelists"))
