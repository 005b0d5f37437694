"""The command as a process: terminals, pipes, signals and a full disk."""

import os
import shutil
import signal
import subprocess
import sys
from contextlib import suppress

import numpy as np
import pytest
from command_samples import CLEAN, NOISY, files_in, load, save

import vecfilt_c

resource = pytest.importorskip("resource", reason="these tests need a POSIX system")
pty, termios = pytest.importorskip("pty"), pytest.importorskip("termios")

VECFILT = [sys.executable, "-m", "vecfilt_c"]

# The process sends itself the signal when the output is written but not yet in place.
SIGNALLED_WHILE_WRITING = """
import os, sys, time
from vecfilt_c._cli import main
os.fsync = lambda _: (os.kill(os.getpid(), int(sys.argv[1])), time.sleep(30))
if sys.argv[2] == "named":
    vars(os).pop("O_TMPFILE", None)
sys.exit(main(sys.argv[3:]))
"""


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def shown_on_a_terminal(*words):
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    shown = b""
    with subprocess.Popen([*VECFILT, *words], stdout=terminal, stderr=terminal):
        os.close(terminal)
        with suppress(OSError):  # Linux ends a terminal's output with an error.
            while more := os.read(screen, 4096):
                shown += more
    os.close(screen)
    return shown


def test_progress_shows_on_a_terminal_and_not_in_a_pipe():
    save("in/a.png"), save("in/b.png")
    words = ["filter", "vmf", "in", "--overwrite", "-o", "out"]
    assert b"2/2" in shown_on_a_terminal(*words)
    assert shown_on_a_terminal(*words, "--quiet") == b""
    piped = subprocess.run([*VECFILT, *words], capture_output=True, check=True)
    assert piped.stdout + piped.stderr == b""


@pytest.mark.parametrize(
    ("number", "temporary", "status"),
    [
        (signal.SIGKILL, "default", -signal.SIGKILL),
        (signal.SIGTERM, "named", 143),
        (signal.SIGINT, "named", 130),
    ],
)
def test_a_signal_leaves_the_old_file_and_nothing_partial(number, temporary, status):
    save("in.png"), save("out.png", CLEAN)
    words = [str(int(number)), temporary, "filter", "vmf", "in.png", "-o", "out.png", "--overwrite"]
    done = subprocess.run(
        [sys.executable, "-c", SIGNALLED_WHILE_WRITING, *words],
        capture_output=True,
        # A shell starts its background jobs with Ctrl-C ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert done.returncode == status
    assert b"Traceback" not in done.stderr
    assert [name for name in files_in(".") if not name.startswith(".")] == ["in.png", "out.png"]
    assert number == signal.SIGKILL or len(files_in(".")) == 2
    assert np.array_equal(load("out.png"), CLEAN)


def test_running_out_of_room_leaves_nothing_partial():
    for extension in ("bmp", "gif", "jpg", "png", "ppm", "tif", "webp"):
        save(f"in/a.{extension}")
    # NumPy writes a small array through a buffer of its own, and a large one directly.
    np.save("in/large.npy", NOISY), np.save("in/small.npy", NOISY[:20, :20])
    vecfilt_c.imwrite("in/y.tif", NOISY), save("in/z.tif", NOISY[:20, :20])
    done = subprocess.run(
        [*VECFILT, "filter", "vmf", "in", "-o", "out"],
        capture_output=True,
        text=True,
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
    )
    assert done.returncode == 1
    expected = [f"vecfilt: error: out/{name}: File too large" for name in files_in("in")]
    assert done.stderr.splitlines() == expected
    assert files_in("out") == []


def test_an_input_may_be_a_pipe():
    words = ["filter", "vmf", "/dev/stdin", "-o", "out.png"]
    subprocess.run([*VECFILT, *words], input=save("in.tif").read_bytes(), check=True)
    assert np.array_equal(load("out.png"), vecfilt_c.vmf(NOISY))


def test_a_reader_that_leaves_early_causes_no_complaint():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*VECFILT, "list"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.parametrize(("streams", "status"), [(">&- 2>&-", 0), ("", 141), (">/dev/full", 1)])
def test_the_work_goes_on_when_nothing_can_be_printed(streams, status):
    if "full" in streams and not os.path.exists("/dev/full"):
        streams = "1</dev/null"
    save("in/a.png"), save("in/b.png")
    reader, writer = os.pipe()
    os.close(reader)
    words = ["sh", "-c", f'"$@" denoise in -o out {streams}', "sh", *VECFILT]
    done = subprocess.run(words, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, files_in("out")) == (status, ["a.png", "b.png"])
    assert len(done.stderr.splitlines()) == (status == 1)


def test_a_killed_batch_has_logged_what_it_wrote():
    save("a.png"), os.mkfifo("b.png")
    words = [*VECFILT, "denoise", "a.png", "b.png", "-o", "out"]
    buffered = os.environ | {"PYTHONUNBUFFERED": ""}
    # Opening the pipe waits until the batch has come to it.
    with subprocess.Popen(words, stdout=subprocess.PIPE, env=buffered) as batch, open("b.png", "w"):
        batch.kill()
        assert batch.stdout.read().startswith(b"a.png: repaired")


def test_sources_without_a_build_say_what_to_do():
    compiled = shutil.ignore_patterns("*.so", "__pycache__")
    shutil.copytree(os.path.dirname(vecfilt_c.__file__), "vecfilt_c", ignore=compiled)
    # Without site, no installed copy lends its compiled modules.
    code = f"import sys; sys.path += {sys.path!r}; import vecfilt_c"
    done = subprocess.run([sys.executable, "-E", "-S", "-c", code], capture_output=True, text=True)
    assert "run Python in another folder" in done.stderr.splitlines()[-1]
