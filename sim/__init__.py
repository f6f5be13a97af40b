"""Simulated LED driver chips, their bus and their pins, on a virtual clock."""
