r"""Runs a command beside a throw-away PostgreSQL on loopback, whose address is in $PROVBENCH_DSN.

python scripts/with_postgresql.py \
  sh -c 'pytest provbench --provbench-store="opmprov,dsn=$PROVBENCH_DSN"'
"""

import os
import secrets
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pytest_provbench.stores import processes
from pytest_provbench.stores.contract import StoreError
from pytest_provbench.stores.server import LOOPBACK, Server, find_program, run_tool

# Nothing here has to survive a crash.
_SETTINGS = (f"listen_addresses={LOOPBACK}", "unix_socket_directories=", "fsync=off")


def find_binaries() -> Path | None:
    """The folder of `initdb` and `postgres`. Debian keeps it off the PATH."""
    debian = Path("/usr/lib/postgresql").glob("*/bin/initdb")
    newest = max(debian, key=lambda path: float(path.parts[-3]), default=None)
    initdb = find_program("initdb") or newest
    return initdb.resolve().parent if initdb else None


@contextmanager
def postgresql() -> Iterator[str]:
    """Gives the DSN. The server and its data are gone afterwards."""
    if not (binaries := find_binaries()):
        raise StoreError("PostgreSQL is not installed: apt-get install postgresql")
    folder, password = processes.make_scratch(), secrets.token_hex(12)
    data, options = folder / "data", dict[str, Any](cwd=folder)
    try:
        (folder / "password").write_text(password)
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root.
            options |= {"user": "postgres", "group": "postgres", "extra_groups": []}
            for path in (folder, folder / "password"):
                shutil.chown(path, "postgres")
        setup = ["--username=provbench", "--pwfile=password", "--auth=scram-sha-256", "--no-sync"]
        run_tool([binaries / "initdb", *setup, "--encoding=UTF8", "--no-locale", data], **options)
        command = [str(binaries / "postgres"), f"-D{data}", *(f"--{s}" for s in _SETTINGS)]
        ready = "ready to accept connections"
        server = Server("PostgreSQL", lambda port: [*command, f"--port={port}"], ready, **options)
        server.start()
        try:
            yield f"postgresql://provbench:{password}@{LOOPBACK}:{server.ports[0]}/postgres"
        finally:
            server.stop(grace=10)
    finally:
        processes.remove_scratch(folder)


def main(command: list[str]) -> int | str:
    if not command or command[0].startswith("-"):
        return __doc__
    try:
        with postgresql() as dsn:
            process = subprocess.Popen(command, env=os.environ | {"PROVBENCH_DSN": dsn})
            try:
                return process.wait()
            except KeyboardInterrupt:  # The command got it too, and needs the server to tidy up.
                return process.wait()
    except (StoreError, OSError) as error:
        return str(error)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
