"""What Python programs do to any object, and what they expect from PySAT and Z3."""

import copy
import pickle
from collections.abc import Callable

import pytest

import qpipe

Pair = Callable[[qpipe.Lit, qpipe.Lit], qpipe.Expr | bool]


@pytest.mark.parametrize(
    ("condition", "table"),
    [
        (lambda a, b: a == b, {"00", "11"}),
        (lambda a, b: a != b, {"01", "10"}),
        (lambda a, b: (a & b) == a, {"00", "01", "11"}),
        (lambda a, b: (a == b) != b, {"00", "01"}),
        (lambda a, b: (a == bool(1)) & (bool(1) != b), {"10"}),
    ],
)
def test_comparisons_are_conditions(condition: Pair, table: set[str]) -> None:
    solver = qpipe.Solver()
    a, b = solver.exists(["a", "b"])
    solver.add(condition(a, b))
    assert {f"{move[a]:d}{move[b]:d}" for move in solver.moves()} == table


@pytest.mark.parametrize(
    "condition",
    [
        lambda a, b: a == b == ~a,
        lambda a, b: a == b and a,
        lambda a, b: a == 1,
        lambda a, b: b | (a != "b"),
        lambda a, b: (a == 0) == b,
        lambda a, b: a < b,
        lambda a, b: a - b,
        lambda a, b: a > 0 > b < 1,
    ],
)
def test_what_would_lose_an_operand_is_refused(condition: Pair) -> None:
    solver = qpipe.Solver()
    with pytest.raises(TypeError):
        solver.add(condition(solver.exists("a"), ~solver.exists("b")))
    assert solver.count() == 4


def test_a_literal_is_a_key_and_a_member() -> None:
    a, b = qpipe.Solver().exists([1, 2])
    assert {a: "a", ~a: "not a", ~b: "not b"}[~~~a] == "not a"
    assert [b, ~a, "a", None, a & b, a].index(~~a) == 5
    assert qpipe.Solver().exists(1) not in {a}
    assert pickle.loads(pickle.dumps(a)) in {a}
    assert repr(~(a & ~b) | (a == b)) == "or(~and(1, ~2), ~xor(1, 2))"


def test_what_lives_in_the_library_is_never_shared_by_a_copy() -> None:
    solver = qpipe.Solver([[1]])
    strategy = solver.strategy()
    for again in (copy.copy, copy.deepcopy, pickle.dumps):
        with pytest.raises(TypeError, match="Solver cannot be copied"):
            again(solver)
    with pytest.raises(TypeError, match="Strategy cannot be pickled"):
        pickle.dumps(strategy)
    strategy = copy.deepcopy(strategy)
    assert strategy() == {1: True}


@pytest.mark.parametrize(
    ("clauses", "prefix", "model"),
    [
        ([[3], [-1], [2]], [], [-1, 2, 3]),
        ([[5], [2]], [], [-1, 2, -3, -4, 5]),
        ([[4], [2, 3]], [4, -2, 3], [-1, 4]),
        ([[2_000_000_000], [2]], [], [-1, 2, 2_000_000_000]),
    ],
)
def test_a_model_goes_by_number(clauses: list[list[int]], prefix: list[int], model: list[int]) -> None:
    solver = qpipe.Solver(clauses, prefix=prefix)
    assert solver.solve()
    assert solver.get_model() == model


def test_a_core_has_the_assumptions_as_they_were_given() -> None:
    solver = qpipe.Solver()
    a = solver.exists("a")
    solver.add(qpipe.implies(a, solver.forall("u")))
    given: qpipe.Lit | str | int
    for given in (a, "a", int(a)):
        assert not solver.solve([given])
        assert solver.get_core()[0] is given
    assert not solver.solve([a])
    assert int(a) in solver.get_core()


def test_a_move_serves_as_assumptions() -> None:
    solver = qpipe.Solver()
    a = solver.exists("a")
    solver.add(~a)
    assert solver.solve()
    move = solver.move()
    assert solver.solve(move)
    move[~a] = False
    assert move == {"a": True}
    assert not solver.solve(move.copy())
