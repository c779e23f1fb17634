"""What only real processes and the real disk show: exits, forks, descriptors, pipes, owners."""

import gzip
import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import sdpa
from nagio.fortran import EndOfFileError, close_unit, open_unit, read, write
from nagio.units.files import replacement
from tests.data import REPOSITORY
from tests.nagio.units.model import PROBLEM

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="needs Linux"),
    pytest.mark.usefixtures("in_scratch_folder"),
]


def script(code, **streams):
    command = [sys.executable, "-c", f"import os, sys\nfrom nagio.fortran import *\n{code}"]
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
    environment = {**os.environ, "PYTHONPATH": str(REPOSITORY)}
    return subprocess.run(command, env=environment, check=True, timeout=120, **streams)


def test_workers_and_children_leave_whole_files():
    script("""
import multiprocessing
def work(name):
    write(open_unit(8, name), "(A)", "worker", advance=False)
write(open_unit(7, "parent.gz"), "(A)", "before ", advance=False)
worker = multiprocessing.get_context("fork").Process(target=work, args=["worker.gz"])
worker.start(); worker.join()
if not os.fork():
    sys.exit()
os.wait()
write(7, "(A)", "after", advance=False)
""")
    assert gzip.decompress(Path("worker.gz").read_bytes()) == b"worker\n"
    assert gzip.decompress(Path("parent.gz").read_bytes()) == b"before after\n"


def test_a_child_that_reads_does_not_move_its_parent():
    Path("data").write_text("".join(f"{k}\n" for k in range(50_000)))
    done = script("""
read(open_unit(7, "data"))
child = os.fork()
if child:
    os.wait()
print(sum(read(7, "*", int) for _ in range(49_999)))
""")
    assert done.stdout.split() == [b"%d" % sum(range(50_000))] * 2


def test_a_full_disk_is_neither_doubled_nor_silent_at_exit():
    done = script("""
import resource, signal, nagio
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
resource.setrlimit(resource.RLIMIT_FSIZE, (20, 20))
open_unit(7, "file")
try:
    while True:
        write(7, "(A)", "record")
except nagio.UnitError:
    write(7, "(A)", "ending", advance=False)
""")
    assert Path("file").read_text() == "record\nrecord\nending"
    assert b"unit 7 ('file') failed: File too large" in done.stderr


def test_descriptor_names_add_to_a_log():
    Path("log").write_text("earlier\n")
    os.symlink("/dev/stdout", "link")
    with open("log", "a") as log:
        code = f"""
import sdpa
for name in ("/dev/stdout", "/dev/stderr", "/proc/self/fd/1", "link", "/dev/fd/{log.fileno()}"):
    print(name)
    write(open_unit(7, name, status="replace"), "(I0)", 1)
    write(open_unit(8, name), "(I0)", 2)
    sdpa.write_solution(sdpa.Solution(x=[3]), name)
"""
        script(code, stdout=log, stderr=log, pass_fds=[log.fileno()])
    earlier, *lines = Path("log").read_text().split()
    assert earlier == "earlier" and lines[12] == "link"
    assert [line[0] for line in lines] == list("/123/123/123l123/123")


def test_latin_1_passes_through_the_standard_streams():
    done = script('write(6, "(A,I2)", *read(5, "(A2,I2)", str, int))', input=b"\xe9a 1\n")
    assert done.stdout == b"\xe9a 1\n"


@pytest.mark.parametrize("action", [None, "given"])
def test_a_dialogue_through_named_pipes(action):
    def peer():
        with open("question", "w", buffering=1) as question, open("answer") as answer:
            question.write("5\n")
            heard.append(answer.readline())

    heard = []
    os.mkfifo("question")
    os.mkfifo("answer")
    (thread := threading.Thread(target=peer, daemon=True)).start()
    open_unit(7, "question", action=action and "read")
    open_unit(8, "answer", action=action and "write")
    if action is None:  # the peer waits for its second pipe to be opened before it asks
        write(8, "(A)", "it is ", advance=False)
    write(8, "(I0)", 2 * read(7, "*", int))
    thread.join(60)
    assert heard == ["10\n" if action else "it is 10\n"]
    with pytest.raises(EndOfFileError):
        read(7)


def test_the_null_device_is_empty():
    with pytest.raises(EndOfFileError):
        read(unit := open_unit(file=os.devnull))
    close_unit(unit)


def test_replacing_keeps_links_owner_and_attributes():
    Path("file").write_text("old" * 100)
    if os.geteuid() == 0:
        os.chown("file", 1234, 5678)
    try:
        os.setxattr("file", "user.note", b"kept")
    except OSError:
        pytest.skip("this file system has no extended attributes")
    for _ in range(2):
        before = os.stat("file")
        sdpa.write(PROBLEM, "file")
        assert os.stat("file")[3:6] == before[3:6]  # links, owner and group
        assert os.getxattr("file", "user.note") == b"kept" and sdpa.read("file") == PROBLEM
        Path("twin").unlink(missing_ok=True)
        os.link("file", "twin")
        Path("file").write_text("short")
    sdpa.write(PROBLEM, "file")
    assert sdpa.read("twin") == PROBLEM and sorted(os.listdir()) == ["file", "twin"]


def test_a_writable_file_in_a_read_only_folder(fs):
    from pyfakefs.helpers import reset_ids, set_uid

    try:
        fs.create_file("/folder/file", contents="old", st_mode=0o100666, apply_umask=False)
        os.chmod("/folder", 0o555)
        set_uid(1000)
        replacement.require_writable("/folder/file")
        sdpa.write(PROBLEM, "/folder/file")
        assert sdpa.read("/folder/file") == PROBLEM
    finally:
        reset_ids()
