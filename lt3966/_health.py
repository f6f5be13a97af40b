"""The link's counters, as a user sees them."""

from collections import namedtuple

Health = namedtuple("Health", ("frames", "errors", "failures"))
