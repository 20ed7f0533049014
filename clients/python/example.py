"""Rings up a sale: python3 example.py [ADDRESS [DISPLAY]]"""

import sys
from decimal import Decimal

import poled


def ring_up(display: poled.Client) -> None:
    milk, coffee, paid = Decimal("1.29"), Decimal("4.50"), Decimal("20.00")
    total = milk + 2 * coffee
    display.price("Whole milk 1L", milk, total=milk)
    display.price("Coffee", 2 * coffee, qty=2, unit_price=coffee)
    display.total(total)
    display.total(total, paid=paid, change=paid - total)


def main(address: str = "", lane: str = "") -> None:
    with poled.Client(address, display=lane or None) as display:
        try:
            ring_up(display)
        except poled.Error as error:
            sys.exit(f"display: {error}")  # A real till would note it and go on selling.


if __name__ == "__main__":
    main(*sys.argv[1:])
