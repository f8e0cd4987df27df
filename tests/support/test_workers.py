import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

from pytest_provbench.support.errors import InputError, ProvbenchError
from pytest_provbench.support.workers import results_of

WAITING = """
import os, time
from pytest_provbench.support.workers import results_of

def work(job):
    os.write(1, b"%d\\n" % os.getpid())
    time.sleep(60)

with results_of(work, [1, 2], 2) as results:
    list(results)
"""


@pytest.fixture
def another_thread():
    done = threading.Event()
    threading.Thread(target=done.wait).start()
    yield
    done.set()


def test_a_closure_reaches_workers_that_cannot_be_forked(another_thread):
    step = 3
    with results_of(lambda job: (job * step, os.getpid()), range(5), 2) as results:
        numbers, processes = zip(*results, strict=True)
    assert numbers == (0, 3, 6, 9, 12)
    assert os.getpid() not in processes


def test_a_workers_error_arrives_as_it_is():
    def work(job):
        raise InputError("the disk is full")

    with pytest.raises(InputError, match="full"), results_of(work, [1, 2], 2) as results:
        list(results)


def test_a_killed_worker_is_a_short_error():
    dying = results_of(lambda job: os.kill(os.getpid(), signal.SIGKILL), [1, 2], 2)
    with pytest.raises(ProvbenchError, match="a worker was killed"), dying as results:
        list(results)


def is_running(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_no_worker_outlives_a_killed_parent():
    with subprocess.Popen([sys.executable, "-c", WAITING], stdout=subprocess.PIPE) as parent:
        workers = [int(parent.stdout.readline()) for _ in range(2)]
        assert all(map(is_running, workers))
        parent.kill()
    deadline = time.monotonic() + 30
    while any(map(is_running, workers)) and time.monotonic() < deadline:
        time.sleep(0.02)
    assert not any(map(is_running, workers))
