"""Simulated LED driver chips, their bus and their pins, on a virtual clock."""

__version__ = "0.1.0"
