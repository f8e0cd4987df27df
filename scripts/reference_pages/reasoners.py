"""Which rules each shipped reasoner gets wrong, from its known failures, and the suite's cases."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from pytest_provbench.benchmarks.owl2rl.cases import PARTS, RuleCase, cases
from pytest_provbench.benchmarks.owl2rl.rules import RULES
from pytest_provbench.questions.question import words_of
from pytest_provbench.stores.known_failures import read_known_failures
from pytest_provbench.support.files import shipped
from pytest_provbench.support.grouping import group
from reference_pages._docstrings import module_details
from reference_pages._markdown import paragraphs

_INTRODUCTION = """\
# Reasoners and rules

This is how the shipped reasoners fare in [the suite `owl2rl`](../suites/owl2rl.md). It is made from
their lists of known failures, which are strict, so a run fails if a verdict changes.

`yes` means that every case of the rule passes, `1/2` that one of two does, and `no` that none does.
`-` means that the cases are skipped, because the reasoner cannot signal a contradiction.
"""
_SIGNAL_CONTRADICTIONS = ("owlrl",)


class Reasoner:
    def __init__(self, file: Path) -> None:
        self.title = words_of(file).partition(". ")[0]
        self._signals = file.parent.name in _SIGNAL_CONTRADICTIONS
        self._known = read_known_failures(file)

    def runs(self, case: RuleCase) -> bool:
        return self._signals or case.kind != "consistency"

    def fault(self, case: RuleCase) -> str:
        test = f"provbench/owl2rl/test_{case.kind}.py::test_{case.kind}[store-{case}]"
        return next((k.reason for k in self._known if self.runs(case) and k.matches(test)), "")

    def verdict(self, of_rule: Sequence[RuleCase]) -> str:
        if not any(map(self.runs, of_rule)):
            return "-"
        passed = sum(self.runs(case) and not self.fault(case) for case in of_rule)
        return {0: "no", len(of_rule): "yes"}.get(passed, f"{passed}/{len(of_rule)}")


def _matrix(reasoners: Sequence[Reasoner], every_case: Sequence[RuleCase]) -> Iterator[str]:
    by_rule = group(every_case, lambda case: case.rule)
    verdicts = {rule: tuple(r.verdict(by_rule[rule]) for r in reasoners) for rule in RULES}
    yield f"| Rules | {' | '.join(reasoner.title for reasoner in reasoners)} |"
    yield f"|---|{'---|' * len(reasoners)}"
    rows = group(RULES, verdicts.__getitem__)
    for cells in sorted(rows, key=lambda cells: (-cells.count("yes"), -len(rows[cells]))):
        yield f"| {', '.join(rows[cells])} | {' | '.join(cells)} |"
    passed = (str(column.count("yes")) for column in zip(*verdicts.values(), strict=True))
    yield f"| Rules passed, of {len(RULES)} | {' | '.join(passed)} |"


def _faults(reasoner: Reasoner, every_case: Sequence[RuleCase]) -> Iterator[str]:
    for reason, failed in group(filter(reasoner.fault, every_case), reasoner.fault).items():
        yield f"- {', '.join(dict.fromkeys(case.rule for case in failed))}: {reason}."


def page() -> str:
    lists = sorted(shipped("fixtures", "known_failures").glob("*/owl2rl.txt"))
    reasoners = [Reasoner(file) for file in lists]
    every_case = [case for kind in PARTS for case in cases(kind)]
    parts = [_INTRODUCTION, "\n".join(_matrix(reasoners, every_case))]
    for reasoner in reasoners:
        parts += [f"## {reasoner.title}", "\n".join(_faults(reasoner, every_case))]
    graphs = (
        f"- A case under `{kind}` has the graphs {', '.join(f'`case:{name}`' for name in names)}."
        for kind, names in PARTS.items()
    )
    return paragraphs(
        *parts, "## Cases", module_details("benchmarks.owl2rl.cases"), "\n".join(graphs)
    )
