"""The job queue. docs/deployment.md shows how its processes fit together.

service -> ledger <--------- dispatcher -> pool (Dask) -> task -> worker_process
   '-> supervisor -> runner ----^
"""
