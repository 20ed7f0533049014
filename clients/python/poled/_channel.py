"""One connection's requests and replies.

A timeout keeps the connection: on a new one, a newer price could overtake the older, and the
display would end on the wrong one. Each request has an id, by which late replies are passed over.
"""

from __future__ import annotations

import json
import socket
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from ._dialer import time_left
from ._errors import Invalid, Refused

MAX_LINE = 16 << 20
NO_SIGNAL = getattr(socket, "MSG_NOSIGNAL", 0)


def spell_decimal(value: object) -> str:
    if isinstance(value, Decimal):
        return format(value, "f")
    raise TypeError(f"a message cannot hold a {type(value).__name__}")


def encode(message: Mapping[str, Any]) -> bytes:
    try:
        text = json.dumps(message, default=spell_decimal, allow_nan=False, ensure_ascii=False)
        return text.encode() + b"\n"
    except (TypeError, ValueError) as error:
        raise Invalid(str(error)) from error


def decode(line: bytes) -> dict[str, Any]:
    try:
        value = json.loads(line)
    except ValueError:
        value = None
    if isinstance(value, dict) and ("ok" in value or "event" in value):
        return value
    raise ConnectionError("it does not answer as poled does (is it the HTTP port?)")


class Channel:
    """Its methods raise OSError, after which only socket.timeout leaves it fit for use."""

    def __init__(self, connection: socket.socket) -> None:
        self._socket = connection
        self._unread = b""
        self._behind = False

    def close(self) -> None:
        self._socket.close()

    def is_alive(self) -> bool:
        """Drops the late replies that have come, to see whether the end is behind them."""
        self._socket.settimeout(0)
        try:
            for _ in range(MAX_LINE >> 16):
                self._receive()
                self._unread = self._unread.rpartition(b"\n")[2]
        except BlockingIOError:
            return True
        except OSError:
            pass
        return False

    def ask(self, line: bytes, number: int, deadline: float) -> dict[str, Any]:
        """Sends the request whose id is `number`. Also raises Refused."""
        behind, self._behind = self._behind, True
        self._socket.settimeout(time_left(deadline))
        # The newline ends a line that a timeout tore.
        self._socket.sendall(b"\n" + line if behind else line, NO_SIGNAL)
        while True:
            reply = self.read(deadline)
            # A line that poled could not read is refused without its id.
            if "ok" in reply and reply.pop("id", None if behind else number) == number:
                break
        self._behind = False
        if not reply["ok"]:
            raise Refused(reply["error"]["message"], reply["error"]["code"])
        return reply

    def read(self, deadline: float | None) -> dict[str, Any]:
        while b"\n" not in self._unread:
            self._socket.settimeout(None if deadline is None else time_left(deadline))
            self._receive()
        line, _, self._unread = self._unread.partition(b"\n")
        return decode(line)

    def _receive(self) -> None:
        data = self._socket.recv(1 << 16)
        if not data or len(self._unread) > MAX_LINE:
            raise ConnectionError("the connection was lost")
        self._unread += data
