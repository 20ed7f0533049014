"""A seeded trial of the whole real daemon, from outside. scripts/trial runs many seeds.

sales.py   what the tills send, with amounts that tell their lane and their age
ways.py    the ways in
judge.py   what a glass may show, and what it must end on
steps.py   the faults, and which messages have an order that poled can know

A seed fixes the shop and the steps. The timing is the machine's, so a race may need several runs.
"""

from .judge import Failure
from .steps import run

__all__ = ["Failure", "run"]
