"""Importing the firmware's files, and running them up to a time limit."""
