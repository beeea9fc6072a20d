import pytest

from tests.support.captures import OTHER_SOURCE, SOURCE, found, inspected, prp
from tests.support.field import asdu, sampled, samples


def counts(*frames):
    inspection = inspected(*frames)
    [stream] = inspection.sv_streams
    return stream.missing, stream.repeated, [kind for _, kind in found(inspection)]


@pytest.mark.parametrize(
    ("rate", "turn"), [(4000, 4000), (4800, 4800), (12_800, 12_800), (4000, 65_536), (4000, 80)]
)
def test_a_whole_stream_through_a_turn_of_its_counter(rate, turn):
    first = max(turn - 120, 0)
    inspection = inspected(*samples(range(first, first + 240), rate, turn))
    [stream] = inspection.sv_streams
    assert (stream.sv_id, stream.frames, stream.missing, stream.rate) == ("MU01", 240, 0, rate)
    assert stream.jitter_ns <= 1 and found(inspection) == []
    assert list(stream.rms.values()) == pytest.approx([100] * 4 + [1000] * 4, rel=1e-5)


@pytest.mark.parametrize(
    ("rate", "lost"),
    [
        (4000, range(3950, 3953)),
        (4000, range(3999, 4000)),
        (4000, range(4000, 4001)),
        (4000, range(3990, 4010)),
        (4800, range(4000, 4800)),
        (4000, range(3950, 6950)),
        (4000, range(3950, 7950)),
        (4000, range(3950, 13_000)),
        (4800, range(3950, 3950 + 3 * 4800 - 1)),
    ],
)
def test_missing_samples_are_counted_whatever_they_hide(rate, lost):
    numbers = [*range(lost.start - 40, lost.start), *range(lost.stop, lost.stop + 40)]
    assert counts(*samples(numbers, rate)) == (len(lost), 0, ["sv_missing"])


def test_repeated_and_late_samples_are_not_missing():
    def at_even_times(numbers):
        return [(n / 4, raw) for n, (_, raw) in enumerate(samples(numbers))]

    assert counts(*at_even_times([0, 1, 2, 2, 3, 1, 4])) == (0, 2, ["sv_repeated"] * 2)
    assert counts(*at_even_times([5, 6, 8, 7, 9])) == (0, 0, ["sv_out_of_order"])
    assert counts(*at_even_times([3997, 3998, 4000, 3999, 4001])) == (0, 0, ["sv_out_of_order"])
    assert counts(*at_even_times([4000, 3999, 4001])) == (0, 0, ["sv_out_of_order"])
    assert counts(*at_even_times([*range(2000, 2040), *range(40)])) == (0, 0, ["sv_jump"])


def test_prp_brings_what_one_lan_lost():
    frames = [
        (time, prp(raw, lan))
        for n, (time, raw) in enumerate(samples(range(20)))
        for lan in (0xA, 0xB)
        if (n, lan) not in ((5, 0xA), (9, 0xB))
    ]
    assert counts(*frames) == (0, 0, [])


def test_several_samples_in_a_frame():
    frames = [(n / 12.8, sampled(*map(asdu, range(n, n + 8)))) for n in (0, 8, 16, 32, 40)]
    [stream] = inspected(*frames).sv_streams
    assert (stream.frames, stream.samples, stream.missing, stream.rate) == (5, 40, 8, 12_800)
    assert stream.interval_ns["max"] == 625_000


def test_jitter_is_the_deviation_of_the_intervals():
    frames = [(time + 0.01 * (n % 2), raw) for n, (time, raw) in enumerate(samples(range(41)))]
    [stream] = inspected(*frames).sv_streams
    assert stream.interval_ns == {"min": 240_000, "mean": 250_000, "max": 260_000}
    assert stream.jitter_ns == 10_000


def test_changes_of_clock_and_quality():
    asdus = [asdu(0), asdu(1, synch=0), asdu(2, 0, 0x43), asdu(3, 0, 0x43), asdu(4, 0, 0x801)]
    inspection = inspected(*((n / 4, sampled(one)) for n, one in enumerate(asdus)))
    assert [(f.frame, f.message) for f in inspection.findings] == [
        (2, "MU01: smpSynch changes from global to none"),
        (3, "MU01: the quality changes: Ia from good to questionable+failure"),
        (5, "MU01: the quality changes: Ia from questionable+failure to invalid+test"),
    ]
    [stream] = inspection.sv_streams
    assert (stream.smp_synch, stream.smp_synch_changes, stream.quality_changes) == ("none", 1, 2)


def test_streams_are_apart_and_one_may_stop():
    frames = [(n / 4, sampled(asdu(n), asdu(n + 7, sv_id=b"MU02"))) for n in range(4)]
    inspection = inspected(*frames, (500, bytes(60)))
    assert [(s.sv_id, s.frames) for s in inspection.sv_streams] == [("MU01", 4), ("MU02", 4)]
    assert found(inspection) == [(4, "sv_silent")] * 2


def test_two_senders_of_one_sv_id():
    frames = samples(range(4))
    others = [(time + 0.1, raw.replace(SOURCE, OTHER_SOURCE)) for time, raw in frames]
    assert found(inspected(*sorted(frames + others))) == [(2, "sv_second_publisher")]


def test_a_stall_that_loses_no_sample():
    frames = [(time + 200 * (n >= 100), raw) for n, (time, raw) in enumerate(samples(range(200)))]
    assert counts(*frames) == (0, 0, ["sv_silent"])


def test_a_data_set_that_changes_its_size():
    assert counts(sampled(asdu(0)), sampled(asdu(1, channels=4))) == (0, 0, ["sv_settings"])


def test_damage_is_not_a_snap_length():
    assert found(inspected(sampled(asdu(0))[:-9])) == [(1, "sv_malformed")]
    assert found(inspected(sampled(asdu(0)), snap=64)) == [(1, "snap_length")]
