"""Ends a run: completes its record, and fails it if it proved too little."""

from collections.abc import Generator, Sequence

import pytest

from pytest_provbench.plugin.run import Run
from pytest_provbench.results.evidence import unproved_answers
from pytest_provbench.results.selection import ROOT
from pytest_provbench.support.secrets import redact

_PAGE_CACHE = "cold means a new store process; the system's page cache is not dropped"


class Conclusion:
    def __init__(self, run: Run) -> None:
        self.run, self.record = run, run.record

    @pytest.hookimpl(wrapper=True, trylast=True)
    def pytest_sessionfinish(self, session: pytest.Session, exitstatus: int) -> Generator[None]:
        run, config = self.run, session.config
        has_record = self._conclude(session, exitstatus)
        # The summary shows these problems, so only others, such as JUnit XML, need a failed test.
        showing = [session, config.pluginmanager.get_plugin("terminalreporter")]
        showing.append(config.pluginmanager.get_plugin("lfplugin"))  # It could not be rerun.
        for problem in run.problems:
            report_failure(config, "run::evidence", problem, without=showing)
        yield  # The stores are closed, and JUnit XML is written.
        run.stores.cache.release()
        if has_record:
            config.hook.pytest_provbench_finish(record=self.record)
        if run.problems and session.exitstatus == pytest.ExitCode.OK:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED

    def _conclude(self, session: pytest.Session, exitstatus: int) -> bool:
        """Find what the run failed to prove. False if it was no run of ours."""
        run, record, option = self.run, self.record, session.config.option
        only_looking = option.collectonly or option.setuponly or option.showfixtures
        if run.is_worker or only_looking or exitstatus == pytest.ExitCode.USAGE_ERROR:
            return False
        selection = run.selection
        if not selection.wants_suites:
            left_out = "the suites were left out, as the paths given do not include the root folder"
            # A record of the user's own tests is no mistake, unless the configuration names suites.
            if selection.wants_record and (not record.results or run.options.all("suite")):
                run.problems.append(
                    f"{left_out}, but a record, a report or a baseline was asked for. "
                    f"Add the argument {ROOT}"
                )
            else:
                run.closing_lines.append(f"{left_out}. The argument {ROOT} adds them")
        rerunning = getattr(option, "lf", False) and not selection.wants_record
        if not record.results and (not selection.asked_for or rerunning):
            return False
        finished = (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED)
        record.complete = exitstatus in finished and not (session.shouldfail or session.shouldstop)
        if any(result.phase == "cold" and result.samples for result in record.results):
            record.disclosures.append(_PAGE_CACHE)
        if record.complete and not run.problems:
            run.problems += unproved_answers(record, run.options.last("baseline-store"))
        return True


def report_failure(
    config: pytest.Config, name: str, message: str, without: Sequence[object] = ()
) -> None:
    """A failed test for what no test of the run could report. The plugins `without` miss it."""
    nodeid = f"{ROOT}/{name}"
    location = (nodeid.partition("::")[0], None, nodeid.partition("::")[2])
    log = config.pluginmanager.subset_hook_caller("pytest_runtest_logreport", without)
    if not without:
        config.hook.pytest_runtest_logstart(nodeid=nodeid, location=location)
    log(report=pytest.TestReport(nodeid, location, {}, "passed", None, "setup"))
    log(report=pytest.TestReport(nodeid, location, {}, "failed", redact(message), "call"))
    log(report=pytest.TestReport(nodeid, location, {}, "passed", None, "teardown"))
    if not without:
        config.hook.pytest_runtest_logfinish(nodeid=nodeid, location=location)
