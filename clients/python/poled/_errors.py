"""Why a call failed."""

from __future__ import annotations


class Error(Exception):
    """`code` is the daemon's, such as "bad_field", or else that of a subclass."""

    code = "error"

    def __init__(self, message: str, code: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.code = code or self.code

    def __str__(self) -> str:
        return f"{self.code}: {self.message}"


class Refused(Error):
    """The daemon said no, and nothing changed."""


class Unreachable(Error):
    """The message was not sent."""

    code = "unreachable"


class Unconfirmed(Error):
    """The message was sent but not answered, so it may or may not show."""

    code = "unconfirmed"


class Invalid(Error):
    """The message cannot be written as JSON in UTF-8."""

    code = "invalid"
