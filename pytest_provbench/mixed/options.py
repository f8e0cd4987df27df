"""The settings that every mixed workload has."""

import re
from dataclasses import dataclass

from pytest_provbench.running.workload import Workload
from pytest_provbench.support.errors import InputError, within

_MOST_SECONDS = 1_000_000
_MOST_WORKERS = 1024


@dataclass(frozen=True, kw_only=True)
class RunOptions:
    """How long a mixed workload runs, and in which processes.

    Args:
        suite: Messages name the settings as `SUITE.workers` and so on.
        warm_up: Seconds of queries alone, in a closed loop.
        seconds: The longest that the timed period lasts. With 0, the run only warms up.
        max_failures: The percentage of requests that may fail.
        workers: How many Locust workers to start. With none, the agents are threads of pytest.
        remote_workers: How many Locust workers the user starts.
        master: The `HOST:PORT` on which Locust's master waits for those.
    """

    suite: str
    warm_up: float = 1.0
    seconds: float = 4.0
    max_failures: float = 0.0
    workers: int = 0
    remote_workers: int = 0
    master: str = ""

    @property
    def all_workers(self) -> int:
        """How many Locust workers share the agents."""
        return self.workers + self.remote_workers

    def with_settings(self, workload: Workload) -> "RunOptions":
        """These options, overridden by the user's `SUITE.warm-up` and so on in `workload`.

        Declare `warm-up`, `seconds`, `max-failures`, `workers`, `remote-workers` and `master` among
        your benchmark's settings.
        """
        suite = self.suite

        def number(key: str, default: float, most: float) -> float:
            if (value := workload.number(f"{suite}.{key}", default)) > most:
                raise InputError(f"{suite}.{key}={value:g}: give at most {most:,}.")
            return value

        def workers(key: str, default: int) -> int:
            if (value := number(key, default, _MOST_WORKERS)) != int(value):
                raise InputError(f"{suite}.{key}={value:g}: give a whole number.")
            return int(value)

        options = RunOptions(
            suite=suite,
            warm_up=number("warm-up", self.warm_up, _MOST_SECONDS),
            seconds=number("seconds", self.seconds, _MOST_SECONDS),
            max_failures=number("max-failures", self.max_failures, 100),
            workers=workers("workers", self.workers),
            remote_workers=workers("remote-workers", self.remote_workers),
            master=workload.settings.get(f"{suite}.master", self.master),
        )
        if options.warm_up or options.seconds:
            options._require_master()
        return options

    def _require_master(self) -> None:
        suite = self.suite
        if bool(self.remote_workers) != bool(self.master):
            raise InputError(
                f"{suite}.remote-workers=N and {suite}.master=HOST:PORT go together. Give both."
            )
        if self.master:
            with within(f"{suite}.master"):
                parse_address(self.master)


def parse_address(text: str) -> tuple[str, int]:
    found = re.fullmatch(r"([\w.-]+):(\d{1,5})", text, re.ASCII)
    if not found or not 0 < int(found[2]) < 2**16:
        raise InputError(f"{text!r} is not an address. Write HOST:PORT, as in 127.0.0.1:5557.")
    return found[1], int(found[2])
