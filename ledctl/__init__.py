"""Helpers for LED drivers that have pins instead of a bus."""
