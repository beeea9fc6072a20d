"""A relay on the bench whose frames are not the configured ones."""

from dataclasses import replace

from goose.values import Quality
from tests.support import TRIP, TRIP_STREAM, extend, of_kind
from tests.support.live import LONG, Live, frames_of, raw_socket
from tests.support.scl import system_of

TRIPPED = [True, Quality(), 47.5]


def test_it_is_refused_by_field_but_for_an_ied_that_ignores_those(near, far):
    ignored = "[mac, appid, dat_set, go_id]"
    lax = f"ieds: [{{name: LAX, subscribes: [{TRIP_STREAM}], ignore_mismatch: {ignored}}}]"
    path = extend(TRIP, lax)
    strict = Live(near, path, "--only", "BAY", *LONG).started()
    mixed = Live(near, path, "--only", "BAY", "--only", "LAX", *LONG).started()
    dataset = replace(system_of(TRIP).streams[TRIP_STREAM].block.dataset, ref="set")
    wrong = {"destination": bytes.fromhex("010CCD0101FF"), "appid": 0x3FFF, "go_id": "OTHER"}
    raw_socket(far).send(frames_of()(TRIPPED, dataset=dataset, **wrong))
    detail = (
        "MAC is 01-0C-CD-01-01-FF, expected 01-0C-CD-01-00-01; APPID is 3FFF, expected 8001; "
        f"datSet is set, expected PROTLD0/LLN0$dsTrip; goID is OTHER, expected {TRIP_STREAM}"
    )
    strict.wait_to_say("was refused: MAC is")
    mixed.wait_for("receive", ied="LAX")
    for live in (strict, mixed):
        live.wait_for("refused", ied="BAY", reason="mac", detail=detail)
        assert not of_kind(live.events, "receive", ied="BAY")
    assert strict.stop()["live"]["streams"][0]["health"] == "refused"
    assert [s["refused"] for s in mixed.stop()["subscriptions"]] == [{"mac": 1}, {}]
