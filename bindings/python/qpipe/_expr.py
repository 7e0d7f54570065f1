"""Boolean expressions, and their way into the library."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from ._library import AND, ITE, OR, XOR


class Expr:
    """A Boolean expression, made with &, |, ^, ~, == and !=. It never changes, and a solver encodes it once."""

    __slots__ = ()

    def __and__(self, other: Expr | bool) -> Expr:
        return all_of((self, other))

    def __or__(self, other: Expr | bool) -> Expr:
        return any_of((self, other))

    def __xor__(self, other: Expr | bool) -> Expr:
        return Gate(XOR, (self, other))

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__

    def __invert__(self) -> Expr:
        return Not(self)

    def __eq__(self, other: object) -> Expr:  # type: ignore[override]
        return Comparison(self, other, is_equality=True)

    def __ne__(self, other: object) -> Expr:  # type: ignore[override]
        return Comparison(self, other, is_equality=False)

    __hash__ = object.__hash__

    def _is_same(self, other: object) -> bool:
        return self is other

    def __bool__(self) -> bool:
        raise TypeError("an expression has no truth value: write &, | and ~ for and, or and not")

    def __copy__(self) -> Expr:
        return self

    def __deepcopy__(self, _: object) -> Expr:
        return self

    def __repr__(self) -> str:
        return self._spell(3)

    def _spell(self, depth: int) -> str:
        """Shows the top alone, since the whole can be exponentially long."""
        return object.__repr__(self)


class Lit(Expr):
    """A variable of one solver, or its negation. It also stands for int(lit), its literal in clause lists."""

    __slots__ = ("_number", "_owner", "key")

    def __init__(self, owner: object, number: int, key: str | int) -> None:
        self._owner, self._number = owner, number
        self.key = key
        """The variable's name, or its number if it has none."""

    def __invert__(self) -> Lit:
        return Lit(self._owner, -self._number, self.key)

    __neg__ = __invert__

    def __abs__(self) -> Lit:
        return Lit(self._owner, abs(self._number), self.key)

    def __int__(self) -> int:
        return self._number

    # Only the sign can be asked for, as with a number from a clause list: variables have no order.
    def __gt__(self, zero: int) -> bool:
        return self._number > 0 if type(zero) is int and zero == 0 else NotImplemented

    def __lt__(self, zero: int) -> bool:
        return self._number < 0 if type(zero) is int and zero == 0 else NotImplemented

    def _is_same(self, other: object) -> bool:
        if isinstance(other, Lit):
            return self._number == other._number and self._owner == other._owner
        return type(other) is int and self._number == other

    def __hash__(self) -> int:
        return hash(self._number)

    def __reduce__(self) -> tuple[type[Lit], tuple[object, int, str | int]]:
        return Lit, (self._owner, self._number, self.key)

    def _spell(self, depth: int) -> str:
        return f"~{self.key}" if self._number < 0 else str(self.key)


class Not(Expr):
    __slots__ = ("gate",)

    def __init__(self, gate: Expr) -> None:
        self.gate = gate

    def __invert__(self) -> Expr:
        return self.gate

    def _spell(self, depth: int) -> str:
        return "~" + self.gate._spell(depth)


class Gate(Expr):
    __slots__ = ("inputs", "op")

    def __init__(self, op: int, inputs: Iterable[Expr | bool]) -> None:
        self.op, self.inputs = op, tuple(map(as_expr, inputs))

    def _spell(self, depth: int) -> str:
        shown = [each._spell(depth - 1) for each in self.inputs[: 6 if depth else 0]]
        rest = ["..."] if len(shown) < len(self.inputs) else []
        return f"{('and', 'or', 'xor', 'ite')[self.op]}({', '.join(shown + rest)})"


class Comparison(Expr):
    """The result of == or !=. As a condition it is iff or xor. Its truth value tells if the sides are the same.

    Lists and dictionaries need that value. So do "and", "or" and a chain such as a == b == c, which then drop
    an operand. That is why a comparison is no condition once its truth value has been taken.
    """

    __slots__ = ("_condition", "_is_equality", "_is_tested", "_left", "_right")

    def __init__(self, left: Expr, right: object, *, is_equality: bool) -> None:
        self._left, self._right, self._is_equality = left, right, is_equality
        self._is_tested = False
        self._condition: Expr | None = None
        if isinstance(right, Expr | bool) and not any(_is_refused(side) for side in (left, right)):
            self._condition = iff(left, right) if is_equality else left ^ right

    def __bool__(self) -> bool:
        self._is_tested = True
        return self._left._is_same(self._right) == self._is_equality

    def condition(self) -> Expr:
        if self._is_tested:
            raise TypeError(f"{self} has served as a truth value: write (a == b) & (b == c), with no 'and' or chain")
        if self._condition is None:
            raise TypeError(f"{self} is no condition: compare an expression with another, True or False")
        return self._condition

    def __invert__(self) -> Expr:
        return ~self.condition()

    def _spell(self, depth: int) -> str:
        if depth == 0:
            return "(...)"
        right = self._right._spell(depth - 1) if isinstance(self._right, Expr) else repr(self._right)
        return f"({self._left._spell(depth - 1)} {'==' if self._is_equality else '!='} {right})"


def _is_refused(side: Expr | bool) -> bool:
    return isinstance(side, Comparison) and (side._is_tested or side._condition is None)


def as_expr(value: Expr | bool) -> Expr:
    if isinstance(value, Expr):
        return value.condition() if isinstance(value, Comparison) else value
    if isinstance(value, bool):
        return Gate(AND if value else OR, ())
    raise TypeError(f"{value!r} is no expression: Solver.var makes one of a name or a number")


def all_of(inputs: Iterable[Expr | bool]) -> Expr:
    """Holds if all inputs do, and so if there is none."""
    return Gate(AND, inputs)


def any_of(inputs: Iterable[Expr | bool]) -> Expr:
    """Holds if some input does."""
    return Gate(OR, inputs)


def iff(a: Expr | bool, b: Expr | bool) -> Expr:
    """Holds if a and b are equal."""
    return ~Gate(XOR, (a, b))


def implies(a: Expr | bool, b: Expr | bool) -> Expr:
    """Holds unless a does and b does not."""
    return ~as_expr(a) | b


def ite(condition: Expr | bool, then: Expr | bool, otherwise: Expr | bool) -> Expr:
    """Equals then if the condition holds, and else otherwise."""
    return Gate(ITE, (condition, then, otherwise))


def at_most_one(inputs: Iterable[Expr | bool]) -> Expr:
    """Holds unless two inputs do. Its size is linear in theirs."""
    earlier, clashes = as_expr(False), []
    for one in inputs:
        clashes.append(earlier & one)
        earlier |= one
    return ~any_of(clashes)


def exactly_one(inputs: Iterable[Expr | bool]) -> Expr:
    """Holds if one input does and no other."""
    listed = list(inputs)
    return any_of(listed) & at_most_one(listed)


def _spread(roots: list[Expr], op: int) -> list[Expr]:
    """Takes the conjunctions or the disjunctions among roots apart, however they nest."""
    parts, stack = [], [(root, False) for root in reversed(roots)]
    seen: set[tuple[int, bool]] = set()
    while stack:
        e, negated = stack.pop()
        if (id(e), negated) in seen:
            continue
        seen.add((id(e), negated))
        if isinstance(e, Not):
            stack.append((e.gate, not negated))
        elif isinstance(e, Gate) and e.op == (AND + OR - op if negated else op):
            stack.extend((each, negated) for each in reversed(e.inputs))
        else:
            parts.append(~e if negated else e)
    return parts


class Encoder:
    """Knows the variables of the gates that a solver has. Nothing here recurses, as expressions can be very deep."""

    def __init__(self) -> None:
        self._gates: dict[Expr, int] = {}
        self._frames: list[int] = []

    def push(self) -> None:
        self._frames.append(len(self._gates))

    def pop(self) -> None:
        for _ in range(len(self._gates) - self._frames.pop()):
            self._gates.popitem()

    def clauses(
        self, conditions: list[Expr], number: Callable[[Lit], int], define: Callable[[int, list[int]], int]
    ) -> list[int]:
        """Returns clauses that say the conditions, each with its 0. It calls define for each gate that is new."""

        def known(e: Expr) -> int:
            if isinstance(e, Lit):
                return number(e)
            return -self._gates.get(e.gate, 0) if isinstance(e, Not) else self._gates.get(e, 0)

        def encode(root: Expr) -> int:
            stack = [root]
            while stack:
                e = stack.pop()
                e = e.gate if isinstance(e, Not) else e
                if isinstance(e, Gate) and e not in self._gates:
                    inputs = [known(each) for each in e.inputs]
                    if 0 in inputs:
                        stack += [e, *(each for each, lit in zip(e.inputs, inputs, strict=True) if lit == 0)]
                    else:
                        self._gates[e] = define(e.op, inputs)
            return known(root)

        return [lit for part in _spread(conditions, AND) for lit in (*map(encode, _spread([part], OR)), 0)]
