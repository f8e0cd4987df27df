"""Finds the commit to compare with, and checks it out. A base that is missing is an error."""

import json
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from pytest_provbench.support.errors import InputError
from pytest_provbench.support.files import read_text
from pytest_provbench.support.git import GitError, fetch, find_commit, git

NO_BASE = "none"
WAY_OUT = f"Name another base, or give {NO_BASE} as the base to check the answers alone."

_GITLAB_BASES = (
    "CI_MERGE_REQUEST_TARGET_BRANCH_SHA", "CI_MERGE_REQUEST_DIFF_BASE_SHA", "CI_COMMIT_BEFORE_SHA",
)  # fmt: skip


def _of_github_event(*keys: str) -> str:
    if not (file := os.environ.get("GITHUB_EVENT_PATH")):
        return ""
    try:
        value: Any = json.loads(read_text(Path(file)))
    except (ValueError, RecursionError):
        raise InputError(f"{file}: GitHub's event is not valid JSON. Name the base.") from None
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value if isinstance(value, str) else ""


def is_on_default_branch() -> bool:
    """Outside GitHub and GitLab, the user has chosen what to run on."""
    variable = os.environ.get
    if variable("GITHUB_ACTIONS"):
        # A scheduled run names no branch in its event. Some other events run others' commits.
        default = f"refs/heads/{_of_github_event('repository', 'default_branch')}"
        is_own = variable("GITHUB_EVENT_NAME") in ("push", "workflow_dispatch")
        return variable("GITHUB_EVENT_NAME") == "schedule" or (
            is_own and variable("GITHUB_REF") == default
        )
    if variable("GITLAB_CI"):
        return variable("CI_COMMIT_BRANCH", "") == variable("CI_DEFAULT_BRANCH")
    return True


def _base_of_event() -> str:
    if head := _of_github_event("pull_request", "head", "sha"):
        # GitHub checks out a merge with the target's tip, which may be newer than the event's base.
        header = git("cat-file", "commit", "HEAD").partition("\n\n")[0].splitlines()
        parents = [line.split()[1] for line in header if line.startswith("parent ")]
        if parents[1:] == [head]:
            return parents[0]
    named = [
        _of_github_event("pull_request", "base", "sha"),
        _of_github_event("merge_group", "base_sha"),
        _of_github_event("before"),
        *(os.environ.get(name, "") for name in _GITLAB_BASES),
    ]
    return next((commit for commit in named if commit.strip("0")), "")


def find_base(given: str) -> str:
    """The hash of `given`, or else of the base that the CI system names."""
    if not (revision := given or _base_of_event()):
        raise InputError(
            "there is no base to compare with: this is neither a pull request nor a push to a "
            f"branch that had a commit. {WAY_OUT}"
        )
    if not (commit := find_commit(revision)):
        is_shallow = git("rev-parse", "--is-shallow-repository") == "true"
        options = ["--depth=1"] if is_shallow else []
        try:
            commit = fetch("origin", revision.removeprefix("origin/"), *options)
        except GitError as error:
            raise InputError(
                f"the base {revision} is not in this clone, and cannot be fetched ({error}). "
                f"{WAY_OUT}"
            ) from None
    if commit == find_commit("HEAD") and not git("status", "--porcelain", "-uno"):
        raise InputError(f"the base {revision} is the commit under test itself. {WAY_OUT}")
    return commit


@contextmanager
def checked_out(commit: str) -> Iterator[Path]:
    """The current folder, as it is in a temporary work tree of `commit`."""
    with tempfile.TemporaryDirectory(prefix="provbench-base-", ignore_cleanup_errors=True) as outer:
        # With the same name, since a suite that is a folder is named after it.
        tree = Path(outer, Path(git("rev-parse", "--show-toplevel")).name)
        git("worktree", "add", "--detach", tree, commit)
        try:
            if not (folder := tree / git("rev-parse", "--show-prefix")).is_dir():
                raise InputError(f"the base does not have this folder yet. {WAY_OUT}")
            yield folder
        finally:
            with suppress(GitError):  # git forgets a work tree that is gone, in time.
                git("worktree", "remove", "--force", tree)
