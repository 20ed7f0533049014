"""Kinds of sale, as the messages that a till sends. The goods and prices are made up."""

import random

GROCERIES = [
    "Whole milk 1L", "Rye bread", "Butter 250g", "Eggs, dozen", "Cheddar", "Orange juice",
    "Spaghetti", "Basmati rice", "Olive oil", "Tea bags 80", "Ground coffee", "Yoghurt",
    "Dish soap", "Oat flakes", "Tinned tuna", "Honey", "Flour 1kg", "Dark choc 70%", "Salt",
    "Frozen peas",
]
PRODUCE = ["Bananas", "Apples", "Tomatoes", "Red onions", "Carrots", "Grapes", "Potatoes", "Leeks"]
MENU = ["Latte small", "Latte large", "Mocha small", "Mocha large", "Espresso", "Croissant"]


def money(cents):
    return f"{cents // 100}.{cents % 100:02}"


def rung_up(items, running_total):
    """`items` are (name, cents, more fields)."""
    total = 0
    for name, cents, more in items:
        total += cents
        shown = {"total": money(total)} if running_total else {}
        yield {"type": "price", "name": name, "amount": money(cents), **more, **shown}
    paid = (total // 1000 + 1) * 1000
    yield {"type": "total", "amount": money(total)}
    yield {"type": "total", "amount": money(total), "paid": money(paid),
           "change": money(paid - total)}


def groceries(dice):
    return [(name, dice.randrange(5, 90) * 10 - 1, {}) for name in dice.sample(GROCERIES, 20)]


def weighed(dice):
    for name in (PRODUCE * 3)[:20]:
        grams, per_kg = dice.randrange(150, 2500), dice.randrange(9, 50) * 10 - 1
        yield name, grams * per_kg // 1000, {
            "qty": f"{grams / 1000:.3f}", "unit": "kg", "unit_price": money(per_kg)}


def cafe(dice):
    for _ in range(5):
        order = [(name, 240 + 30 * MENU.index(name), {}) for name in dice.sample(MENU, 3)]
        yield from rung_up(order, running_total=True)


_dice = random.Random(1)
SALES = {
    "running total": list(rung_up(groceries(_dice), running_total=True)),
    "prices only": list(rung_up(groceries(_dice), running_total=False)),
    "weighed goods": list(rung_up(weighed(_dice), running_total=False)),
    "short orders": list(cafe(_dice)),
}
MESSAGES = [message for sale in SALES.values() for message in sale]

TICKER = ("Fresh bread from 7 every morning. Order your holiday roast at the counter, "
          "and collect it by noon on the 24th.")
