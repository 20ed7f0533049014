"""Shows a till's prices on a customer display, through the poled daemon.

    with poled.Client(display="lane1") as display:
        try:
            display.price("Whole milk 1L", Decimal("1.29"), total=Decimal("7.47"))
        except poled.Error as error:
            print(error.code, error.message)
"""

from ._client import Amount, Client
from ._errors import Error, Invalid, Refused, Unconfirmed, Unreachable

__all__ = ["Amount", "Client", "Error", "Invalid", "Refused", "Unconfirmed", "Unreachable"]
