"""The three ways to say a variable: by its Lit, its name or its number."""

import operator
import os
from collections.abc import Iterable, Mapping
from typing import SupportsIndex, TypeVar

from ._expr import Lit
from ._library import Error

Literal = Lit | str | SupportsIndex
Default = TypeVar("Default")


class Move(dict[str | int, bool]):
    """Values of variables, by their names, or their numbers if they have none. A Lit is an index too."""

    def __getitem__(self, key: str | int | Lit) -> bool:
        if isinstance(key, Lit):
            return super().__getitem__(key.key) == (int(key) > 0)
        return super().__getitem__(key)

    def __setitem__(self, key: str | int | Lit, value: bool) -> None:
        if isinstance(key, Lit):
            key, value = key.key, bool(value) == (int(key) > 0)
        super().__setitem__(key, value)

    def __contains__(self, key: object) -> bool:
        return super().__contains__(key.key if isinstance(key, Lit) else key)

    def get(self, key: str | int | Lit, default: Default | None = None) -> bool | Default | None:  # type: ignore[override]
        return self[key] if key in self else default  # noqa: SIM401

    def copy(self) -> "Move":
        return Move(self)


class Names:
    """The names of one solver's variables."""

    def __init__(self) -> None:
        # By this a Lit knows its solver, also when it comes back from a pickle.
        self._token = os.urandom(16)
        self._numbers: dict[str, int] = {}
        self._names: dict[int, str] = {}
        self._gates: set[int] = set()

    def bind(self, name: str, number: int) -> None:
        self._numbers[name], self._names[number] = number, name

    def bind_gate(self, number: int) -> int:
        self._gates.add(number)
        return number

    def refuse_gates(self, lits: list[int]) -> list[int]:
        """The caller never sees a gate's number, so one that it uses is meant as a variable."""
        if self._gates and not self._gates.isdisjoint(map(abs, lits)):
            number = min(self._gates.intersection(map(abs, lits)))
            raise Error(f"a gate has the number {number}: the solver takes its own from {2**31 - 1} down")
        return lits

    def number(self, lit: Literal) -> int:
        if isinstance(lit, Lit):
            if lit._owner != self._token:
                raise Error(f"{lit} is a variable of another solver")
            return int(lit)
        if isinstance(lit, str):
            if lit not in self._numbers:
                raise Error(f"there is no variable {lit!r}")
            return self._numbers[lit]
        number = operator.index(lit)
        if number == 0 or isinstance(lit, bool):
            raise Error(f"{lit} is no literal")
        return number

    def numbers(self, lits: Iterable[Literal]) -> list[int]:
        # Plain numbers are by far the most, and go the short way.
        return self.refuse_gates([lit if type(lit) is int and lit else self.number(lit) for lit in self.listed(lits)])

    def listed(self, lits: Iterable[Literal]) -> Iterable[Literal]:
        """Reads a mapping, such as a Move, as the literals that it makes true."""
        if type(lits) is list:
            return lits
        if isinstance(lits, str | bytes):
            raise TypeError(f"expected a list of literals, but got the string {lits!r}")
        if isinstance(lits, Mapping):
            return [self._signed(key, value) for key, value in lits.items()]
        return lits

    def _signed(self, key: Literal, value: object) -> Literal:
        number = self.number(key) * (1 if value else -1)
        return self.lit(number) if isinstance(key, Lit | str) else number

    def lit(self, number: int) -> Lit:
        return Lit(self._token, number, self._names.get(abs(number), abs(number)))

    def move(self, lits: Iterable[int]) -> Move:
        return Move((self._names.get(abs(lit), abs(lit)), lit > 0) for lit in lits)
