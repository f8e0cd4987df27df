"""A user's RDF files, as one dataset."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from pytest_provbench.answers.data_files import bases_of, convert
from pytest_provbench.questions.dataset import Dataset, Written


class UserData(Dataset):
    """Triples go to the default graph, and quads to their graphs.

    `folder` is the suite's, or None for files that belong to no suite.
    """

    name = "data"

    def __init__(self, files: Sequence[Path], folder: Path | None = None) -> None:
        self.files, self.folder = list(files), folder

    def identity(self) -> Mapping[str, object]:
        return {"files": list(zip(bases_of(self.files, self.folder), self.files, strict=True))}

    def write(self, folder: Path) -> Written:
        counts = convert(self.files, file := folder / "data.nq", self.folder)
        counts.save_beside(file)  # The proof of a load needs them, also for a cached file.
        return Written([file], counts.statements, counts.in_named_graphs)
