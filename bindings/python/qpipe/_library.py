"""libqpipe, through ctypes, which releases the GIL in each call."""

import ctypes
import functools
import os
import sys
from array import array
from collections.abc import Callable, Iterable
from ctypes import c_char_p, c_double, c_int, c_void_p
from pathlib import Path

ERROR, UNKNOWN, TRUE, FALSE = -1, 0, 10, 20
EXISTS, FORALL = -2, -1
AND, OR, XOR, ITE = range(4)


class Error(Exception):
    """A call was refused, and has changed nothing."""


class Stopped(TimeoutError):
    """A search has ended without an answer: by its timeout, by Solver.interrupt, or for lack of memory."""


# Arrays go in as bytes, which is the cheapest way.
_ARRAY = (c_char_p, c_int)
_ROOM = (c_void_p, c_int)
# The arguments after the solver or the strategy, of each function that returns an int.
_ARGUMENTS = {
    "new_variable": (c_int, c_int),
    "new_name": (c_char_p, c_int),
    "add_all": _ARRAY,
    "gate": (c_int, *_ARRAY),
    "push": (),
    "pop": (),
    "set_timeout": (c_double,),
    "set_threads": (c_int,),
    "interrupt": (),
    "solve_under": _ARRAY,
    "move": _ROOM,
    "model": _ROOM,
    "failed": (c_int,),
    "enumerate": (),
    "minimize": (c_char_p, *_ARRAY),
    "maximize": (c_char_p, *_ARRAY),
    "next_move": (),
    "count": (c_void_p,),
    "solve_strategy": (c_void_p,),
    "synthesize": (c_void_p,),
    "play": (*_ARRAY, *_ROOM),
    "in_domain": _ARRAY,
    "write_strategy": (c_char_p,),
}

_is_forked = False


def _note_fork() -> None:
    global _is_forked
    _is_forked = True


@functools.cache
def _load() -> ctypes.CDLL:
    name = {"darwin": "libqpipe.dylib", "win32": "qpipe.dll"}.get(sys.platform, "libqpipe.so")
    c = ctypes.CDLL(str(Path(__file__).with_name(name)))
    for stem, arguments in _ARGUMENTS.items():
        getattr(c, "qpipe_" + stem).argtypes = (c_void_p, *arguments)
    c.qpipe_release.argtypes = c.qpipe_release_strategy.argtypes = c.qpipe_names.argtypes = (c_void_p,)
    c.qpipe_init.restype = c.qpipe_read_with.restype = c_void_p
    c.qpipe_error.restype = c.qpipe_names.restype = c_char_p
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=_note_fork)
    return c


def library() -> ctypes.CDLL:
    """Loads it at the first call, so that a process can still fork after the import."""
    if _is_forked:
        # The library's threads have stayed behind, so a call would hang.
        raise Error('qpipe cannot run after a fork of a process that has used it: use the start method "spawn"')
    return _load()


def release(function: str, pointer: int) -> None:
    if not _is_forked:
        getattr(_load(), function)(pointer)


def failure() -> Error:
    """Returns the latest error of this thread."""
    return Error(decode(library().qpipe_error()))


def checked(result: int) -> int:
    if result == ERROR:
        raise failure()
    return result


def encode(text: str) -> bytes:
    if "\0" in text:
        raise Error(f"{text!r} has a null character")
    return text.encode(errors="surrogateescape")


def decode(text: bytes) -> str:
    return text.decode(errors="surrogateescape")


def encode_path(path: str | os.PathLike[str]) -> bytes:
    return encode(decode(os.fsencode(path)))


def pack(numbers: Iterable[int], code: str = "i") -> tuple[bytes, int]:
    try:
        packed = array(code, numbers)
    except OverflowError:
        raise Error(f"a number does not fit {8 * array(code).itemsize} bits") from None
    return packed.tobytes(), len(packed)


def unpack(fill: Callable[[int, int], int]) -> list[int] | None:
    """Calls a function that stores literals, with more room if it needs that. None stands for an error."""
    room = 256
    while True:
        lits = array("i", bytes(4 * room))
        length = fill(lits.buffer_info()[0], room)
        if length <= room:
            return None if length == ERROR else lits[:length].tolist()
        room = length
