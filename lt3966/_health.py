"""The link's counters, as a user sees them."""

from collections import namedtuple

TYPE_CHECKING = False
if TYPE_CHECKING:
    from lt3966._link import Link

Health = namedtuple("Health", ("frames", "errors", "failures"))


def health(link: "Link") -> Health:
    return Health(link.reads + link.writes, link.errors, link.failures)
