import pytest

from rcsym.auditor import run
from rcsym.documents import read_text


@pytest.fixture(autouse=True, scope="module")
def _no_hidden_exceptions():
    """A user's audit carries on past a statement that breaks a check. Here that is a failure."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(run, "_BROKEN", ())
        yield


@pytest.fixture(scope="session")
def audit():
    """Audits these paragraphs of Markdown; the nth starts on line 2n - 1."""
    return lambda *paragraphs: run.audit_document(read_text("\n\n".join(paragraphs), suffix=".md"))
