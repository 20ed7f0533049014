"""What the tills send. A new type of message needs only a line in `sale`."""

import itertools

COLS = 20
NAMES = ["Milk", "Bread", "Figs", "Coffee", "Olive oil"]


def spell(coefficients):
    digits = "".join(str(1 + sum(c * x ** power for power, c in enumerate(coefficients)) % 7)
                     for x in range(7))
    return f"{digits[:5]}.{digits[5:]}"


# The seven digits are the values of a cubic modulo 7, so two amounts agree in at most three places.
# An amount half painted over another therefore agrees with a third in at most six: it never reads
# as one that was sent. This needs every amount to stand at the end of its row.
AMOUNTS = [spell(coefficients) for coefficients in itertools.product(range(7), repeat=4)]
AMOUNT_WIDTH = len(AMOUNTS[0])


def row(left="", right=""):
    return left + right.rjust(COLS - len(left))


def sale(random, fresh):
    """Yields each message of one sale, and its screen. `fresh()` gives an unused amount."""
    for name in random.sample(NAMES, random.randint(1, 3)):
        amount = fresh()
        if random.random() < 0.5:
            yield dict(type="price", name=name, amount=amount), [row(name), row("", amount)]
        else:
            total = fresh()
            yield (dict(type="price", name=name, amount=amount, total=total),
                   [row(name, amount), row("TOTAL", total)])
    if random.random() < 0.3:
        rows = [row("Table"), row("To pay", fresh())]
        yield dict(type="text", lines=rows), rows
    total = fresh()
    yield dict(type="total", amount=total), [row("TOTAL", total), row()]
    for rest in ["due", "change"][random.randrange(2):]:
        paid, amount = fresh(), fresh()
        yield (dict(type="total", amount=total, paid=paid, **{rest: amount}),
               [row("PAID", paid), row(rest.upper(), amount)])
    if random.random() < 0.3:
        offer = fresh()
        yield (dict(type="banner", lines=["Offer", offer], align="right", duration_ms=0,
                    background=False), [row("", "Offer"), row("", offer)])


def sales(random, fresh):
    while True:
        yield from sale(random, fresh)


def stored_change(random):
    """A message that waits for the disk, and leaves a sale's screen as it is."""
    return random.choice([
        dict(type="set", cursor=random.random() < 0.5),
        dict(type="glyph", char="♥", rows=[random.randrange(32) for _ in range(7)]),
        dict(type="playlist", slides=[dict(type="banner", text=random.choice(NAMES))]),
    ])
