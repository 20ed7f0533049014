"""A client of the daemon's sockets."""

import json
import socket

from .waiting import PATIENCE


def connect(address):
    """To a path, or to "host:port"."""
    if "/" not in str(address):
        host, _, port = address.rpartition(":")
        return socket.create_connection((host.strip("[]"), int(port)), PATIENCE)
    unix = socket.socket(socket.AF_UNIX)
    try:
        unix.connect(str(address))
    except OSError:
        unix.close()
        raise
    unix.settimeout(PATIENCE)
    return unix


class Till:
    def __init__(self, address):
        self.socket = connect(address)
        self._lines = self.socket.makefile("rb")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def close(self):
        self._lines.close()
        self.socket.close()

    def write(self, *messages):
        """Sends in one go and reads nothing: a dict as a JSON line, bytes as they are."""
        self.socket.sendall(b"".join(
            m if isinstance(m, bytes) else json.dumps(m, ensure_ascii=False).encode() + b"\n"
            for m in messages))

    def read(self):
        """The next reply or event, or None once the daemon has closed the connection."""
        line = self._lines.readline()
        return json.loads(line) if line else None

    def read_to_end(self):
        """All the bytes that come before the daemon closes the connection."""
        return self._lines.read()

    def ask(self, raw=None, **message):
        """Returns the reply to a message, or to bytes, whatever it says."""
        self.write(raw or message)
        return self.read()

    def send(self, raw=None, **message):
        """As `ask`, for what must be accepted."""
        __tracebackhide__ = True
        reply = self.ask(raw, **message)
        assert reply and reply["ok"], f"{raw or message} got {reply}"
        return reply

    def refused(self, raw=None, **message):
        """As `ask`, for what must be refused. Returns the error."""
        __tracebackhide__ = True
        reply = self.ask(raw, **message)
        assert reply and not reply["ok"], f"{raw or message} got {reply}"
        return reply["error"]

    def event(self, kind, **fields):
        """Reads on to the next event of this kind that has these fields."""
        wanted = {"event": kind, **fields}
        while line := self.read():
            if all(line.get(key) == value for key, value in wanted.items()):
                return line
        raise AssertionError(f"the connection closed before {wanted}")
