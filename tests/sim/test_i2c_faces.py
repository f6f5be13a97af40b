import errno

import pytest
from adafruit_bus_device.i2c_device import I2CDevice
from smbus2 import i2c_msg

from sim.clock import Clock
from sim.i2c import EEPROM, BusioI2C, I2CBus, MachineI2C, SMBus


@pytest.fixture
def bus():
    bus = I2CBus(Clock())
    EEPROM(bus, 0x50).memory[:] = range(256)
    return bus


def locked(bus):
    i2c = BusioI2C(bus)
    assert i2c.try_lock()
    return i2c


def traffic(bus):
    return [(message.data, message.stop) for message in bus.trace]


def test_machine_reads_with_a_repeated_start(bus):
    assert MachineI2C(bus).readfrom_mem(0x50, 7, 2) == b"\x07\x08"
    assert traffic(bus) == [(b"\x07", False), (b"\x07\x08", True)]
    assert bus.trace[1].acks == (True, True, False)


def test_machine_joins_the_parts_of_a_write(bus):
    i2c = MachineI2C(bus)
    assert i2c.writevto(0x50, (b"\x01", bytearray(b"\x02\x03")), False) == 3
    i2c.writeto_mem(0x50, 0x0102, b"\x03", addrsize=16)
    assert traffic(bus) == [(b"\x01\x02\x03", False), (b"\x01\x02\x03", True)]


@pytest.mark.parametrize("stop", [True, False])
def test_machine_gives_a_short_count_and_stops_only_if_asked(bus, stop):
    bus.inject(2, nack=True)
    assert MachineI2C(bus).writeto(0x50, b"abc", stop) == 1
    assert bus.held is not stop


def test_machine_can_raise_instead_of_counting_short(bus):
    bus.inject(2, nack=True)
    with pytest.raises(OSError, match="NACK"):
        MachineI2C(bus, short_counts=False).writeto(0x50, b"abc", False)
    assert not bus.held


def test_machine_raises_the_chosen_errno_for_a_missing_device(bus):
    for i2c, code in (MachineI2C(bus), errno.ENODEV), (MachineI2C(bus, errno=5), errno.EIO):
        with pytest.raises(OSError, match="0x51") as caught:
            i2c.writeto(0x51, b"", False)
        assert caught.value.errno == code
        assert not bus.held


def test_machine_can_ignore_stop(bus):
    MachineI2C(bus, ignore_stop=True).writeto(0x50, b"a", False)
    assert not bus.held


def test_machine_keeps_the_old_buffer_when_the_pointer_is_nacked(bus):
    buffer = bytearray(b"old")
    bus.inject(1, nack=True)
    MachineI2C(bus).readfrom_mem_into(0x50, 7, buffer)
    assert buffer == b"old"
    assert not bus.held


def test_machine_refuses_keywords_and_lists(bus):
    with pytest.raises(TypeError):
        MachineI2C(bus).writeto(0x50, b"a", stop=False)
    with pytest.raises(TypeError):
        MachineI2C(bus).writeto(0x50, [1])
    assert not bus.trace


def test_a_scan_finds_devices_and_touches_the_broadcast_address(bus):
    assert MachineI2C(bus).scan() == locked(bus).scan() == [0x50]
    assert 0x0C in [message.address for message in bus.trace]


def test_busio_serves_the_real_i2cdevice(bus):
    i2c = BusioI2C(bus)
    buffer = bytearray(4)
    with I2CDevice(i2c, 0x50) as device:
        assert i2c.locked
        assert not i2c.try_lock()
        device.write_then_readinto(b"\x00\x09", buffer, out_start=1, in_start=1, in_end=3)
    assert buffer == b"\x00\x09\x0a\x00"
    assert not i2c.locked
    with pytest.raises(ValueError, match="No I2C device"):
        I2CDevice(i2c, 0x51)


def test_busio_needs_its_lock_and_ends_with_deinit(bus):
    with BusioI2C(bus) as i2c, pytest.raises(RuntimeError, match="try_lock"):
        i2c.writeto(0x50, b"")
    with pytest.raises(ValueError, match="deinitialized"):
        i2c.try_lock()


def test_busio_stops_and_raises_at_a_data_nack(bus):
    bus.inject(1, nack=True)
    with pytest.raises(OSError, match="NACK"):
        locked(bus).writeto(0x50, b"abc")
    assert traffic(bus) == [(b"a", True)]


def test_smbus_runs_real_messages_under_one_stop(bus):
    reply = i2c_msg.read(0x50, 2)
    SMBus(bus).i2c_rdwr(i2c_msg.write(0x50, [0, 0]), i2c_msg.write(0x50, [0xFF]), reply)
    assert list(reply) == [0xFF, 0x00]
    assert traffic(bus) == [(b"\0\0", False), (b"\xff", False), (b"\xff\0", True)]


def test_smbus_aborts_at_the_first_nack(bus):
    with pytest.raises(OSError, match="0x51"):
        SMBus(bus).i2c_rdwr(*[i2c_msg.write(address, [1]) for address in (0x50, 0x51, 0x50)])
    assert traffic(bus) == [(b"\x01", False), (b"", True)]


def test_smbus_refuses_what_a_raspberry_pi_would(bus):
    write, read = i2c_msg.write(0x50, [1]), i2c_msg.read(0x50, 1)
    with pytest.raises(OSError, match="42"):
        SMBus(bus).i2c_rdwr(*[write] * 43)
    with pytest.raises(OSError, match="one read"):
        SMBus(bus).i2c_rdwr(read, write)
    assert not bus.trace
    SMBus(bus).i2c_rdwr(*[write] * 42)


def test_smbus_words_go_low_byte_first_until_it_is_closed(bus):
    with SMBus(bus) as smbus:
        smbus.write_word_data(0x50, 0x10, 0xBEEF)
        bus.clock.sleep(0.005)
        assert smbus.read_i2c_block_data(0x50, 0x10, 3) == [0xEF, 0xBE, 0x12]
        assert smbus.read_word_data(0x50, 0x10) == 0xBEEF
        assert smbus.read_byte(0x50) == 0x12
    with pytest.raises(OSError, match="closed"):
        smbus.read_byte_data(0x50, 0)


@pytest.mark.parametrize(
    "use",
    [
        lambda bus: MachineI2C(bus).writeto(0x50, b""),
        lambda bus: locked(bus).probe(0x50),
        lambda bus: SMBus(bus).write_quick(0x50),
    ],
)
def test_every_face_times_out_on_a_stuck_bus(bus, use):
    bus.stuck = True
    with pytest.raises(TimeoutError):
        use(bus)
