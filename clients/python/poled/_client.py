"""The calls that a till makes."""

from __future__ import annotations

import contextlib
import os
import socket
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any, Union

from ._channel import Channel, encode
from ._dialer import Dialer
from ._errors import Invalid, Unconfirmed, Unreachable

Amount = Union[Decimal, str, int, float]
Reply = dict[str, Any]

RESUBSCRIBE_AFTER = 0.25


def explain(error: OSError) -> str:
    return error.strerror or str(error)


class Client:
    """Connects when it is first used, and again whenever the connection has been lost.

    `address` is a socket's path or "host:port"; it defaults to $POLED_ADDRESS, or else to where a
    local daemon listens. `display` is where messages go that name none. `token` signs a TCP
    connection in, and defaults to $POLED_TOKEN. `timeout` is the seconds for a whole call.

    Each call returns the daemon's reply or raises an Error, and takes its message's other fields as
    keywords. No message is sent twice or kept for later. Threads may share a client.
    """

    def __init__(self, address: str | os.PathLike[str] | None = None, *,
                 display: str | Sequence[str] | None = None, token: str | None = None,
                 timeout: float = 0.5) -> None:
        self.display = display
        self.timeout = timeout
        self._token = os.environ.get("POLED_TOKEN") if token is None else token
        self._dialer = Dialer(os.fspath(address) if address else os.getenv("POLED_ADDRESS", ""))
        self._channel: Channel | None = None
        self._lock = threading.Lock()
        self._requests = 0

    def __enter__(self) -> Client:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        with self._lock:
            self._hang_up()

    def price(self, name: str, amount: Amount, *, total: Amount | None = None,
              **fields: Any) -> Reply:
        """A price line. `total` is the running total."""
        return self.send(dict(fields, type="price", name=name, amount=amount, total=total))

    def total(self, amount: Amount, *, paid: Amount | None = None, change: Amount | None = None,
              **fields: Any) -> Reply:
        return self.send(dict(fields, type="total", amount=amount, paid=paid, change=change))

    def text(self, *lines: str, **fields: Any) -> Reply:
        """Rows as given, for a till with its own layout."""
        return self.send(dict(fields, type="text", lines=lines))

    def banner(self, text: str, **fields: Any) -> Reply:
        return self.send(dict(fields, type="banner", text=text))

    def ticker(self, text: str, **fields: Any) -> Reply:
        return self.send(dict(fields, type="ticker", text=text))

    def alert(self, text: str, **fields: Any) -> Reply:
        return self.send(dict(fields, type="alert", text=text))

    def idle(self, **fields: Any) -> Reply:
        """Ends the sale."""
        return self.send(dict(fields, type="idle"))

    def clear(self, **fields: Any) -> Reply:
        return self.send(dict(fields, type="clear"))

    def status(self, **fields: Any) -> Reply:
        return self.send(dict(fields, type="status"))

    def ping(self) -> Reply:
        return self.send({"type": "ping"})

    def send(self, message: Mapping[str, Any], *, timeout: float | None = None) -> Reply:
        """Any message. Its `id` and `reply` are ignored, since the client needs them."""
        timeout = self.timeout if timeout is None else timeout
        deadline = time.monotonic() + timeout
        if message.get("type") == "subscribe":
            raise Invalid("subscribe needs a connection of its own; use events()")
        if not self._lock.acquire(timeout=max(timeout, 0)):
            raise Unreachable(f"another thread is still waiting for {self._daemon}")
        try:
            return self._exchange(message, deadline)
        finally:
            self._lock.release()

    def events(self, on_lost: Callable[[Unreachable], object] | None = None) -> Iterator[Reply]:
        """Waits for state and screen events without end, on a connection of its own.

        While the daemon is away it keeps trying, and tells `on_lost` each time. Every new
        connection starts with the state and screen of each display. Raises Refused.
        """
        request = self._encode({"type": "subscribe", "id": 0})
        while True:
            try:
                yield from self._subscribe(request, time.monotonic() + self.timeout)
            except OSError as error:
                if on_lost:
                    on_lost(self._unreachable(error))
            time.sleep(RESUBSCRIBE_AFTER)

    @property
    def _daemon(self) -> str:
        return f"poled at {self._dialer.address}"

    def _unreachable(self, error: OSError) -> Unreachable:
        return Unreachable(f"cannot reach {self._daemon}: {explain(error)}")

    def _encode(self, message: Mapping[str, Any]) -> bytes:
        if message.get("display") is None:
            message = {**message, "display": self.display}
        return encode({key: value for key, value in message.items() if value is not None})

    def _subscribe(self, request: bytes, deadline: float) -> Iterator[Reply]:
        with contextlib.closing(self._connect(deadline)) as channel:
            channel.ask(request, 0, deadline)
            while True:
                yield channel.read(None)

    def _connect(self, deadline: float) -> Channel:
        channel = Channel(self._dialer.dial(deadline))
        try:
            if self._token and self._dialer.is_tcp:
                channel.ask(encode({"type": "auth", "token": self._token, "id": 0}), 0, deadline)
        except BaseException:
            channel.close()
            raise
        return channel

    def _hang_up(self) -> None:
        if self._channel:
            self._channel.close()
        self._channel = None

    def _live_channel(self, deadline: float) -> Channel:
        if self._channel and self._channel.is_alive():
            return self._channel
        self._hang_up()
        try:
            self._channel = self._connect(deadline)
        except OSError as error:
            raise self._unreachable(error) from error
        return self._channel

    def _exchange(self, message: Mapping[str, Any], deadline: float) -> Reply:
        self._requests += 1
        line = self._encode({**message, "id": self._requests, "reply": None})
        try:
            return self._live_channel(deadline).ask(line, self._requests, deadline)
        except OSError as error:
            # The kernel's own timeout has an errno, and is the end of the connection.
            if error.errno or not isinstance(error, socket.timeout):
                self._hang_up()
            raise Unconfirmed(f"no reply from {self._daemon}: {explain(error)}") from error
