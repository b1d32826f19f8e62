import pytest

from rcsym.auditor import run


@pytest.fixture(autouse=True, scope="module")
def _no_hidden_exceptions():
    """A user's audit carries on past a statement that breaks a check. Here that is a failure."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(run, "_BROKEN", ())
        yield
