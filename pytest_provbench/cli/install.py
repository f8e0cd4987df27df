"""Fetch a release of a store into the cache, with Maven, npm or pip."""

from argparse import ArgumentParser, Namespace

from pytest_provbench.stores.installation import finish_install, release_of
from pytest_provbench.stores.registry import find_store, store_names
from pytest_provbench.stores.spec import StoreSpec, make_store
from pytest_provbench.support.errors import InputError, unknown_name


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "specs",
        metavar="STORE",
        nargs="+",
        help="as given to --provbench-store, such as fuseki or rdflib,version=7.1.4",
    )
    parser.epilog = "Releases go to stores/ in the cache folder, which PROVBENCH_CACHE can name."


def run(arguments: Namespace) -> None:
    stores = []
    for spec in map(StoreSpec.parse, arguments.specs):
        if not (factory := find_store(spec.name)):
            raise unknown_name("store", spec.name, store_names())
        stores.append((spec.name, make_store(factory, spec)))
    for name, store in stores:
        if release := release_of(store):
            state = "installed" if release.install() else "already installed"
            finish_install(store, release)
            print(f"{name} {release.version}: {state} in {release.folder}", flush=True)
        if missing := store.missing():
            cause = "cannot run yet" if release else "is not a store that provbench fetches"
            raise InputError(f"{name} {cause}: {missing}")
        if not release:
            print(f"{name}: there is nothing to fetch")
