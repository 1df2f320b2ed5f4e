import pytest

pytest.importorskip("gymnasium", reason="needs the gym extra")
