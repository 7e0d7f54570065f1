"""Makes the calls of bindings/internal/model in Python. It dies if two calls of the package disagree."""

import contextlib
import copy
import functools
import itertools
import operator
import pickle
import random
import sys
from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

import qpipe

NAMES = ["", "result", "result_", "qpipe_domain_v1", "g1", "and", "x", "X"]
VERDICTS = {True: 10, False: 20}

Reply = list[list[int]]
Literal = qpipe.Lit | str | int
Thing = TypeVar("Thing")


def pickled(thing: Thing) -> Thing:
    back: Thing = pickle.loads(pickle.dumps(thing))
    return back


def is_refused(action: Callable[..., object], *arguments: object) -> bool:
    try:
        action(*arguments)
    except TypeError:
        return True
    return False


def literals(move: Mapping[str | int, bool]) -> list[int]:
    return [(NAMES.index(key) if isinstance(key, str) else key) * (1 if value else -1) for key, value in move.items()]


class Driver:
    """Python has several spellings of most calls. The same sequence picks the same ones."""

    def __init__(self) -> None:
        self.solver, self.rng = qpipe.Solver(threads=1), random.Random(0)
        self.variables = {v: self.solver.var(v) for v in range(1, len(NAMES))}
        self.gates: dict[int, qpipe.Expr] = {}
        self.functions: qpipe.Strategy | None = None

    def lit(self, lit: int) -> qpipe.Lit:
        return self.variables[lit] if lit > 0 else -self.variables[-lit]

    def expr(self, lit: int) -> qpipe.Expr:
        if abs(lit) in self.variables:
            return self.lit(lit)
        return self.gates[lit] if lit > 0 else self.rng.choice([~self.gates[-lit], self.gates[-lit] == bool(0)])

    def spell(self, lits: Iterable[int]) -> list[Literal]:
        own = map(self.lit, lits)
        return [self.rng.choice([lit, int(lit), lit.key if lit > 0 else lit]) for lit in own]

    def gate(self, op: int, inputs: list[qpipe.Expr]) -> qpipe.Expr:
        choices: list[qpipe.Expr]
        match op, inputs:
            case 0, _:
                choices = [qpipe.all_of(inputs), functools.reduce(operator.and_, inputs, qpipe.all_of([True]))]
            case 1, _:
                choices = [qpipe.any_of(inputs), functools.reduce(operator.or_, inputs, qpipe.any_of([False]))]
            case 2, [a, b]:
                choices = [a ^ b, a != b, ~(a == b), a == ~b, qpipe.iff(~a, b), qpipe.exactly_one([a, b])]
            case _:
                a, b, c = inputs
                choices = [qpipe.ite(a, b, c), qpipe.implies(a, b) & (a | c)]
        return self.rng.choice(choices)

    def solve(self, lits: list[int]) -> Reply:
        given = self.spell(lits)
        verdict = self.solver.solve(given)
        core, model = self.solver.get_core(), self.solver.get_model()
        assert all(any(each is other for other in given) for each in core)
        move = qpipe.Move() if model is None else self.solver.move()
        assert model is None or model == sorted(model, key=abs)
        assert {int(self.lit(lit)) for lit in literals(move)} <= set(model or [])
        for lit in self.variables.values():
            assert (lit in move) == (lit.key in move)
            assert move.get(~lit, "none") == (not move[lit.key] if lit in move else "none")
        assert all(again(move) == move for again in (copy.copy, copy.deepcopy, pickled))
        return [
            [VERDICTS[verdict]],
            literals(move),
            [lit for lit in lits if self.solver.var(self.lit(lit)) in map(self.solver.var, core)],
        ]

    def handle(self, seed: int) -> None:
        """Later calls use the copies, so a copy that differs gives a wrong answer."""
        rng = random.Random(seed)
        again = rng.choice([copy.copy, copy.deepcopy, pickled])
        before, self.variables = self.variables, {v: again(lit) for v, lit in self.variables.items()}
        self.gates = {v: again(gate) for v, gate in self.gates.items()}
        for v, w in itertools.product(before, repeat=2):
            old, new = before[v], self.variables[w]
            assert (old in [new]) == (old in {new}) == (not old != new) == (v == w)  # noqa: SIM202
            assert ~old not in [new]
        exprs = [*before.values(), *self.gates.values()]
        a, b = rng.choice(exprs), rng.choice(exprs)
        assert a in exprs
        assert {a: 1}[a] == 1
        assert len(repr(a)) < 10_000
        assert all(is_refused(op, a, b) for op in (operator.lt, operator.ge, operator.add, operator.sub))
        assert all(is_refused(self.solver.add, each) for each in (a == 1, a != "x", a == b == ~b == a))
        assert is_refused(again, self.solver)
        if self.functions is not None:
            assert is_refused(pickled, self.functions)
            self.functions = copy.deepcopy(copy.copy(self.functions))
        assert len({self.solver, self.solver, str(self.functions)}) == 2

    def call(self, verb: str, numbers: list[int]) -> Reply:
        s = self.solver
        match verb, numbers:
            case "var" | "name", [v, level]:
                key = NAMES[v] if verb == "name" else self.variables[v].key
                self.variables[v] = (s.forall if level % 2 else s.exists)(key, level=level)
            case "gate", [v, op, *inputs]:
                self.gates[v] = self.gate(op, [self.expr(lit) for lit in inputs])
            case "clause", _ if all(abs(lit) in self.variables for lit in numbers) and self.rng.random() < 0.7:
                s.add_clause(self.spell(numbers))
            case "clause", [_, _, _] if max(map(abs, numbers)) in self.variables:
                s.append_formula([self.spell(numbers)])
            case "clause", _:
                s.add(self.gate(1, [self.expr(lit) for lit in numbers]))
            case "push" | "pop", _:
                (s.push if verb == "push" else s.pop)()
            case "handle", [seed]:
                self.handle(seed)
            case "solve", _:
                return self.solve(numbers)
            case "hurry", _:
                with contextlib.suppress(qpipe.Stopped):
                    return [[VERDICTS[s.solve(self.spell(numbers), timeout=0)]]]
            case "count", _:
                return [[count]] if (count := s.count()) else []
            case "moves", [most]:
                return [part for move in itertools.islice(s.moves(), most) for part in ([1], literals(move))]
            case "min" | "max", _:
                weights = dict(zip(self.spell(numbers[::2]), numbers[1::2], strict=True))
                best = (s.minimize if verb == "min" else s.maximize)(weights)
                assert pickled(best) == best
                return [[1], literals(best.move)] if best and best.is_optimal else []
            case "strategy" | "synthesize", _:
                self.functions = s.strategy() if verb == "strategy" else s.synthesize()
                return [[VERDICTS[self.functions.verdict]]]
            case "play", _ if self.functions is not None:
                values = {self.lit(abs(lit)): lit > 0 for lit in numbers}
                return [literals(self.functions(values))] + [[1]] * self.functions.domain(self.spell(numbers))
            case _:
                # The number of threads is fixed when a solver is made.
                assert verb == "threads"
        return []


def main() -> None:
    driver = Driver()
    for line in sys.stdin:
        verb, *words = line.split()
        if verb == "new":
            driver = Driver()
        try:
            reply = [] if verb == "new" else driver.call(verb, [int(word) for word in words])
            print(*(number for part in reply for number in (*part, 0)), flush=True)
        except qpipe.Error:
            print("refused", flush=True)


if __name__ == "__main__":
    main()
