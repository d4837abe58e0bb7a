import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def instances():
    """The folder of public instances, which is not part of the project."""
    folder = os.environ.get("ROUTEPROOF_INSTANCES")
    if not folder or not Path(folder).is_dir():
        pytest.skip("Set ROUTEPROOF_INSTANCES to the folder of public instances.")
    return Path(folder)
