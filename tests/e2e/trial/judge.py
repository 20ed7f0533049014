"""What a glass may show, and what it must end on."""

import dataclasses

from .sales import AMOUNT_WIDTH


class Failure(AssertionError):
    """`kind` is what a long run counts it under."""

    def __init__(self, kind, detail):
        super().__init__(f"{kind}: {detail}")
        self.kind = kind


@dataclasses.dataclass
class Sent:
    """A message that shows. A lane's numbers rise in an order that poled can know."""
    number: int
    lane: str
    rows: list
    way: str

    def __str__(self):
        return f"#{self.number} |{'|'.join(self.rows)}| for {self.lane} by {self.way}"


def amount_in(row):
    return row[-AMOUNT_WIDTH:]


class Glass:
    """Judges every state of a simulated display: one for each byte that changed it.

    `display` is the harness's Lane, and `sent` gives the message of each amount."""

    def __init__(self, display, lane, sent):
        self.display, self._sent = display, sent
        self.rows, self.states = display.history[0].rows, 1
        self._lane, self._newest = lane, 0
        self._former = None

    def hand_over(self, lane, newest, last_number):
        """To a lane whose glass has shown number `newest`. Until that lane shows here, the old one
        may still paint what was sent up to `last_number`."""
        self._former = self._lane, self._newest, last_number
        self._lane, self._newest = lane, newest

    def look(self):
        for sight in self.display.history[self.states:]:
            for before, now in zip(map(amount_in, self.rows), map(amount_in, sight.rows)):
                if now != before and now in self._sent:
                    self._judge(self._sent[now])
            self.rows = sight.rows
            self.states += 1

    def _judge(self, message):
        former_lane, former_newest, last_number = self._former or (None, 0, 0)
        if message.lane == self._lane:
            newest, self._newest, self._former = self._newest, message.number, None
        elif message.lane == former_lane and message.number <= last_number:
            newest, self._former = former_newest, (former_lane, message.number, last_number)
        else:
            raise Failure("another lane's amount", f"{self._lane} showed {message}")
        if message.number < newest:
            raise Failure("an older amount", f"{message} showed after #{newest}")
