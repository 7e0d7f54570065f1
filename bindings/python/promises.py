"""Prints what programs in C and Python can rely on, one fact a line. .ci/api compares that with the release.

Usage: python3 promises.py CHECKOUT
"""

import dataclasses
import importlib
import inspect
import re
import sys
from collections.abc import Callable, Iterator
from pathlib import Path


def c_facts(source: str) -> Iterator[str]:
    """Gives each constant with its value, each type, and each function without the names of its parameters."""
    source = re.sub(r"/\*.*?\*/", "", source, flags=re.DOTALL)
    for members in re.findall(r"enum \{(.*?)\}", source, flags=re.DOTALL):
        value = -1
        for name, given in re.findall(r"(\w+)(?: = (-?\d+))?", members):
            value = int(given) if given else value + 1
            yield f"C: {name} = {value}"
    for declaration in re.findall(r"^typedef [^;]*", source, flags=re.MULTILINE):
        yield f"C: {declaration}"
    for head, parameters in re.findall(r"^(\w[\w *]*\b(?:qpipe|qipasir)_\w+)(\([^;{]*\))", source, flags=re.MULTILINE):
        unnamed = re.sub(r"(?<=[\w*] |[ (*]\*)\w+(?=[,)])", "", " ".join(parameters.split()))
        yield f"C: {head}{re.sub(r' (?=[,)])', '', unnamed)}"


def call_facts(name: str, function: Callable[..., object]) -> Iterator[str]:
    """A further parameter with a default adds facts, and takes none away."""
    required = []
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            yield f"{name} takes any number of {parameter.kind.description} arguments"
            continue
        if parameter.kind != parameter.KEYWORD_ONLY:
            yield f"{name} takes {parameter.name} at {place}"
        if parameter.kind != parameter.POSITIONAL_ONLY:
            yield f"{name} takes {parameter.name} by name"
        if parameter.default is parameter.empty:
            required.append(parameter.name)
        else:
            yield f"{name} has {parameter.name}={parameter.default!r}"
    yield f"{name} needs ({', '.join(required)})"


def class_facts(name: str, kind: type) -> Iterator[str]:
    for base in kind.__mro__[1:]:
        yield f"{name} is a {base.__name__}"
    for field in dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ():
        yield f"{name}.{field.name} exists"
    for owner in (base for base in kind.__mro__ if base.__module__.startswith("qpipe")):
        for attribute in re.findall(r"self\.([a-z]\w*) =", inspect.getsource(owner)):
            yield f"{name}.{attribute} exists"
        for attribute in vars(owner):
            member = getattr(kind, attribute, None)
            is_function = inspect.isfunction(member) or inspect.ismethod(member)
            if not attribute.startswith("_") or (attribute.endswith("__") and is_function):
                yield f"{name}.{attribute} exists"
                if callable(member) and is_function:
                    yield from call_facts(f"{name}.{attribute}", member)


def facts(top: Path) -> Iterator[str]:
    for name in ("qpipe.h", "qipasir.c"):
        yield from c_facts((top / "bindings/c" / name).read_text())
    sys.path.insert(0, str(top / "bindings/python"))
    package = importlib.import_module("qpipe")
    for name in package.__all__:
        member = getattr(package, name)
        yield f"qpipe.{name} exists"
        yield from (class_facts if inspect.isclass(member) else call_facts)(f"qpipe.{name}", member)


if __name__ == "__main__":
    print(*sorted(set(facts(Path(sys.argv[1])))), sep="\n")
