"""Remove what a killed run left on a server, and nothing else."""

from argparse import ArgumentParser, Namespace

from pytest_provbench.stores.in_process import as_store_error
from pytest_provbench.stores.leftovers import Cleanable
from pytest_provbench.stores.registry import find_store, store_names
from pytest_provbench.stores.spec import StoreSpec, make_store
from pytest_provbench.support.errors import InputError, unknown_name
from pytest_provbench.support.progress import progress
from pytest_provbench.support.secrets import redact

_SECONDS_FOR_A_REQUEST = 20.0


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("spec", metavar="SPEC", help="as given to --provbench-store")
    parser.epilog = (
        "On an endpoint, it drops the graphs in the run's journal. It leaves and names one that "
        "holds a triple which the run did not load, or that is too large to read. A named graph "
        "that the run wrote to with an update is dropped whatever it holds, but the default graph "
        "is then left, as is a graph that an update made without naming it. It refuses to start "
        "while one of your runs on this machine is writing to the endpoint. "
        "Exit status 0: done. 1: something had to be left. 2: an error."
    )


def run(arguments: Namespace) -> int:
    spec = StoreSpec.parse(arguments.spec)
    if not (factory := find_store(spec.name)):
        raise unknown_name("store", spec.name, store_names())
    store = make_store(factory, spec)
    if not isinstance(store, Cleanable):
        if not (store.isolated or store.disposable):
            raise InputError(
                f"the store {spec.name} cannot tell what a run left. Remove that with the "
                "store's own tools."
            )
        print(f"nothing to remove: {spec.name} is no endpoint and no PostgreSQL server")
        return 0
    if missing := store.missing():
        raise InputError(f"{spec.name}: {missing}")
    store.timeout = _SECONDS_FOR_A_REQUEST
    with progress(f"cleaning {spec.label}"), as_store_error("cleaning"):
        cleaned = store.remove_leftovers()
    lines = [f"removed {what}" for what in cleaned.removed]
    lines += [f"left {what}" for what in cleaned.left]
    print(redact("\n".join(lines) or "nothing to remove: no killed run is known to have left data"))
    return 1 if cleaned.left else 0
