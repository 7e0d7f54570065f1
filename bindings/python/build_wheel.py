"""Builds the wheel, with libqpipe in it. It needs Go and a C compiler, but no other Python package.

pip calls it as a build backend. By hand: python3 build_wheel.py [--sdist] DIRECTORY
"""

import base64
import hashlib
import io
import os
import re
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from collections.abc import Callable
from pathlib import Path

HERE = Path(__file__).resolve().parent
TOP = HERE.parent.parent
LIBRARY = {"darwin": "libqpipe.dylib", "win32": "qpipe.dll"}.get(sys.platform, "libqpipe.so")
PROFILE = "cmd/qpipe/default.pgo"

METADATA = """Metadata-Version: 2.2
Name: qpipe
Version: {}
Summary: Decide quantified Boolean formulas, and get the winning moves and strategies
License: MIT
Requires-Python: >=3.10
Classifier: Typing :: Typed
"""

_VERSION = re.compile(
    r"""v?(?P<release>\d+(\.\d+)*)
    ([-.]?(?P<stage>alpha|beta|rc|a|b)\.?(?P<number>\d*)(?![a-z\d]))?
    (?P<python>(\.post\d+)?(\.dev\d+)?)
    ([-.](0\.)?(?P<time>\d{14})-(?P<commit>[0-9a-f]{12})|-(?P<label>[-.a-z\d]+))?
    (\+(?P<build>[-.a-z\d]+))?""",
    re.VERBOSE,
)


def pep440(version: str) -> str:
    """Respells a Go version, so that it sorts among Python's as it does among Go's."""
    match = _VERSION.fullmatch(version.lower())
    if match is None or (match["python"] and (match["time"] or match["label"])):
        raise ValueError(f"{version!r} is no version: QPIPE_VERSION takes one such as v1.2.3 or v1.2.3-rc1")
    public = ".".join(str(int(part)) for part in match["release"].split("."))
    if stage := match["stage"]:
        public += f"{stage if stage == 'rc' else stage[0]}{int(match['number'] or 0)}"
    if match["time"] or match["label"]:
        # Such a build comes before its release, but after its release candidate.
        public += f"{'.post0' if stage else ''}.dev{int(match['time'] or 0)}"
    words = re.findall(r"[a-z\d]+", " ".join(match[name] or "" for name in ("commit", "label", "build")))
    local = ".".join(str(int(word)) if word.isdigit() else word for word in words)
    return public + match["python"] + (local and "+" + local)


def find_version() -> str:
    """A source archive keeps the version that it was made with."""
    if (TOP / "PKG-INFO").exists():
        return (TOP / "PKG-INFO").read_text().split("\nVersion: ")[1].split()[0]
    return pep440(os.environ.get("QPIPE_VERSION") or "0.1.0.dev0")


def platform_tag(library: bytes, platform: str) -> str:
    """States the newest glibc whose symbols the library asks for (PEP 600). It links no other library."""
    tag = platform.replace("-", "_").replace(".", "_")
    minors = [int(minor) for minor in re.findall(rb"\0GLIBC_2\.(\d+)", library)]
    if not minors or not tag.startswith("linux_"):
        return tag
    # pip knows of no glibc before 2.17 on most machines, and packed relocations came with 2.36.
    least = 36 if b"\0GLIBC_ABI_DT_RELR\0" in library else 17
    return f"manylinux_2_{max(least, *minors)}_{tag.removeprefix('linux_')}"


def go(*arguments: str) -> str:
    environment = os.environ | {"CGO_ENABLED": "1"}
    return subprocess.check_output(["go", *arguments], cwd=TOP, env=environment, text=True)


def compile_library(version: str) -> bytes:
    """Uses the command's profile, unless GOFLAGS has a say."""
    profile = [] if "-pgo" in os.environ.get("GOFLAGS", "") else [f"-pgo={PROFILE}"]
    with tempfile.TemporaryDirectory() as scratch:
        target = Path(scratch, LIBRARY)
        flags = ["-buildmode=c-shared", "-trimpath", *profile, f"-ldflags=-s -w -X main.version={version}"]
        go("build", *flags, "-o", str(target), "./bindings/c")
        return target.read_bytes()


def record_line(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    """Writes the wheel, and returns its name (PEP 517)."""
    version = find_version()
    info, library = f"qpipe-{version}.dist-info", compile_library(version)
    # The package loads the library through ctypes, so one wheel serves every Python of a platform.
    tag = "py3-none-" + platform_tag(library, sysconfig.get_platform())
    files = {f"qpipe/{path.name}": path.read_bytes() for path in sorted(HERE.glob("qpipe/*.py"))}
    files |= {
        "qpipe/py.typed": b"",
        "qpipe/qpipe.h": (TOP / "bindings/c/qpipe.h").read_bytes(),
        f"qpipe/{LIBRARY}": library,
        f"{info}/LICENSE": (TOP / "LICENSE").read_bytes(),
        f"{info}/METADATA": METADATA.format(version).encode(),
        f"{info}/WHEEL": f"Wheel-Version: 1.0\nGenerator: qpipe\nRoot-Is-Purelib: false\nTag: {tag}\n".encode(),
    }
    record = "".join(record_line(name, content) for name, content in files.items())
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()

    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return publish(Path(wheel_directory, f"qpipe-{version}-{tag}.whl"), packed)


def source_files() -> list[Path]:
    """Lists what the wheel is built from, on any platform."""
    template = "{{if and .Module .Module.Main}}{{.Dir}}{{end}}"
    folders = [Path(line) for line in go("list", "-deps", "-f", template, "./bindings/c").splitlines() if line]
    sources = [path for folder in folders for path in folder.glob("*") if path.suffix in (".go", ".c", ".h", ".s")]
    sources += [TOP / name for name in ("go.mod", "go.sum", "LICENSE", PROFILE)]
    sources += [HERE / "build_wheel.py", *HERE.glob("qpipe/*.py")]
    return sorted(path for path in sources if not path.name.endswith("_test.go"))


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    """Writes the source archive, and returns its name (PEP 517). It has the layout of the repository."""
    version = find_version()
    files = {path.relative_to(TOP).as_posix(): path.read_bytes() for path in source_files()}
    files["PKG-INFO"] = METADATA.format(version).encode()
    files["pyproject.toml"] = (
        b'[build-system]\nrequires = []\nbuild-backend = "build_wheel"\nbackend-path = ["bindings/python"]\n'
    )
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:gz") as archive:
        for name, content in files.items():
            entry = tarfile.TarInfo(f"qpipe-{version}/{name}")
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return publish(Path(sdist_directory, f"qpipe-{version}.tar.gz"), packed)


def publish(target: Path, content: io.BytesIO) -> str:
    """Gives the file its name only once it is whole."""
    target.parent.mkdir(parents=True, exist_ok=True)
    part = target.with_suffix(".part")
    part.write_bytes(content.getvalue())
    part.replace(target)
    return target.name


if __name__ == "__main__":
    build: Callable[[str], str]
    match sys.argv[1:]:
        case ["--sdist", directory]:
            build = build_sdist
        case [directory] if not directory.startswith("-"):
            build = build_wheel
        case _:
            sys.exit(__doc__)
    try:
        print(Path(directory, build(directory)))
    except (OSError, ValueError, subprocess.CalledProcessError) as error:
        sys.exit(f"build_wheel.py: {error}")
