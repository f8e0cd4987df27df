import pytest

from pytest_provbench.benchmarks.utpb.settings_file import read_settings
from pytest_provbench.cli import main
from pytest_provbench.support.errors import InputError

SETTINGS = """version = 1
vocabulary = "opmv"

[[templates]]
name = "coffee-success"
instances = 3
[templates.literals]
"100 °C" = { policy = "choice", among = ["hot"] }
"500" = { policy = "keep" }
"""


def generate(folder, *options):
    assert main(["generate", "utpb", f"--out={folder}", *options]) == 0
    return {file.name: file.read_bytes() for file in folder.iterdir() if file.suffix != ".manifest"}


@pytest.mark.parametrize("own", [False, True], ids=["shipped", "trace"])
def test_saved_settings_give_the_same_bytes(tmp_path, own):
    main(["templates", "jeans-error", "--vocabulary=opmo", f"--out={tmp_path}"])
    options = [f"--template={tmp_path}/opmo/jeans-error.nq"] * own
    first = generate(tmp_path / "a", "--scale=6k", "--seed=5", "--layout=one-file", *options)
    assert generate(tmp_path / "b", f"--settings={tmp_path}/a/settings.toml") == first


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_users_policies_beat_the_templates(tmp_path, encoding):
    (file := tmp_path / "settings.toml").write_text(SETTINGS, encoding, newline="\r\n")
    before = file.read_bytes()
    data = generate(tmp_path, f"--settings={file}")["data-00001.nq"]
    assert (data.count(b'"hot"'), data.count(b'"500"'), data.count(b'"30.5"')) == (3, 6, 0)
    assert file.read_bytes() == before


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("version = 1", "version = 2", "format version 2"),
        ("version = 1", "", "not a settings file"),
        ("= 3", "= ", "not valid TOML.*line 6"),
        ("= 3", "= " + "[" * 5000, "not valid TOML"),
        ("= 3", "= -3", "template 1: '-3' is not a positive"),
        ("= 3", "= 3.000", "could mean 3 or 3000"),
        ("= 3", "= 0", "no instances"),
        ("instances", "instance", "Did you mean 'instances'"),
        ('"opmv"', "7", "vocabulary = 7: give a text"),
        ("coffee-", "cofee-", "Did you mean 'coffee-success'"),
        ('"500" =', '"501" =', "literal '501': coffee-success has no such literal"),
        ('"keep"', '"random"', "unknown policy 'random'"),
        ('"keep"', '"random-number"', "needs low and high"),
        ('"keep"', '"random-number", low = 2, high = 1', "Swap them"),
        ('"keep"', '"random-string"', "cannot make valid replacements"),
        ('"keep"', '"choice", among = [1.5]', "cannot make valid replacements"),
        ('["hot"]', "[]", "among: give a list"),
    ],
    ids=lambda text: text[:30],
)
def test_a_fault_is_named_with_its_file(tmp_path, old, new, words):
    (file := tmp_path / "mine.toml").write_text(SETTINGS.replace(old, new), "utf-8")
    with pytest.raises(InputError, match=f"mine.toml: .*{words}"):
        read_settings(file)
