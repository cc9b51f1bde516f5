import os

import pytest
from support import LIBRARY_SCHEMA, SHARED


@pytest.fixture(scope="session", autouse=True)
def environment(tmp_path_factory):
    """The tests see the reference folder's schemas, and not the user's store."""
    os.environ["STEPWRIGHT_SCHEMA_PATH"] = str(SHARED / "schemas")
    os.environ.setdefault("STEPWRIGHT_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))


@pytest.fixture
def library_schema(tmp_path):
    path = tmp_path / "library.exp"
    path.write_text(LIBRARY_SCHEMA)
    return path
