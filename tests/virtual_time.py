import time
from unittest import mock


def virtual_time(clock):
    return mock.patch.multiple(time, sleep=clock.sleep, monotonic_ns=lambda: clock.ns)
