"""The solver."""

from __future__ import annotations

import contextlib
import ctypes
import decimal
import operator
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NoReturn, Protocol, overload

from ._expr import Encoder, Expr, Lit, as_expr
from ._handle import Handle, aside, deadline_for
from ._library import (
    EXISTS,
    FORALL,
    Error,
    Stopped,
    checked,
    decode,
    encode,
    encode_path,
    failure,
    library,
    pack,
    unpack,
)
from ._names import Literal, Move, Names
from ._strategy import Key, Strategy

Patterns = str | Iterable[str]


class HasClauses(Protocol):
    """PySAT's CNF, or pyqbf's PCNF, which also has a prefix."""

    @property
    def clauses(self) -> Iterable[Iterable[int]]: ...


@dataclass(frozen=True)
class Best:
    """A winning first move with its value."""

    move: Move
    value: int
    is_optimal: bool = False
    """Whether there is proof that no move is better."""


class Solver:
    """A formula that can change between searches, which keep what they have learned.

    The players set their variables in the order of the calls of exists and forall. The existential one wins if all
    that was added holds. A search raises Stopped after its timeout, in seconds, and KeyboardInterrupt on Ctrl-C.
    Other threads run meanwhile, but only interrupt is for them.
    """

    def __init__(
        self,
        bootstrap_with: HasClauses | Iterable[Iterable[Literal]] = (),
        *,
        prefix: Iterable[int] = (),
        threads: int | None = None,
    ) -> None:
        """Starts from clauses. The prefix lists variables from the outside, the universal ones negated.

        A hard search uses all cores, unless threads says otherwise. With 1, every run gives the same moves.
        """
        self._open(library().qpipe_init(), threads)
        self._add_prefix(prefix)
        self.append_formula(bootstrap_with)

    @classmethod
    def from_file(
        cls,
        path: str | os.PathLike[str],
        *,
        threads: int | None = None,
        prefix: Iterable[tuple[str, Patterns]] = (),
        depend: Mapping[str, Patterns] | None = None,
        goal: str | None = None,
        map: str | os.PathLike[str] | None = None,
        assert_constraints: bool = False,
        show: Patterns | None = None,
        inputs: Patterns | None = None,
        lenient: bool = False,
        **blocks: Patterns,
    ) -> Solver:
        """Reads QDIMACS, QCIR or AIGER, plain or compressed. The other arguments are the command's flags.

        The keywords exists and forall give two blocks of a netlist, in the order in which they are written.
        prefix gives any number, as in [("exists", "key*"), ("forall", "*")].
        """
        options = [f"{player}={_joined(block)}" for player, block in _blocks(prefix, blocks)]
        options += [f"depend={holes}={_joined(on)}" for holes, on in (depend or {}).items()]
        options += [] if goal is None else [f"goal={goal}"]
        options += [] if map is None else [f"map={os.fsdecode(map)}"]
        options += [f"show={_joined(shown)}" for shown in (show, inputs) if shown is not None]
        options += ["assert-constraints"] * bool(assert_constraints) + ["lenient"] * bool(lenient)
        texts = (ctypes.c_char_p * len(options))(*[encode(option) for option in options])

        def read() -> Solver:
            pointer = library().qpipe_read_with(encode_path(path), texts, len(texts))
            if pointer is None:
                raise failure()
            solver = cls.__new__(cls)
            solver._open(pointer, threads)
            for line in decode(library().qpipe_names(pointer)).split("\n")[:-1]:
                number, name = line.split(" ", 1)
                solver._names.bind(name, int(number))
            return solver

        return aside(read)

    def _open(self, pointer: int, threads: int | None) -> None:
        self._opened: Handle | None = Handle(pointer)
        self._names, self._encoder = Names(), Encoder()
        self._assumptions: list[tuple[int, Literal]] = []
        self._list = object()
        if threads is not None:
            self._call("qpipe_set_threads", *_small(threads))

    @property
    def _handle(self) -> Handle:
        if self._opened is None:
            raise Error("the solver is closed")
        return self._opened

    def _call(self, function: str, *arguments: object) -> int:
        return checked(self._handle.call(function, *arguments))

    def close(self) -> None:
        """Frees the solver now, and not only with its last reference."""
        self._opened = None

    delete = close

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Solver cannot be copied or pickled: use push and pop, or build another from the formula")

    def __enter__(self) -> Solver:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @overload
    def exists(self, variables: str | int, *, level: int | None = None) -> Lit: ...  # type: ignore[overload-overlap]
    @overload
    def exists(self, variables: Iterable[str | int], *, level: int | None = None) -> list[Lit]: ...
    def exists(self, variables: str | int | Iterable[str | int], *, level: int | None = None) -> Lit | list[Lit]:
        """Adds a variable by its name or number, or a list of them: innermost, or at an even level, from 0."""
        return self._quantify(variables, EXISTS, level)

    @overload
    def forall(self, variables: str | int, *, level: int | None = None) -> Lit: ...  # type: ignore[overload-overlap]
    @overload
    def forall(self, variables: Iterable[str | int], *, level: int | None = None) -> list[Lit]: ...
    def forall(self, variables: str | int | Iterable[str | int], *, level: int | None = None) -> Lit | list[Lit]:
        """Is exists for the universal player, whose levels are odd."""
        return self._quantify(variables, FORALL, level)

    def _quantify(self, variables: str | int | Iterable[str | int], player: int, level: int | None) -> Lit | list[Lit]:
        if level is not None and (level < 0 or level % 2 != player % 2):
            raise Error(f"level {level} is not this player's: existential ones are even, and universal ones odd")
        place = player if level is None else level
        if isinstance(variables, str) or not isinstance(variables, Iterable):
            return self._declare(variables, place)
        return [self._declare(each, place) for each in variables]

    def _declare(self, variable: str | int, level: int) -> Lit:
        if isinstance(variable, str):
            self._names.bind(variable, self._call("qpipe_new_name", encode(variable), *_small(level)))
        else:
            self._call("qpipe_new_variable", *_small(self._names.number(variable), level))
        return self.var(variable)

    def _add_prefix(self, prefix: Iterable[int]) -> None:
        for lit in prefix:
            self._declare(abs(lit), FORALL if lit < 0 else EXISTS)

    def var(self, variable: Literal) -> Lit:
        """Returns the Lit of a name or a number. A number that is never quantified is outermost and existential."""
        return self._names.lit(self._names.number(variable))

    def add(self, *conditions: Expr | bool) -> None:
        """Adds conditions that the existential player must meet."""

        variables: list[int] = []

        def number(lit: Lit) -> int:
            variables.append(self._names.number(lit))
            return variables[-1]

        def define(op: int, inputs: list[int]) -> int:
            return self._names.bind_gate(self._call("qpipe_gate", op, *pack(inputs)))

        clauses = self._encoder.clauses([as_expr(each) for each in conditions], number, define)
        self._names.refuse_gates(variables)
        self._handle.add(clauses)

    def add_clause(self, clause: Iterable[Literal]) -> None:
        """Adds a clause, such as [1, -2], which has no closing 0."""
        self._handle.add([*self._names.numbers(clause), 0])

    def append_formula(self, formula: HasClauses | Iterable[Iterable[Literal]]) -> None:
        """Adds a list of clauses, PySAT's CNF, or pyqbf's PCNF with its prefix."""
        if getattr(formula, "atmosts", None):
            raise Error("cardinality constraints must be encoded as clauses")
        lits: list[int] = []
        for clause in formula.clauses if hasattr(formula, "clauses") else formula:
            lits += self._names.numbers(clause)
            lits.append(0)
        self._add_prefix(getattr(formula, "prefix", ()))
        self._handle.add(lits)

    def push(self) -> None:
        """Opens a frame."""
        self._call("qpipe_push")
        self._encoder.push()

    def pop(self) -> None:
        """Takes back what was added since the latest open push. Variables stay."""
        self._call("qpipe_pop")
        self._encoder.pop()

    @contextlib.contextmanager
    def frame(self) -> Iterator[None]:
        """Pushes for the length of a with statement."""
        self.push()
        try:
            yield
        finally:
            self.pop()

    def solve(self, assumptions: Iterable[Literal] = (), *, timeout: float | None = None) -> bool:
        """Decides the formula, with outermost literals true for this call. After Stopped, the same call goes on."""
        given = list(self._names.listed(assumptions))
        lits, deadline = self._names.numbers(given), deadline_for(timeout)
        packed = pack(lits)
        self._assumptions = list(zip(lits, given, strict=True))
        return self._handle.search(deadline, "qpipe_solve_under", *packed, resumes=True)

    def interrupt(self) -> None:
        """Makes the search that another thread is running raise Stopped."""
        self._handle.interrupt()

    def get_model(self) -> list[int] | None:
        """Returns the latest winning first move as literals, or None unless the outermost player has won.

        They ascend by variable, and numbers that the formula lacks are filled in. So, as in PySAT, variable v
        is at index v - 1, unless a smaller one is in an inner block.
        """
        lits = unpack(lambda lits, room: self._handle.call("qpipe_model", lits, room))
        if lits is None and not str(failure()).startswith("there is no move"):
            raise failure()
        return lits

    get_assignment = get_model

    def move(self) -> Move:
        """Returns the latest winning first move. It is an Error unless the outermost player has won."""
        lits = unpack(lambda lits, room: self._handle.call("qpipe_move", lits, room))
        if lits is None:
            raise failure()
        return self._names.move(lits)

    def get_core(self) -> list[Literal]:
        """Returns the assumptions that the latest verdict rests on, as they were given. Fewer may do."""
        return [given for lit, given in self._assumptions if self._call("qpipe_failed", lit)]

    def moves(self, *, timeout: float | None = None) -> Iterator[Move]:
        """Yields each winning first move once. After a change or another search, the iterator raises an Error."""
        deadline = deadline_for(timeout)
        self._handle.open_list("qpipe_enumerate")
        self._list = object()
        return self._follow(self._list, deadline)

    def _follow(self, own: object, deadline: float | None) -> Iterator[Move]:
        while self._list is own:
            if not self._handle.proceed(deadline, "qpipe_next_move"):
                return
            yield self.move()
        raise Error("another search has closed this list of moves")

    def count(self, *, timeout: float | None = None) -> int:
        """Returns the number of winning first moves, without visiting each."""
        digits = ctypes.c_char_p()
        self._handle.search(deadline_for(timeout), "qpipe_count", ctypes.byref(digits))
        # int alone refuses a long string.
        return int(decimal.Decimal(decode(digits.value or b"")))

    def minimize(
        self,
        objective: Mapping[Key, int] | Iterable[Literal],
        *,
        binary: bool = False,
        timeout: float | None = None,
        improved: Callable[[Best], object] | None = None,
    ) -> Best | None:
        """Returns the winning first move with the fewest true literals of the objective, or None if none wins.

        A mapping gives them weights. With binary, they are a number, the highest bit first. improved gets each better
        move. After the timeout, the result is the best so far, if there is one.
        """
        return self._optimize("qpipe_minimize", objective, binary, deadline_for(timeout), improved)

    def maximize(
        self,
        objective: Mapping[Key, int] | Iterable[Literal],
        *,
        binary: bool = False,
        timeout: float | None = None,
        improved: Callable[[Best], object] | None = None,
    ) -> Best | None:
        """Is minimize for the highest value."""
        return self._optimize("qpipe_maximize", objective, binary, deadline_for(timeout), improved)

    def _optimize(
        self,
        function: str,
        objective: Mapping[Key, int] | Iterable[Literal],
        binary: bool,
        deadline: float | None,
        improved: Callable[[Best], object] | None,
    ) -> Best | None:
        lits = self._names.numbers(list(objective) if isinstance(objective, Mapping) else objective)
        if isinstance(objective, Mapping):
            if binary:
                raise Error("the bits of a binary number take no weights")
            weights = [operator.index(weight) for weight in objective.values()]
        elif binary and isinstance(objective, set | frozenset):
            raise TypeError("the bits of a binary number need an order, which a set lacks")
        else:
            weights = [1 << place if binary else 1 for place in reversed(range(len(lits)))]
        self._handle.open_list(function, pack(lits)[0], None if binary else pack(weights, "q")[0], len(lits))
        self._list, best = object(), None
        try:
            for move in self._follow(self._list, deadline):
                value = sum(weight for lit, weight in zip(lits, weights, strict=True) if move[self._names.lit(lit)])
                best = Best(move, value)
                if improved is not None:
                    improved(best)
        except Stopped:
            if best is None:
                raise
            return best
        return best and replace(best, is_optimal=True)

    def strategy(self, *, timeout: float | None = None) -> Strategy:
        """Decides the formula, and returns the winner's strategy."""
        return self._find_strategy("qpipe_solve_strategy", timeout)

    def synthesize(self, *, timeout: float | None = None) -> Strategy:
        """Returns functions that satisfy a forall-exists formula wherever that is possible, even if it is false."""
        return self._find_strategy("qpipe_synthesize", timeout)

    def _find_strategy(self, function: str, timeout: float | None) -> Strategy:
        pointer = ctypes.c_void_p()
        verdict = self._handle.search(deadline_for(timeout), function, ctypes.byref(pointer))
        return Strategy(pointer.value or 0, self._names, verdict)


def _joined(patterns: Patterns) -> str:
    return patterns if isinstance(patterns, str) else ",".join(patterns)


def _blocks(prefix: Iterable[tuple[str, Patterns]], keywords: Mapping[str, Patterns]) -> list[tuple[str, Patterns]]:
    blocks = list(prefix)
    if blocks and keywords:
        raise TypeError(f"from_file takes either prefix or the keywords exists and forall, but got {min(keywords)}")
    for player, _ in blocks or keywords.items():
        if player not in ("exists", "forall"):
            raise TypeError(f"from_file got {player!r}, which is neither exists nor forall")
    return blocks or list(keywords.items())


def _small(*numbers: int) -> tuple[int, ...]:
    """Refuses what ctypes would cut to 32 bits."""
    pack(numbers)
    return numbers
