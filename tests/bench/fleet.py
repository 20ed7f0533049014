"""A chain on one machine: a mosquitto, and for each store a real poled and a real poled-mqtt."""

import contextlib
import getpass
import json
import pathlib
import shutil
import socket
import statistics
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable

import paho.mqtt.client as paho  # type: ignore[import]

LANES = 4
SLIDES = 10
ROUNDS = 9
LISTED_STORES = 10_000
PATIENCE = 120

Figures = dict[str, float]
Process = subprocess.Popen[bytes]


def wait_until(condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + PATIENCE
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError("the chain did not get there")
        time.sleep(0.005)


def stop(process: Process) -> None:
    process.terminate()
    process.wait()


def proc_number(process: Process, file: str, key: str) -> int:
    words = pathlib.Path(f"/proc/{process.pid}/{file}").read_text().split()
    return int(words[words.index(f"{key}:") + 1])


class Office:
    """Head office. `heard` has when each topic last came, and with what."""

    def __init__(self, port: int) -> None:
        self.heard: dict[str, tuple[float, bytes]] = {}
        self.client = paho.Client()
        subscribed = threading.Event()
        self.client.on_subscribe = lambda *_: subscribed.set()
        self.client.on_message = lambda _client, _data, message: self.heard.update(
            {message.topic: (time.monotonic(), message.payload)})
        self.client.connect("127.0.0.1", port)
        self.client.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.client.subscribe([(f"poled/+/{leaf}", 0) for leaf in ("online", "reply", "display/+")])
        self.client.loop_start()
        wait_until(subscribed.is_set)

    def close(self) -> None:
        self.client.disconnect()
        self.client.loop_stop()

    def last_of(self, topics: list[str], words: str) -> float:
        """Waits until each topic has carried `words`, and returns when the last one did."""
        wait_until(lambda: all(words.encode() in self.heard.get(topic, (0, b""))[1]
                               for topic in topics))
        return max(self.heard[topic][0] for topic in topics)


class Chain(contextlib.ExitStack):
    def __init__(self, build: pathlib.Path, count: int) -> None:
        super().__init__()
        self.build = build
        self.stores = [f"store{number}" for number in range(count)]
        self.folder = pathlib.Path(self.enter_context(tempfile.TemporaryDirectory(dir="/tmp")))
        holder = self.enter_context(socket.socket())  # keeps the port across a restart
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        holder.bind(("127.0.0.1", 0))
        self.port: int = holder.getsockname()[1]

    def spawn(self, *command: str | pathlib.Path) -> Process:
        process = subprocess.Popen(command, stderr=subprocess.DEVNULL)
        self.callback(stop, process)
        return process

    def start_broker(self) -> None:
        config = self.folder / "mosquitto.conf"
        config.write_text(f"listener {self.port} 127.0.0.1\nallow_anonymous true\n"
                          f"user {getpass.getuser()}\nset_tcp_nodelay true\n"
                          "max_queued_messages 100000\n")
        self.broker = self.spawn(shutil.which("mosquitto") or "/usr/sbin/mosquitto", "-c", config)
        wait_until(self._broker_listens)
        self.office = Office(self.port)
        self.callback(self.office.close)

    def _broker_listens(self) -> bool:
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def start_store(self, store: str) -> Process:
        """Returns its bridge."""
        (self.folder / store).mkdir()
        config = self.folder / store / "poled.conf"
        config.write_text(
            "[daemon]\nsocket = poled.sock\nstate_dir = .\n"
            f"[mqtt]\nbroker = 127.0.0.1:{self.port}\nstore = {store}\n"
            + "".join(f"[display lane{n}]\ndriver = escpos\ndevice = sim\n" for n in range(LANES)))
        self.spawn(self.build / "poled", "-c", config)
        wait_until((self.folder / store / "poled.sock").exists)
        return self.spawn(self.build / "poled-mqtt", "-c", config)

    def topics(self, leaf: str) -> list[str]:
        return [f"poled/{store}/{leaf}" for store in self.stores]

    def await_health(self) -> float:
        lanes = [topic for n in range(LANES) for topic in self.topics(f"display/lane{n}")]
        return max(self.office.last_of(lanes, '"state":"online"'),
                   self.office.last_of(self.topics("online"), "true"))

    def all_show(self, store: str, text: str) -> bool:
        with socket.socket(socket.AF_UNIX) as till:
            till.connect(str(self.folder / store / "poled.sock"))
            till.sendall(b'{"type":"status"}\n')
            displays = json.loads(till.makefile().readline())["displays"]
        return all(text in "".join(display["glass"]) for display in displays)

    def broker_costs(self) -> Figures:
        """So far, for each store. Head office's copy of what the stores say is included."""
        nanoseconds = pathlib.Path(f"/proc/{self.broker.pid}/schedstat").read_text().split()[0]
        costs = {"broker_cpu_us": int(nanoseconds) / 1000,
                 "bytes_in": proc_number(self.broker, "io", "rchar"),
                 "bytes_out": proc_number(self.broker, "io", "wchar"),
                 "broker_kib": proc_number(self.broker, "status", "RssAnon")}
        return {key: cost / len(self.stores) for key, cost in costs.items()}

    def costs_since(self, before: Figures, prefix: str) -> Figures:
        return {f"{prefix}_{key}_per_store": cost - before[key]
                for key, cost in self.broker_costs().items()}


def medians(rounds: list[Figures]) -> Figures:
    return {key: statistics.median(figures[key] for figures in rounds) for key in rounds[0]}


def time_playlist(chain: Chain, number: int) -> Figures:
    """Until the last store has replied, which it does once the playlist is on its disk."""
    slides = [{"type": "banner", "text": f"Week {number}\nOffer {slide}: 2 for 1",
               "days": "Mon-Sun", "duration_ms": 6000} for slide in range(SLIDES)]
    payload = json.dumps({"type": "playlist", "id": number, "slides": slides})
    before, start = chain.broker_costs(), time.monotonic()
    chain.office.client.publish("poled/all/playlist", payload, qos=1, retain=True)
    end = chain.office.last_of(chain.topics("reply"), f'"ok":true,"id":{number}}}')
    costs = chain.costs_since(before, "playlist")
    del costs["playlist_broker_kib_per_store"]
    wait_until(lambda: all(chain.all_show(store, f"Week {number}") for store in chain.stores))
    return {"playlist_ms": (end - start) * 1000, "playlist_bytes": len(payload), **costs}


def time_recovery(chain: Chain) -> Figures:
    """From the kill of a broker that keeps nothing, until a new one has all the health again."""
    start = time.monotonic()
    chain.broker.kill()
    chain.office.close()
    chain.broker.wait()
    chain.start_broker()
    before = chain.broker_costs()
    return {"recovery_ms": (chain.await_health() - start) * 1000,
            **chain.costs_since(before, "connect")}


def time_listing(chain: Chain) -> Figures:
    """The stores beyond the real ones are copies of what the first has retained."""
    leaves = ["online", *(f"display/lane{n}" for n in range(LANES))]
    retained = {leaf: chain.office.heard[chain.topics(leaf)[0]][1] for leaf in leaves}
    chain.office.client.unsubscribe(["poled/+/online", "poled/+/display/+"])
    for number in range(len(chain.stores), LISTED_STORES):
        for leaf, payload in retained.items():
            chain.office.client.publish(f"poled/store{number}/{leaf}", payload, retain=True)
    chain.office.client.publish("copied", qos=1).wait_for_publish()
    start = time.monotonic()
    table = subprocess.check_output(
        [chain.build / "poled-mqtt", "fleet", "--broker", f"127.0.0.1:{chain.port}"], text=True)
    took = time.monotonic() - start
    if table.count(" online ") != LISTED_STORES * LANES:
        raise RuntimeError(f"the list is incomplete: {table.splitlines()[-1]}")
    return {"listed_stores": LISTED_STORES, "listing_ms": took * 1000,
            "listed_broker_mib": proc_number(chain.broker, "status", "VmHWM") / 1024}


def measure(build: pathlib.Path, stores: int = 50) -> Figures:
    """`build` holds poled and poled-mqtt."""
    with Chain(build, stores) as chain:
        chain.start_broker()
        bridges = [chain.start_store(store) for store in chain.stores]
        chain.await_health()
        rounds = [time_playlist(chain, number) for number in range(ROUNDS)]
        figures = {"stores": stores, "lanes_per_store": LANES, **medians(rounds),
                   "playlist_worst_ms": max(one["playlist_ms"] for one in rounds),
                   "bridge_rss_kib": proc_number(bridges[0], "status", "VmRSS"),
                   **time_recovery(chain), **time_listing(chain)}
    return figures
