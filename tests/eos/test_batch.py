import pytest

from tieline_eos.batch import cores


@pytest.mark.parametrize("setting", ["many", "0", "-2"])
def test_a_meaningless_thread_limit_is_named_and_ignored(monkeypatch, caplog, setting):
    monkeypatch.delenv("TIELINE_THREADS", raising=False)
    unlimited = cores()
    monkeypatch.setenv("TIELINE_THREADS", setting)
    assert cores() == unlimited
    assert f"TIELINE_THREADS is ignored: {setting!r}" in caplog.text
