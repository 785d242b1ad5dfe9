"""Installing tools in the cache: whole or not at all, once, and only what was pinned."""

import base64
import hashlib
import os
import tarfile
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from qedtools import cache
from qedtools.check.tools import require_program
from qedtools.command import CommandError
from qedtools.offline import glue, installer

pytestmark = pytest.mark.usefixtures("empty_cache")


@pytest.fixture
def served_checksum(fake_program, tmp_path):
    """Make `npm pack` deliver a small archive, and give its checksum."""
    archive = tmp_path / "served.tgz"
    with tarfile.open(archive, "w:gz") as tar:
        tar.addfile(tarfile.TarInfo("package/file"))
    fake_program("npm", f"import shutil; shutil.copy({str(archive)!r}, 'a.tgz'); print('a.tgz')")
    return base64.b64encode(hashlib.sha512(archive.read_bytes()).digest()).decode()


def test_a_package_with_the_pinned_checksum_opens(served_checksum):
    with installer.download(installer.Package("a@1", served_checksum)) as tar:
        assert tar.getnames() == ["package/file"]


def test_another_checksum_installs_nothing(served_checksum, empty_cache):
    with pytest.raises(CommandError, match="not the pinned"):
        installer.install()
    assert not [*(empty_cache / "tools").iterdir(), *(empty_cache / "scratch").iterdir()]


def test_the_error_of_npm_is_passed_on(fake_program):
    fake_program("npm", "sys.exit('registry out of reach')")
    with pytest.raises(CommandError, match="registry out of reach"):
        installer.install()


def test_a_missing_npm_is_explained(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(CommandError, match="needs npm"):
        installer.install()


def test_an_unsupported_machine_is_explained(monkeypatch):
    monkeypatch.setattr("platform.system", lambda: "Darwin")
    with pytest.raises(CommandError, match=r"not Darwin .*elan"):
        installer.install()


def test_a_patch_that_does_not_apply_is_an_error():
    with pytest.raises(CommandError, match="nothing matches"):
        glue.patched("var Module={};")


def test_an_interrupted_install_is_done_again():
    def interrupted(folder):
        (folder / "half").touch()
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        cache.install("tool", "a tool", interrupted)
    folder = cache.install("tool", "a tool", lambda folder: (folder / "whole").touch())
    assert [path.name for path in folder.iterdir()] == ["whole"]


def test_simultaneous_installs_fill_once(monkeypatch):
    # Each announces the install after finding the tool absent; hold them there until all have.
    all_found_it_absent = threading.Barrier(3, timeout=60)
    monkeypatch.setattr(cache, "progress", lambda _: all_found_it_absent.wait())
    fills = []
    with ThreadPoolExecutor(3) as pool:
        folders = set(pool.map(lambda _: cache.install("tool", "a tool", fills.append), range(3)))
    assert len(fills) == len(folders) == 1


def test_root_installs_a_missing_program_with_apt(fake_program, monkeypatch):
    apt = fake_program(
        "apt-get",
        "if sys.argv[-1] == 'package': os.link(sys.argv[0], sys.argv[0][:-7] + 'rare-program')",
    )
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    with pytest.raises(CommandError, match="sudo apt-get install package"):
        require_program("rare-program", "package")
    monkeypatch.setattr(os, "geteuid", lambda: 0)
    require_program("rare-program", "package")
    assert apt.with_name("rare-program").exists()
