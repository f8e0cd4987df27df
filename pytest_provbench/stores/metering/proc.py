"""What Linux says about a process under /proc. Other systems have no such files."""

import os
import re
import time
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

_KILOBYTE = 1024
_RESET_PEAK = b"5"
_SECONDS_TO_REST = 1.0
_KERNEL_LISTS_CHILDREN = Path("/proc/thread-self/children").exists()


def read(pid: int, name: str) -> str:
    """Empty if the process has gone, or is not ours to look at."""
    try:
        with open(f"/proc/{pid}/{name}", errors="replace") as file:  # noqa: PTH123
            return file.read()
    except OSError:
        return ""


def _numbers_in(folder: str) -> list[int]:
    try:
        return [int(name) for name in os.listdir(folder) if name.isdigit()]  # noqa: PTH208
    except OSError:
        return []


def _stat(pid: int, name: str = "stat") -> list[str]:
    """The state, the parent, and so on. The program's name before them may hold any character."""
    return read(pid, name).rpartition(")")[2].split()


def threads(pid: int) -> list[int]:
    return _numbers_in(f"/proc/{pid}/task")


def with_descendants(roots: Collection[int]) -> list[int]:
    """Those that are alive."""
    found = list(filter(_is_alive, roots))
    for parent in found:
        found += filter(_is_alive, _children(parent))
    return found


def _is_alive(pid: int) -> bool:
    return _stat(pid)[:1] not in ([], ["Z"])


def _children(pid: int) -> list[int]:
    if not _KERNEL_LISTS_CHILDREN:  # This reads a file for each process of the machine.
        return [other for other in _numbers_in("/proc") if _stat(other)[1:2] == [str(pid)]]
    lists = (read(pid, f"task/{thread}/children") for thread in threads(pid))
    return sorted({int(child) for children in lists for child in children.split()})


def wait_until_idle(pids: Collection[int]) -> None:
    """A store goes on after its reply, to free what the query used."""
    end = time.monotonic() + _SECONDS_TO_REST
    while time.monotonic() < end:
        states = (_stat(pid, f"task/{thread}/stat")[:1] for pid in pids for thread in threads(pid))
        if ["R"] not in states:
            return
        time.sleep(0.001)


def reset_peak(pid: int) -> bool:
    with suppress(OSError):
        Path(f"/proc/{pid}/clear_refs").write_bytes(_RESET_PEAK)
        return True
    return False


def peak_resident(pid: int) -> int:
    """Bytes, since the start or the last reset. 0 where that is not known."""
    found = re.search(r"^VmHWM:\s*(\d+) kB", read(pid, "status"), re.MULTILINE)
    return int(found[1]) * _KILOBYTE if found else 0


def resident_by_mapping(pid: int) -> list[tuple[int, str, str, int]]:
    """The address, permissions, file and resident bytes of each mapping."""
    pattern = r"^([0-9a-f]+)-\S+ (\S+) \S+ \S+ \S+ *(.*)\n(?:.*\n)*?Rss:\s*(\d+) kB"
    return [
        (int(address, 16), permissions, file, int(size) * _KILOBYTE)
        for address, permissions, file, size in re.findall(pattern, read(pid, "smaps"), re.M)
    ]
