"""What is kept in state_dir."""

import json
import pathlib
import random
import shutil
import subprocess
import time

import pytest
from admin import SOAK, slides, total
from harness import BUILD, Shop, wait_until
from mishaps import Mishaps

STORED = pathlib.Path(__file__).parent / "stored"
HEART = [0, 10, 31, 31, 14, 4, 0]
UNSHARE = ["unshare", "--map-root-user", "--mount"]


def state_file(shop):
    return shop.settings["state_dir"] / "state.json"


def test_all_that_was_acknowledged_outlasts_a_crash(shop):
    lane = shop.open("bolymin")
    lane.send(type="glyph", char="☃", rows=HEART)
    lane.send(type="set", cursor=True)
    lane.send(**slides("☃ Offer", align="left"))
    shop.poled.kill()
    lane.power_cut()
    shop.start()
    wait_until(lambda: lane.sim.glyph_at(0, 0) == HEART and lane.sim.state.cursor_shown)
    lane.shows_text("Offer")


def test_the_state_of_version_1_is_read_and_written_alike(shop):
    first, second = shop.lane("bolymin"), shop.lane()
    shutil.copy(STORED / "state.json", state_file(shop))
    shop.start()
    second.shows_text("Coffee")
    wait_until(lambda: first.sim.glyph_at(0, 0) == HEART)
    assert first.status()["brightness"] == 40
    first.send(type="set", brightness=41)
    first.send(type="set", brightness=40)
    assert json.loads(state_file(shop).read_text()) == json.loads(
        (STORED / "state.json").read_text())


def test_the_reply_waits_for_the_disk_and_the_tills_do_not(shop):
    mishaps, lane = Mishaps(shop), shop.lane()
    shop.start(env=mishaps.env)
    office = shop.till()
    with mishaps.stuck_disk():
        office.write(slides("Offer"))
        wait_until(state_file(shop).with_suffix(".json.new").exists)
        total(lane, "1.00")
        lane.send(type="idle")
        lane.shows(*lane.centred("Welcome"))
        office.socket.settimeout(0.1)
        with pytest.raises(TimeoutError):
            office.socket.recv(1)
    lane.shows(*lane.centred("Offer"))
    assert office.read() == {"ok": True}


def test_what_waits_for_a_stuck_disk_is_bounded(shop):
    mishaps, lane = Mishaps(shop), shop.lane()
    shop.start(env=mishaps.env)
    with mishaps.stuck_disk():
        for _ in range(45):
            with shop.till() as office:
                office.write({**slides("Offer"), "id": "x" * 200_000})
        for _ in range(20):
            lane.send(type="ping")
        error = shop.till().refused(**slides("Offer"), id="x" * 200_000)
    assert error["code"] == "storage" and "not keeping up" in error["message"]
    wait_until(lambda: shop.own_till().ask(**slides("Later"), id="x" * 200_000)["ok"])


def test_a_sale_and_a_repeated_playlist_write_nothing(shop, lane):
    def look():
        files = [state_file(shop).parent, *state_file(shop).parent.iterdir()]
        return {file: (file.stat().st_ino, file.stat().st_ctime_ns) for file in files}
    lane.send(**slides("Offer"))
    before = look()
    for number in range(20):
        lane.send(type="price", name="Milk", amount="1.00", total=number)
    lane.send(type="total", amount="20.00", paid="20.00")
    lane.send(type="banner", text="Thank you")
    lane.send(type="set", power=False)
    lane.send(**slides("Offer"))
    assert look() == before


def test_with_no_state_dir_things_last_until_the_stop(shop):
    shop.settings["state_dir"] = None
    lane = shop.open()
    lane.send(**slides("Offer"))
    lane.shows(*lane.centred("Offer"))
    shop.restart()
    lane.shows(*lane.centred("Welcome"))


def test_a_missing_state_dir_is_made(shop):
    shop.settings["state_dir"] = shop.folder / "new" / "folder"
    shop.open().send(**slides("Offer"))
    assert "Offer" in state_file(shop).read_text()


@pytest.mark.parametrize("text", [
    "", '{"version":1,"displays":{"la', "[]", '{"version":1,"displays":{"lane1":{"playlist":0}}}',
    '{"version":1,"displays":{"lane1":{"settings":{"brightness":900}}}}'])
def test_a_damaged_file_is_set_aside_and_reported(shop, text):
    earlier = state_file(shop).with_suffix(".json.damaged-1")
    earlier.write_text("earlier")
    state_file(shop).write_text(text)
    lane = shop.open()
    shop.poled.logs("set aside as state.json.damaged-2")
    assert "is damaged" in lane.send(type="status")["warnings"][0]
    lane.send(**slides("Offer"))
    assert earlier.with_suffix(".damaged-2").read_text() == text
    assert earlier.read_text() == "earlier"


def test_the_file_of_a_newer_poled_is_left_alone(shop):
    state_file(shop).write_text(text := '{"version":2,"anything":"else"}')
    lane = shop.open()
    assert "newer poled" in lane.send(type="status")["warnings"][0]
    for message in slides("Offer"), slides(), {"type": "set", "reset": True}:
        error = shop.till().refused(**message)
        assert error["code"] == "storage" and "newer poled" in error["message"]
    lane.send(type="set", power=False)
    lane.shows("", "")
    assert state_file(shop).read_text() == text


def test_a_second_daemon_cannot_overwrite_the_state(shop, lane):
    lane.send(**slides("First"))
    with Shop() as other:
        other.settings["state_dir"] = shop.settings["state_dir"]
        other.open()
        assert "another poled" in other.till().refused(**slides("Second"))["message"]
    assert "First" in state_file(shop).read_text()


def test_a_full_disk_loses_nothing_and_stops_no_sale(shop):
    if subprocess.run([*UNSHARE, "mount", "-t", "tmpfs", "disk", shop.folder]).returncode:
        pytest.skip("this machine lets no test mount a small disk of its own")
    lane, disk = shop.lane(), shop.settings["state_dir"]
    shop.settings["runtime_dir"] = disk
    poled = shop.launch([*UNSHARE, "sh", "-c", 'mount -t tmpfs -o size=64k disk "$0" && exec "$@"',
                         disk, BUILD / "poled", "-c", shop.write_config()])
    inside = pathlib.Path(f"/proc/{poled.process.pid}/root{disk}")
    lane.send(**slides("Kept"))
    total(lane, "1.00")
    with pytest.raises(OSError, match="No space"):
        (inside / "filler").write_bytes(bytes(100_000))
    error = shop.till().refused(**slides("Refused"))
    assert error["code"] == "storage" and "No space left" in error["message"]
    assert "Kept" in (inside / "state.json").read_text()
    assert not (inside / "state.json.new").exists()

    lane.send(type="total", amount="2.00", id="x" * 9000)
    lane.shows(lane.spread("TOTAL", "2.00"))
    assert (inside / "poled.sock.lane1.screen").read_bytes()[16:20] == bytes(4), "an old price"
    lane.send(type="idle")
    lane.shows(*lane.centred("Kept"))
    (inside / "filler").unlink()
    lane.send(**slides("Room again"))


def test_kill_9_during_pushes_loses_nothing_acknowledged(shop):
    lanes, chance = [shop.lane(device="sim", plugged=False) for _ in range(2)], random.Random(1)
    shop.start()
    sent = 0
    for _ in range(200 if SOAK else 6):
        with shop.till() as office:
            office.write(*({**slides(*[f"Push {sent + n}"] * 20), "display": "*", "id": sent + n}
                           for n in range(1, 41)))
            acknowledged = [office.read() for _ in range(chance.randint(1, 5))]
            time.sleep(chance.random() / 100)
            shop.poled.kill()
            try:
                acknowledged += iter(office.read, None)
            except ConnectionResetError:
                pass
        assert all(reply["ok"] for reply in acknowledged)
        shop.start()
        assert "warnings" not in lanes[0].send(type="status")
        [shown] = {int(lane.status()["screen"][0].split()[1]) for lane in lanes}
        sent += 40
        assert acknowledged[-1]["id"] <= shown <= sent
