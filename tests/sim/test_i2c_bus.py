import errno

import pytest

from sim.clock import Clock
from sim.i2c import EEPROM, AlertingDevice, Device, I2CBus, Trouble
from sim.wire import Wire


class Recorder(Device):
    def __init__(self, bus, address=0x20, reply=0xFF):
        super().__init__(bus, address)
        self.reply = reply
        self.taken = []

    def on_write(self, byte):
        self.taken.append(byte)
        return True

    def on_read(self):
        return self.reply


@pytest.fixture
def bus():
    return I2CBus(Clock())


def send(bus, *message, stop=True):
    bus.start()
    acks = [bus.write(byte) for byte in message]
    if stop:
        bus.stop()
    return acks


def fetch(bus, address):
    byte = bus.read(False) if send(bus, address << 1 | 1, stop=False) == [True] else None
    bus.stop()
    return byte


@pytest.mark.parametrize(("frequency", "ns"), [(400_000, 95_000), (100_000, 380_000)])
def test_four_bytes_take_38_clocks(bus, frequency, ns):
    bus.frequency = frequency
    send(bus, 1, 2, 3, 4)
    assert bus.clock.ns == ns


def test_only_the_addressed_device_takes_part(bus):
    wanted, other = Recorder(bus), Recorder(bus, 0x21)
    assert send(bus, 0x40, 7) == [True, True]
    assert (wanted.taken, other.taken) == ([7], [])
    bus.detach(wanted)
    assert send(bus, 0x40, 7) == [False, False]


def test_two_devices_at_one_address_read_as_their_and(bus):
    Recorder(bus, reply=0b1100)
    Recorder(bus, reply=0b1010)
    assert fetch(bus, 0x20) == 0b1000


def test_the_lowest_address_wins_each_alert_response(bus):
    wire = Wire(bus.clock, "ALERT")
    wire.pull(bus, 1)
    for address in (0x4C, 0x33, 0x41):
        AlertingDevice(bus, address, wire)
    seen = [(fetch(bus, 0x0C), wire.level) for _ in range(4)]
    assert seen == [(0x66, 0), (0x82, 0), (0x98, 1), (None, 1)]


def test_a_device_that_never_lets_go_keeps_winning(bus):
    AlertingDevice(bus, 0x33, lets_go=False)
    assert [fetch(bus, 0x0C) for _ in range(3)] == [0x66] * 3


def test_the_trace_has_a_message_for_each_start(bus):
    Recorder(bus, reply=0x5A)
    send(bus, 0x40, 0x10, stop=False)
    assert bus.held
    fetch(bus, 0x20)
    assert not bus.held
    send(bus, 0x42)
    assert [(m.address, m.read, m.data, m.acks, m.stop) for m in bus.trace] == [
        (0x20, False, b"\x10", (True, True), False),
        (0x20, True, b"\x5a", (True, False), True),
        (0x21, False, b"", (False,), True),
    ]
    assert bus.trace[1].time == pytest.approx(19 * 2.5e-6)
    assert str(bus.trace[0]) == "0.000000 0x20 write 10"
    assert str(bus.trace[2]).endswith(" 0x21 write NACK STOP")


def test_a_start_and_stop_alone_is_traced_without_an_address(bus):
    send(bus)
    assert bus.trace[0].address is None
    assert str(bus.trace[0]) == "0.000000 STOP"


def test_edges_draw_the_bits_with_start_and_stop_conditions(bus):
    Recorder(bus, reply=0x5A)
    send(bus, 0x40, stop=False)
    bus.clock.sleep(0.001)
    fetch(bus, 0x20)
    lines, seen, last = {"scl": 1, "sda": 1}, "", -1
    for ns, line, level in (edge for message in bus.trace for edge in message.edges()):
        assert ns > last
        last = ns
        if level != lines[line]:
            lines[line] = level
            if lines["scl"]:
                seen += str(lines["sda"]) if line == "scl" else "SP"[level]
    assert seen == "S 01000000 0 1S 01000001 0 01011010 1 0P".replace(" ", "")
    assert last == bus.clock.ns


@pytest.mark.parametrize(
    ("mishap", "acks", "taken"),
    [
        ({"flip": 0x81}, [True, True, True, True], [1, 0x83, 3]),
        ({"flip": 0x80, "count": 2}, [True, True, True, True], [1, 0x82, 0x83]),
        ({"nack": True}, [True, True, False, False], [1]),
        ({"lost_ack": True}, [True, True, False, True], [1, 2, 3]),
    ],
)
def test_an_injected_mishap_hits_the_chosen_byte_once(bus, mishap, acks, taken):
    device = Recorder(bus)
    bus.inject(2, **mishap)
    assert send(bus, 0x40, 1, 2, 3) == acks
    assert device.taken == taken
    assert all(send(bus, 0x40, 1, 2, 3))


def test_a_flip_reaches_a_byte_that_is_read(bus):
    Recorder(bus, reply=0x10)
    bus.inject(1, flip=0x01)
    assert fetch(bus, 0x20) == 0x11


def test_a_flipped_direction_bit_sets_host_and_device_at_odds(bus):
    device = Recorder(bus, reply=0x0F)
    bus.inject(flip=0x01)
    assert send(bus, 0x40, 0x33) == [True, False]
    bus.inject(flip=0x01)
    assert fetch(bus, 0x20) == 0xFF
    assert device.taken == [0xFF]


def troubled_traffic(trouble):
    bus = I2CBus(Clock())
    Recorder(bus)
    bus.trouble = trouble
    for _ in range(2000):
        send(bus, 0x40)
    return [(message.address, message.read, message.acks) for message in bus.trace]


@pytest.mark.parametrize("kind", ["flip", "nack", "lost_ack"])
def test_trouble_strikes_at_its_rate_and_repeats_for_a_seed(kind):
    trouble = Trouble(1, **{kind: 0.1})
    traffic = troubled_traffic(trouble)
    spoiled = sum(message != (0x20, False, (True,)) for message in traffic)
    assert 150 < spoiled == trouble.count < 250
    assert traffic == troubled_traffic(Trouble(1, **{kind: 0.1}))
    assert traffic != troubled_traffic(Trouble(2, **{kind: 0.1}))


def test_a_stuck_line_times_out_and_its_release_frees_the_bus(bus):
    send(bus, 0x40, stop=False)
    bus.stuck = True
    with pytest.raises(OSError, match="stuck") as caught:
        bus.write(0)
    assert caught.value.errno == errno.ETIMEDOUT
    assert bus.clock.now > 0.025
    bus.stuck = False
    assert not bus.held


def test_an_eeprom_stores_an_lt3966_frame_and_is_then_busy(bus):
    eeprom = EEPROM(bus, 0x50)
    send(bus, 0xA0, 0x17)
    assert eeprom.writes == 0
    send(bus, 0xA0, 0x17, 0x01, 0x0D)
    assert (eeprom.writes, eeprom.memory[0x17], eeprom.memory[0x10]) == (2, 0x01, 0x0D)
    assert send(bus, 0xA0) == [False]
    bus.clock.sleep(0.005)
    send(bus, 0xA0, 0x17)
    assert fetch(bus, 0x50) == 0x01


@pytest.mark.parametrize(
    ("mistake", "error", "words"),
    [
        (lambda bus: bus.write(0), RuntimeError, "START"),
        (lambda bus: send(bus, 256), ValueError, "0 to 255"),
        (lambda bus: send(bus, -1), ValueError, "0 to 255"),
        (lambda bus: (bus.start(), bus.read(True)), RuntimeError, "address"),
        (lambda bus: setattr(bus, "frequency", 0), ValueError, "frequency"),
        (lambda bus: bus.inject(3), ValueError, "name a mishap"),
        (lambda bus: Device(bus, 0xBE), ValueError, "7 bits"),
        (lambda bus: Trouble(0, flip=2), ValueError, "chance"),
    ],
)
def test_mistakes_are_named(bus, mistake, error, words):
    with pytest.raises(error, match=words):
        mistake(bus)
