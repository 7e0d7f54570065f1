"""The options of from_file, and what a file says beside its formula."""

from pathlib import Path

import pytest

import qpipe

# The outputs are x xor key[0], and key[1].
GATES = "8 2 4\n10 3 5\n12 9 11\n"
SYMBOLS = "i0 x\ni1 key[0]\ni2 key[1]\n"


@pytest.fixture
def netlist(tmp_path: Path) -> Path:
    (tmp_path / "f.aag").write_text(f"aag 6 3 0 2 3\n2\n4\n6\n12\n6\n{GATES}{SYMBOLS}o0 differ\no1 high\n")
    return tmp_path / "f.aag"


def test_the_keywords_are_the_prefix_in_their_order(netlist: Path) -> None:
    assert not qpipe.Solver.from_file(netlist, exists="key", forall="*", goal="differ").solve()
    assert qpipe.Solver.from_file(netlist, forall="*", exists="key", goal="differ").solve()
    prefix = [("exists", "key[1]"), ("forall", "x"), ("exists", "*")]
    assert list(qpipe.Solver.from_file(netlist, prefix=prefix, goal="-high").moves()) == [{"key[1]": False}]


def test_dependencies(netlist: Path) -> None:
    for inputs, verdict in ((["x"], True), ([], False)):
        assert qpipe.Solver.from_file(netlist, forall="x", depend={"key": inputs}, goal="differ").solve() == verdict


def test_a_map_and_constraints_as_the_goal(tmp_path: Path) -> None:
    (tmp_path / "f.aag").write_text("aag 1 1 0 0 0 0 1\n2\n3\n")
    (tmp_path / "f.map").write_text("input 0 0 hole\n")
    with pytest.raises(qpipe.Error, match="assert-constraints"):
        qpipe.Solver.from_file(tmp_path / "f.aag", exists="*")
    solver = qpipe.Solver.from_file(tmp_path / "f.aag", exists="hole", map=tmp_path / "f.map", assert_constraints=True)
    assert list(solver.moves()) == [{"hole": False}]


def test_an_error_names_the_missing_option(netlist: Path) -> None:
    with pytest.raises(qpipe.Error, match="exists and forall"):
        qpipe.Solver.from_file(netlist, goal="high")
    with pytest.raises(qpipe.Error, match="option goal"):
        qpipe.Solver.from_file(netlist, exists="*")
    with pytest.raises(TypeError, match="'foral'"):
        qpipe.Solver.from_file(netlist, foral="x")


def test_counts_are_over_the_shown_variables(tmp_path: Path) -> None:
    (tmp_path / "f.cnf").write_text("p cnf 3 1\nc p show 1 0\n1 2 3 0\n")
    solver = qpipe.Solver.from_file(tmp_path / "f.cnf")
    assert solver.count() == 2
    solver.add_clause([-1])
    assert list(solver.moves()) == [{1: False}]
    assert qpipe.Solver.from_file(tmp_path / "f.cnf", show="2,3").count() == 4


def test_free_variables_are_the_inputs_of_a_relation(tmp_path: Path) -> None:
    gates = "g = and(a, y, h)\nh = xor(a, b)\n"
    (tmp_path / "f.qcir").write_text(f"#QCIR-G14\nfree(a, b)\nexists(y)\noutput(g)\n{gates}")
    functions = qpipe.Solver.from_file(tmp_path / "f.qcir").synthesize()
    assert [functions.domain(true) for true in ([], ["a"], ["b"], ["a", "b"])] == [False, True, False, False]
    assert functions(["a"]) == {"y": True}
