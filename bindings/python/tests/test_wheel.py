"""The wheel's name."""

import pytest

from build_wheel import pep440, platform_tag


@pytest.mark.parametrize(
    ("given", "version"),
    [
        ("v1.2.3", "1.2.3"),
        ("v1.2.3-rc1", "1.2.3rc1"),
        ("v1.2.3-beta.2", "1.2.3b2"),
        ("v1.2.3-alpha", "1.2.3a0"),
        ("1.2.3rc1.post2.dev3", "1.2.3rc1.post2.dev3"),
        ("v0.0.1-ci", "0.0.1.dev0+ci"),
        ("v1.0.0-bugfix", "1.0.0.dev0+bugfix"),
        ("v0.0.0-20260102030405-0123456789ab", "0.0.0.dev20260102030405+0123456789ab"),
        ("v1.2.4-0.20260102030405-000000000012+dirty", "1.2.4.dev20260102030405+12.dirty"),
        ("v1.2.3-rc.1.0.20260102030405-abcdef123456", "1.2.3rc1.post0.dev20260102030405+abcdef123456"),
        ("v1.2.3-rc.0.20260102030405-abcdef123456", "1.2.3rc0.post0.dev20260102030405+abcdef123456"),
    ],
)
def test_a_go_version_is_respelled(given: str, version: str) -> None:
    assert pep440(given) == version == pep440(version)


def test_what_is_no_version_is_refused() -> None:
    with pytest.raises(ValueError, match="QPIPE_VERSION"):
        pep440("main")


@pytest.mark.parametrize(
    ("symbols", "platform", "tag"),
    [
        (b"\0GLIBC_2.2.5\0GLIBC_2.34\0GLIBC_2.4\0", "linux-x86_64", "manylinux_2_34_x86_64"),
        (b"\0GLIBC_2.3.2\0", "linux-aarch64", "manylinux_2_17_aarch64"),
        (b"\0libc.so\0", "linux-x86_64", "linux_x86_64"),
        (b"", "macosx-12.0-arm64", "macosx_12_0_arm64"),
    ],
)
def test_the_tag_states_the_glibc(symbols: bytes, platform: str, tag: str) -> None:
    assert platform_tag(symbols, platform) == tag
