from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of evaluation data beside the checkout, which the project may not redistribute."""
    if not (SHARED / "data").is_dir():
        pytest.skip("needs the evaluation data in ../shared, which is not part of the repository")
    return SHARED
