"""Ports that misreport a write, or send another, as their sources say that they do."""

import errno

import pytest
from smbus2 import i2c_msg

from sim.i2c import BusioI2C, Device, I2CBus, MachineI2C, SMBus

ADDRESS = 0x40


@pytest.fixture
def bus(clock):
    bus = I2CBus(clock)
    Device(bus, ADDRESS)
    return bus


@pytest.fixture(params=[MachineI2C, BusioI2C, SMBus])
def make_write(request, bus):
    def make(**quirks):
        i2c = request.param(bus, **quirks)
        if request.param is SMBus:
            return lambda data: i2c.i2c_rdwr(i2c_msg.write(ADDRESS, data))
        if request.param is BusioI2C:
            i2c.try_lock()
        return lambda data: i2c.writeto(ADDRESS, data)

    return make


def test_a_hidden_last_nack_is_on_the_wire_but_not_reported(bus, make_write):
    bus.inject(3, nack=True)
    assert make_write(hides_last_nack=True)(b"abc") in (None, 3)
    assert not all(bus.trace[0].acks)


def test_only_the_last_nack_is_hidden_unless_all_are(bus):
    bus.inject(2, nack=True)
    assert MachineI2C(bus, hides_last_nack=True).writeto(ADDRESS, b"abc") == 1
    with pytest.raises(OSError, match="NACK"):
        MachineI2C(bus, hides_last_nack=True).writeto(ADDRESS + 1, b"")
    assert MachineI2C(bus, hides_every_nack=True).writeto(ADDRESS + 1, b"abc") == 3


@pytest.mark.parametrize(("how", "sent"), [("sent", [b""]), ("dropped", []), ("padded", [b"\0"])])
def test_what_becomes_of_an_empty_write(bus, make_write, how, sent):
    make_write(empty_write=how)(b"")
    assert [message.data for message in bus.trace] == sent


def test_a_refused_empty_write_sends_nothing(bus, make_write):
    with pytest.raises(OSError, match="empty") as caught:
        make_write(empty_write="refused")(b"")
    assert (caught.value.errno, len(bus.trace)) == (errno.EOPNOTSUPP, 0)


def test_an_unknown_kind_of_empty_write_is_refused(make_write):
    with pytest.raises(ValueError, match="padded"):
        make_write(empty_write="lost")


@pytest.mark.parametrize("error", [ValueError, OSError])
def test_a_port_that_cannot_hold_the_bus_says_so_before_it_sends(bus, error):
    i2c = MachineI2C(bus, refuses_no_stop=error)
    with pytest.raises(error, match="STOP"):
        i2c.writeto(ADDRESS, b"a", False)
    assert not len(bus.trace)
    assert len(i2c.readfrom_mem(ADDRESS, 0, 2)) == 2


@pytest.mark.parametrize("stops", [False, True])
def test_rp2_lets_go_of_the_bus_after_a_nack(bus, stops):
    bus.inject(2, nack=True)
    assert MachineI2C(bus, stops_on_nack=stops).writeto(ADDRESS, b"abc", False) == 1
    assert bus.held is not stops
