from typing import NamedTuple

import pytest

from routeproof_cli.main import main
from tests.formats.samples import CASES


class Run(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def routeproof(capsys, monkeypatch, tmp_path):
    """Runs the command in this process, in an empty folder. A case's name stands for its path."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        words = [str(CASES / word) if (CASES / word).is_file() else word for word in line.split()]
        try:
            status = main(words)
        except SystemExit as leaving:
            status = leaving.code
        return Run(status, *capsys.readouterr())

    return run
