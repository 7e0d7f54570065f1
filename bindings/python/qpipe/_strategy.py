"""Strategies, and the functions of a relation."""

import os
import weakref
from collections.abc import Iterable, Mapping
from typing import NoReturn, TypeVar

from ._library import checked, encode_path, failure, library, pack, release, unpack
from ._names import Literal, Move, Names

Key = TypeVar("Key", bound=Literal)


class Strategy:
    """Gives each variable of one player as a function of the opponent's earlier ones. It never changes.

    It outlives its solver.
    """

    def __init__(self, pointer: int, names: Names, verdict: bool) -> None:
        self._pointer, self._names = pointer, names
        self.verdict = verdict
        """Whether the formula is true."""
        weakref.finalize(self, release, "qpipe_release_strategy", pointer).atexit = False  # type: ignore[misc]

    def __call__(self, opponent: Mapping[Key, bool] | Iterable[Literal] = ()) -> Move:
        """Answers the opponent's values, or true literals. What is left out is false, so pass the moves so far."""
        played = self._pack(opponent)
        answer = unpack(lambda lits, room: library().qpipe_play(self._pointer, *played, lits, room))
        if answer is None:
            raise failure()
        return self._names.move(answer)

    def domain(self, opponent: Mapping[Key, bool] | Iterable[Literal] = ()) -> bool:
        """Tells whether the answer wins. Only that of Solver.synthesize may not, and then none does."""
        return checked(library().qpipe_in_domain(self._pointer, *self._pack(opponent))) == 1

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes AIGER, as "qpipe check" reads it: binary for the ending .aig, else text."""
        checked(library().qpipe_write_strategy(self._pointer, encode_path(path)))

    def _pack(self, opponent: Mapping[Key, bool] | Iterable[Literal]) -> tuple[bytes, int]:
        return pack(self._names.numbers(opponent))

    def __copy__(self) -> "Strategy":
        return self

    def __deepcopy__(self, _: object) -> "Strategy":
        return self

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Strategy cannot be pickled, as it lives in this process: write it to a file")

    def __repr__(self) -> str:
        return f"<qpipe.Strategy with the verdict {self.verdict}>"
