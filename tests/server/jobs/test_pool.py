from distributed.comm import inproc


def test_dask_still_takes_the_host_of_in_process_addresses_from_where_we_set_it(monkeypatch):
    """`pool.py` sets this private attribute, or Dask would look for a route to the internet."""
    assert hasattr(inproc.global_manager, "_ip")
    monkeypatch.setattr(inproc.global_manager, "_ip", "127.0.0.9")
    assert inproc.new_address().startswith("inproc://127.0.0.9/")
