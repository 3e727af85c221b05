import pickle
import sys

import pytest

from qcirtool.deferred import deferred_imports, resolved


@pytest.fixture
def module(tmp_path, monkeypatch):
    (tmp_path / "heavy.py").write_text("def double(number):\n    return 2 * number\n")
    monkeypatch.syspath_prepend(tmp_path)
    yield
    sys.modules.pop("heavy", None)


def test_a_module_is_imported_at_its_first_use(module):
    with deferred_imports():
        import heavy
        from heavy import double
    assert "heavy" not in sys.modules
    assert (double(2), heavy.double(3), pickle.loads(pickle.dumps(double))(4)) == (4, 6, 8)
    assert resolved(double) is sys.modules["heavy"].double


def test_imports_are_as_usual_after_an_error_in_the_block(module):
    with pytest.raises(ZeroDivisionError), deferred_imports():
        raise ZeroDivisionError
    import heavy

    assert heavy is sys.modules["heavy"]
