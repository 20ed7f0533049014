"""A pty behind a link, as a USB serial adapter is behind /dev/serial/by-id."""

import os
import select
import threading
import time
import tty

DIALOUT = 20  # on Debian and Ubuntu


class Cable:
    """Reads in a thread. `receive(data, earliest, latest)` is told between which times the data
    was written, and returns the device's answer."""

    def __init__(self, link, receive, poll=0.02, mode=0o666):
        self._link, self._receive, self._poll = link, receive, poll
        self._closing = threading.Event()
        self.reading = True
        # With a slave of our own, the master sees no hang-up when the daemon closes the port.
        self.master, self.slave = os.openpty()
        tty.setraw(self.slave)
        os.set_blocking(self.master, False)
        os.fchmod(self.slave, mode)
        if os.geteuid() == 0:
            os.fchown(self.slave, 0, DIALOUT)
        self._thread = threading.Thread(target=self._read, args=[time.monotonic()], daemon=True)
        self._thread.start()
        link.symlink_to(os.ttyname(self.slave))

    def _read(self, last_empty):
        poller = select.poll()
        poller.register(self.master, select.POLLIN)
        while not self._closing.is_set():
            before = time.monotonic()
            if not self.reading:
                self._closing.wait(self._poll)
            elif not poller.poll(self._poll * 1000):
                last_empty = before
            elif self.reading:
                self._pass_on(last_empty)

    def _pass_on(self, earliest):
        try:
            data = os.read(self.master, 4096)
            if answer := self._receive(data, earliest, time.monotonic()):
                os.write(self.master, answer)
        except BlockingIOError:
            pass  # The daemon flushed its output, or does not read answers.

    def close(self):
        self._link.unlink(missing_ok=True)
        self._closing.set()
        self._thread.join()
        os.close(self.master)
        os.close(self.slave)


class Deafness:
    """Says which bytes reach a device while it is still busy. The reader can be late, so a byte
    counts as lost only if it was too early whenever exactly it was written."""

    def __init__(self, baud):
        self._byte_time = 10 / baud
        self._earliest = self._latest = self._busy_until = 0

    def hears_next_byte(self, written_earliest, written_latest):
        self._earliest = max(self._earliest, written_earliest) + self._byte_time
        self._latest = max(self._latest, written_latest) + self._byte_time
        return self._latest >= self._busy_until

    def stay_busy(self, seconds):
        self._busy_until = self._earliest + seconds
