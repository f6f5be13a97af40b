"""The model's options for what only real silicon can settle."""

import pytest

from tests.sim.lt3966_rig import ADCCFG, DIM1H, DIM1L, EXT1, GLBCFG, Rig

LAYOUTS = ("diml-left", "diml-right", "dimh-left", "dimh-right")


# The high ticks under each of LAYOUTS, worked out by hand from the bits.
@pytest.mark.parametrize(
    ("dimh", "diml", "length", "widths"),
    [
        (0x1F, 0x00, 64, (0, 31, 62, 0)),
        (0x00, 0x04, 64, (1, 0, 0, 4)),
        (0x00, 0x01, 64, (0, 32, 0, 1)),
        (0x93, 0x21, 1024, (134, 51, 612, 801)),
        (0xE1, 0x80, 8192, (4097, 4097, 384, 384)),
    ],
)
def test_each_layout_reads_dim_its_own_way(dimh, diml, length, widths):
    for options, width in zip(
        [{}] + [{"dim_layout": name} for name in LAYOUTS], widths[:1] + widths
    ):
        rig = Rig(**options)
        rig.write(DIM1H, dimh, DIM1L, diml)
        rig.sleep(0.001)
        assert rig.channel.duty == rig.channel.programmed_duty == width / length
        assert (rig.read(DIM1H), rig.read(DIM1L)) == (dimh, diml)


@pytest.mark.parametrize(("layout", "stalls"), list(zip(LAYOUTS, (True, False, False, True))))
def test_the_adc_stalls_only_where_the_layout_leaves_the_channel_dark(layout, stalls):
    rig = Rig(dim_layout=layout)
    rig.write(GLBCFG, 0x0E, DIM1H, 0x1F, ADCCFG, 0xC0)
    rig.sleep(0.01)
    rig.chip.ext1 = 1.0
    rig.sleep(0.01)
    assert rig.read(EXT1) == (0 if stalls else 200)


def mid_cycle(**options):
    rig = Rig(**options)
    rig.write(DIM1H, 0xE0, DIM1L, 0x80)
    rig.sleep(0.002)  # of 4.096 ms
    return rig


@pytest.mark.parametrize("acks", [False, True])
@pytest.mark.parametrize("syncs", [False, True])
def test_data_after_the_broadcast_address_is_treated_as_chosen(acks, syncs):
    rig = mid_cycle(broadcast_data_acks=acks, broadcast_data_syncs=syncs)
    assert rig.send(0x18, 0x00, 0x0F) == [True, acks, acks]
    rig.bus.stop()
    assert (rig.channel.phase == 0) == syncs
    assert (rig.read(GLBCFG), rig.chip.misuse) == (0, [])
    rig.sync()
    assert rig.channel.phase == 0


def test_by_default_broadcast_data_gets_a_nack_and_still_syncs():
    rig = mid_cycle()
    assert rig.send(0x18, 0x00) == [True, False]
    rig.bus.stop()
    assert rig.channel.phase == 0


def test_a_spoiled_broadcast_does_not_undo_a_good_one_under_the_same_stop():
    rig = mid_cycle(broadcast_data_acks=True, broadcast_data_syncs=False)
    assert all(rig.send(0x18) + rig.send(0x18, 0x00, 0x00))
    rig.bus.stop()
    assert rig.channel.phase == 0


def test_a_word_is_not_taken_for_true():
    with pytest.raises(TypeError, match="broadcast_data_acks must be True or False"):
        Rig(broadcast_data_acks="nack")


def test_channels_start_staggered_and_a_longer_cycle_needs_a_sync_to_stay_so():
    rig = Rig()
    assert [channel.phase for channel in rig.chip.channels] == [0, 0.75, 0.5, 0.25]
    rig.write(0x12, 0xE0, 0x22, 0xE0, 0x32, 0xE0, 0x42, 0xE0)
    rig.sleep(0.002)
    phases = [channel.phase for channel in rig.chip.channels]
    assert max(phases) - min(phases) == 48 / 8192
