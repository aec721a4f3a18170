import pytest

from support import ROOT, unavailable


@pytest.fixture(scope="session")
def shared():
    """DyLan's grammars and recorded parses, which are no part of this project."""
    folder = ROOT.parent / "shared"
    if not (folder / "dylan").is_dir():
        unavailable("DyLan's grammars are not in ../shared.")
    return folder
