"""A shop for tests: the real daemon, simulated displays behind ptys, and tills.

    def test_one_lane(shop):
        lane = shop.open("bolymin", size="20x2", money="$1,234.56")  # any [display] key
        lane.send(type="total", amount="9.99")
        lane.shows("TOTAL          $9.99", "")  # waits; short rows are padded

    def test_two_lanes(shop):
        left, right = shop.lane("escpos"), shop.lane("nec-vfd", plugged=False)
        poled = shop.start(tcp=shop.free_address())  # any [daemon] key
        reply = shop.till(poled.tcp).send(type="banner", text="Hello", display="*")
        assert reply["offline"] == [right.name]

Wait for conditions (`shows`, `showed`, `becomes`, `logs`, `wait_until`), never for a time.
"""

from .daemon import BUILD, Daemon, ini_section
from .lane import Lane
from .shop import Shop
from .simulator import DIALECTS, TEXT_DIALECTS, Simulator
from .till import Till
from .waiting import PATIENCE, stays, wait_until

__all__ = [
    "BUILD", "DIALECTS", "PATIENCE", "TEXT_DIALECTS", "Daemon", "Lane", "Shop", "Simulator",
    "Till", "ini_section", "stays", "wait_until",
]
