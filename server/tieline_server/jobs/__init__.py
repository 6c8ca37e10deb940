"""The job queue. docs/deployment.md shows how its processes fit together.

service -> ledger <- runner -> pool (Dask) -> task -> calculator
   '-> supervisor ----^
"""
