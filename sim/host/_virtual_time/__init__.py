"""Puts CPython's clocks, dates, threads and event loop on the bench's clock."""
