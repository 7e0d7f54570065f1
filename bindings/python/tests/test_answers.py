"""Each answer is compared with brute force."""

import itertools
import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import pytest

import qpipe

Values = dict[str | int, bool]
Condition = Callable[[Values], bool]


def assignments(names: list[str]) -> Iterator[Values]:
    return (dict(zip(names, values, strict=True)) for values in itertools.product([False, True], repeat=len(names)))


def random_condition(rng: random.Random, lits: list[qpipe.Lit], depth: int) -> tuple[qpipe.Expr, Condition]:
    if depth == 0:
        lit = rng.choice(lits)
        return lit, lambda values: values[lit.key]
    (a, f), (b, g), (c, h) = (random_condition(rng, lits, rng.randrange(depth)) for _ in range(3))
    choices: list[tuple[qpipe.Expr, Condition]] = [
        (a & b, lambda v: f(v) and g(v)),
        (~(a & b), lambda v: not (f(v) and g(v))),
        (a | b | c, lambda v: f(v) or g(v) or h(v)),
        (~(a | False), lambda v: not f(v)),
        (True ^ a ^ b, lambda v: f(v) == g(v)),
        (qpipe.iff(a, ~b), lambda v: f(v) != g(v)),
        (qpipe.implies(a, b), lambda v: not f(v) or g(v)),
        (qpipe.ite(a, b, c), lambda v: g(v) if f(v) else h(v)),
        (qpipe.at_most_one([a, b, c]), lambda v: f(v) + g(v) + h(v) <= 1),
        (qpipe.exactly_one([a, b, c]), lambda v: f(v) + g(v) + h(v) == 1),
    ]
    return rng.choice(choices)


class Game:
    """A solver, and the same formula as Python functions."""

    def __init__(self, seed: int, players: str) -> None:
        self.rng, self.solver, self.players = random.Random(seed), qpipe.Solver(), players
        self.blocks = [[f"v{i}_{j}" for j in range(3 if i == 0 else 2)] for i in range(len(players))]
        self.lits: list[qpipe.Lit] = []
        for player, names in zip(players, self.blocks, strict=True):
            self.lits += self.solver.exists(names) if player == "e" else self.solver.forall(names)
        self.conditions: list[Condition] = []
        self.add()

    def add(self) -> None:
        expr, condition = random_condition(self.rng, self.lits, 4)
        self.solver.add(expr)
        self.conditions.append(condition)

    def is_true(self, values: Values, block: int = 0) -> bool:
        if block == len(self.blocks):
            return all(condition(values) for condition in self.conditions)
        moves = assignments([name for name in self.blocks[block] if name not in values])
        return (any if self.players[block] == "e" else all)(self.is_true(values | move, block + 1) for move in moves)

    def winning_moves(self) -> list[Values]:
        return [move for move in assignments(self.blocks[0]) if self.is_true(move) == (self.players[0] == "e")]


@pytest.fixture(params=range(60))
def game(request: pytest.FixtureRequest) -> Game:
    return Game(request.param, ["eae", "ae", "e", "aea"][request.param % 4])


def test_frames_and_assumptions(game: Game) -> None:
    for _ in range(4):
        with game.solver.frame():
            game.add()
            assumptions = [lit if game.rng.random() < 0.5 else ~lit for lit in game.lits[:2]]
            verdict = game.solver.solve(assumptions)
            assert verdict == game.is_true({lit.key: int(lit) > 0 for lit in assumptions})
            assert verdict == game.is_true({lit.key: lit > 0 for lit in map(game.solver.var, game.solver.get_core())})
            if verdict == (game.players[0] == "e"):
                assert game.solver.move() in game.winning_moves()
                assert all(game.solver.move()[lit] for lit in assumptions)
            else:
                assert game.solver.get_model() is None
        game.conditions.pop()


def test_moves_and_their_count(game: Game) -> None:
    assert sorted(game.solver.moves(), key=str) == sorted(game.winning_moves(), key=str)
    assert game.solver.count() == len(game.winning_moves())


def test_best_move(game: Game) -> None:
    weights = {name: game.rng.randint(-4, 9) for name in game.blocks[0]}
    values = [sum(weights[name] for name in weights if move[name]) for move in game.winning_moves()]
    numbers = [int("".join(str(int(bit)) for bit in move.values()), 2) for move in game.winning_moves()]
    steps: list[qpipe.Best] = []
    lowest = game.solver.minimize(weights, improved=steps.append)
    highest = game.solver.maximize(game.lits[:3], binary=True)
    if lowest is None or highest is None:
        assert (lowest, highest, values) == (None, None, [])
        return
    assert (lowest.value, highest.value, lowest.is_optimal) == (min(values), max(numbers), True)
    assert lowest.move in game.winning_moves()
    assert [step.value for step in steps] == sorted({step.value for step in steps} | {lowest.value}, reverse=True)


def test_the_strategy_wins_each_play(game: Game) -> None:
    strategy = game.solver.strategy()
    game.solver.close()
    assert strategy.verdict == game.is_true({})
    loser = "a" if strategy.verdict else "e"
    names = [name for player, block in zip(game.players, game.blocks, strict=True) if player == loser for name in block]
    for play in assignments(names):
        assert game.is_true(play | strategy(play)) == strategy.verdict


@pytest.mark.parametrize("seed", range(30))
def test_functions_and_their_domain(seed: int) -> None:
    game = Game(seed, "ae")
    functions = game.solver.synthesize()
    for inputs in assignments(game.blocks[0]):
        assert functions.domain(inputs) == game.is_true(inputs) == game.is_true(inputs | functions(inputs))


@dataclass
class PCNF:
    """Has what the solver reads of pyqbf's class."""

    prefix: list[int]
    clauses: list[list[int]]


def test_clause_lists() -> None:
    clauses = [[1, 2], [2, 3], [-2, -3]]
    late = qpipe.Solver(clauses)
    late.forall(2)
    late.exists([3])
    for solver in (qpipe.Solver(PCNF([1, -2, 3], clauses)), qpipe.Solver(clauses, prefix=[-2, 3]), late):
        assert solver.solve()
        assert solver.get_model() == [1]
        assert not solver.solve(assumptions=[-1])
        assert solver.get_core() == [-1]
        assert solver.strategy()([2]) == {1: True, 3: False}


def test_a_file_keeps_its_names(tmp_path: Path) -> None:
    (tmp_path / "f.qcir").write_text("#QCIR-G14\nexists(x[0], 7)\nforall(u)\noutput(g)\ng = ite(u, x[0], -7)\n")
    solver = qpipe.Solver.from_file(tmp_path / "f.qcir")
    assert list(solver.moves()) == [{"x[0]": True, 7: False}]
    assert not solver.solve([~solver.var("x[0]")])
    solver.strategy().write(tmp_path / "f.aag")
    assert (tmp_path / "f.aag").read_text().endswith("i0 u\no0 x[0]\no1 7\no2 result\n")


def test_large_numbers_and_deep_expressions() -> None:
    solver = qpipe.Solver()
    bits = solver.exists([f"bit{i}" for i in range(300)])
    solver.add(~bits[0] | ~bits[1])
    assert solver.count() == 3 * 2**298
    best = solver.maximize(bits, binary=True)
    assert best is not None
    assert best.value == 2**300 - 1 - 2**298
    chain: qpipe.Expr = bits[2]
    for _ in range(10_001):
        chain = ~chain & bits[3]
    solver.add(chain)
    assert solver.solve()
    assert not solver.move()[bits[2]]
