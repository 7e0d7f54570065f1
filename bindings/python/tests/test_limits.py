"""Searches that are stopped, and calls that are refused."""

import contextlib
import itertools
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from pathlib import Path

import pytest

import qpipe

HOLES = 30
SEATS = [[pigeon * HOLES + hole + 1 for hole in range(HOLES)] for pigeon in range(HOLES + 1)]
NO_SHARING = [[-a, -b] for hole in zip(*SEATS, strict=True) for a, b in itertools.combinations(hole, 2)]

Search = Callable[[qpipe.Solver, float | None], object]
SEARCHES: list[Search] = [
    lambda s, timeout: s.solve(timeout=timeout),
    lambda s, timeout: s.count(timeout=timeout),
    lambda s, timeout: list(s.moves(timeout=timeout)),
    lambda s, timeout: s.minimize([1], timeout=timeout),
    lambda s, timeout: s.strategy(timeout=timeout),
    lambda s, timeout: s.synthesize(timeout=timeout),
]


@pytest.fixture(autouse=True)
def heed_ctrl_c() -> None:
    """Python ignores SIGINT if its parent did, as a shell does for a background job."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def endless() -> qpipe.Solver:
    """Has more pigeons than holes, in a frame."""
    solver = qpipe.Solver(NO_SHARING)
    solver.push()
    solver.append_formula(SEATS)
    return solver


@pytest.mark.parametrize("search", SEARCHES)
def test_a_timeout_stops_each_search(endless: qpipe.Solver, search: Search) -> None:
    for timeout in (0, 0.05):
        with pytest.raises(qpipe.Stopped):
            search(endless, timeout)


@pytest.mark.parametrize("search", SEARCHES)
def test_ctrl_c_stops_each_search(endless: qpipe.Solver, search: Search) -> None:
    # The timer could not fire if the search held the GIL.
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        search(endless, None)
    endless.pop()
    assert endless.solve()


def test_another_thread_can_interrupt(endless: qpipe.Solver) -> None:
    stops: list[qpipe.Stopped] = []

    def search() -> None:
        try:
            endless.solve()
        except qpipe.Stopped as stop:
            stops.append(stop)

    thread = threading.Thread(target=search)
    thread.start()
    while thread.is_alive():
        endless.interrupt()
        thread.join(0.01)
    assert len(stops) == 1


def test_an_interrupt_keeps_the_best_so_far() -> None:
    solver = qpipe.Solver(NO_SHARING)
    seated = solver.exists([f"seated{pigeon}" for pigeon in range(len(SEATS))])
    solver.append_formula([~lit, *seats] for lit, seats in zip(seated, SEATS, strict=True))
    best = solver.maximize(seated, improved=lambda best: solver.interrupt() if best.value >= 5 else None)
    assert best is not None
    assert 5 <= best.value <= HOLES
    assert not best.is_optimal


def test_a_change_ends_a_list_of_moves() -> None:
    solver = qpipe.Solver([[1, 2]])
    first, second = solver.moves(), solver.moves()
    with pytest.raises(qpipe.Error, match="another search"):
        next(first)
    next(second)
    solver.add_clause([1])
    with pytest.raises(qpipe.Error, match="a change"):
        next(second)


@pytest.mark.parametrize(
    ("cause", "call"),
    [
        ("quantified twice", lambda s: s.forall("x")),
        ("is no name", lambda s: s.exists("12")),
        ("null character", lambda s: s.exists("a\0b")),
        ("is no variable", lambda s: s.exists(-4)),
        ("not this player's", lambda s: s.exists("y", level=1)),
        ("0 is no literal", lambda s: s.add_clause([1, 0])),
        ("does not fit 32 bits", lambda s: s.add_clause([2**32 + 1])),
        ("does not fit 32 bits", lambda s: s.exists(2**32 + 1)),
        ("does not fit 64 bits", lambda s: s.minimize({"x": 2**64})),
        ("no variable 'y'", lambda s: s.append_formula([[~s.var("x")], ["y"]])),
        ("another solver", lambda s: s.add(False, qpipe.Solver().exists("x"))),
        ("a gate has the number", lambda s: s.add(s.var(2**31 - 3) | s.var("x") ^ s.var("u"))),
        ("no push", lambda s: s.pop()),
        ("u: it is not in the outermost", lambda s: s.solve(["u"])),
        ("both x and -x", lambda s: s.solve(["x", ~s.var("x")])),
        ("u, which is not in the outermost", lambda s: s.minimize(["u"])),
        ("need the prefix", lambda s: s.synthesize()),
        ("no time limit", lambda s: s.solve(timeout=-1)),
        ("there is no move", lambda s: s.move()),
        ("cannot be 0 threads", lambda _: qpipe.Solver(threads=0)),
        ("no such file", lambda _: qpipe.Solver.from_file("missing.qcir")),
    ],
)
def test_a_refused_call_changes_nothing(cause: str, call: Callable[[qpipe.Solver], object]) -> None:
    solver = qpipe.Solver()
    solver.add(solver.exists("x") | solver.forall("u"))
    with pytest.raises(qpipe.Error, match=cause):
        call(solver)
    assert list(solver.moves()) == [{"x": True}]


def test_python_s_own_operators_are_refused() -> None:
    x = qpipe.Solver().exists("x")
    with pytest.raises(TypeError, match="no truth value"):
        _ = x and x


def test_a_cut_file_and_a_closed_solver_give_no_verdict(tmp_path: Path) -> None:
    (tmp_path / "cut").write_text("p cnf 1 2\n1 0\n")
    with pytest.raises(qpipe.Error, match="cut:"):
        qpipe.Solver.from_file(tmp_path / "cut")
    with qpipe.Solver() as solver:
        assert solver.solve()
    with pytest.raises(qpipe.Error, match="closed"):
        solver.solve()


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_fork_is_refused_and_does_not_hang() -> None:
    solver = qpipe.Solver()
    if (child := os.fork()) == 0:
        try:
            solver.solve()
        except qpipe.Error:
            os._exit(0)
        finally:
            os._exit(1)
    assert os.waitpid(child, 0)[1] == 0


def test_a_search_runs_while_python_exits() -> None:
    program = "import atexit, qpipe; atexit.register(lambda: print(qpipe.Solver([[1, 2]]).count()))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True, timeout=60) == "3\n"


def test_ctrl_c_ends_the_wait_for_a_file(tmp_path: Path) -> None:
    os.mkfifo(tmp_path / "pipe")
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        qpipe.Solver.from_file(tmp_path / "pipe")
    (tmp_path / "pipe").write_text("p cnf 0 0\n")


def test_a_large_formula_is_solved_by_calls_that_each_run_out_of_time() -> None:
    length = 40_000
    solver = qpipe.Solver([[1], *([-v, v + 1] for v in range(1, length))], threads=1)
    for _ in range(10_000):
        with contextlib.suppress(qpipe.Stopped):
            assert solver.solve(timeout=0.005)
            break
    assert solver.get_model() == list(range(1, length + 1))
