"""How large a network may be. Each limit is checked before the memory is taken."""

from typing import NamedTuple

from sacgui.model.errors import InputError


class Limit(NamedTuple):
    most: int
    what: str

    def __str__(self) -> str:
        return f"past the limit of {self.most:,} {self.what}"

    def check(self, count: int) -> None:
        if count > self.most:
            raise InputError(str(self))


VARIABLES = Limit(1_000_000, "variables")
DOMAIN_SIZE = Limit(5_000_000, "values in a domain")
VALUES = Limit(50_000_000, "values in all domains")
CONSTRAINTS = Limit(1_000_000, "constraints")
TERMS = Limit(5_000_000, "variables and constants in all constraints")
TABLE_CELLS = Limit(50_000_000, "cells in all tables")
EXPRESSION_SIZE = Limit(200_000, "operands in an expression")
NESTING = Limit(150, "levels of nesting")
META_NESTING = Limit(20, "levels of meta-constraints")
DIMENSIONS = Limit(32, "dimensions in an array")
PARAMETER_CELLS = Limit(1_000_000, "numbers in a parameter")
RULE_STEPS = Limit(60_000_000, "steps in working out a rule")
FILE_BYTES = Limit(256_000_000, "bytes in a file, once decompressed")
LINES = Limit(5_000_000, "lines in a DIMACS file")
MARKUP = Limit(6_000_000, "XML tags and attributes")


class Budget:
    """A running total under a limit."""

    def __init__(self, limit: Limit) -> None:
        self._limit = limit
        self._spent = 0

    def foresee(self, count: int) -> None:
        """Raises if `count` more would not fit."""
        self._limit.check(self._spent + count)

    def spend(self, count: int) -> None:
        if self._spent + count > self._limit.most:
            self.foresee(count)
        self._spent += count
