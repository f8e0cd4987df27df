"""Where a run took place: the machine and the commit."""

import os
import platform
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from pytest_provbench.support.errors import InputError
from pytest_provbench.support.git import git


def describe_machine() -> dict[str, Any]:
    """Without the host's name, because records are published."""
    usable = getattr(os, "sched_getaffinity", None)
    return {
        "system": f"{platform.system()} {platform.release()}",
        "architecture": platform.machine(),
        "processor": _processor(),
        "cores": len(usable(0)) if usable else os.cpu_count(),
        "memory": os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"),
        "python": f"{platform.python_implementation()} {platform.python_version()}",
    }


def _processor() -> str:
    with suppress(OSError):
        text = Path("/proc/cpuinfo").read_text(errors="replace")
        if match := re.search(r"^model name\s*:\s*(.+)", text, re.MULTILINE):
            return match[1]
    return platform.processor() or platform.machine()


def current_commit(folder: Path) -> str | None:
    """Git's HEAD, with `-dirty` after it if tracked files have changed."""
    # Unlike `git describe --dirty`, this leaves the user's index alone.
    command = ("--no-optional-locks", "status", "--porcelain=v2", "--branch", "-uno")
    try:
        status = git("-C", folder, *command)
    except (InputError, OSError):
        return None
    if not (head := re.search(r"^# branch\.oid ([0-9a-f]+)$", status, re.MULTILINE)):
        return None
    dirty = any(not line.startswith("#") for line in status.splitlines())
    return head[1] + ("-dirty" if dirty else "")
