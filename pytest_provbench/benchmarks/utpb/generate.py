"""`provbench generate utpb`."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from pytest_provbench import InputError, Written
from pytest_provbench.benchmarks.utpb.settings import DEFAULT_VOCABULARY, SETTINGS_FILE
from pytest_provbench.benchmarks.utpb.settings_file import (
    GeneratorSettings,
    read_settings,
    write_settings,
)
from pytest_provbench.benchmarks.utpb.workflows import (
    named_template,
    shipped_templates,
    templates_from,
)
from pytest_provbench.opm.generation.dataset import PlannedDataset
from pytest_provbench.opm.generation.generator import Generator
from pytest_provbench.opm.generation.layouts import LAYOUTS
from pytest_provbench.opm.generation.plan import GenerationPlan
from pytest_provbench.opm.generation.template import Template
from pytest_provbench.opm.generation.vocabularies import find_vocabulary
from pytest_provbench.questions.dataset import DEFAULT_SCALE, DEFAULT_SEED
from pytest_provbench.questions.manifest import write_manifest
from pytest_provbench.support.errors import unknown_name
from pytest_provbench.support.progress import announce
from pytest_provbench.support.units import parse_count, parse_shard


def generate(arguments: Namespace) -> Written:
    shard, settings = parse_shard(arguments.shard), _settings(arguments)
    for remark in settings.plan.remarks:
        announce(f"note: {remark}")
    generator = Generator(settings.plan, settings.vocabulary)
    written = generator.write(arguments.out, settings.layout, arguments.workers, shard)
    saved = arguments.out / SETTINGS_FILE
    if not (arguments.settings and saved.exists() and saved.samefile(arguments.settings)):
        write_settings(saved, settings)
    dataset = PlannedDataset("utpb", settings.plan, settings.vocabulary, arguments.scale)
    as_loaded = written.files if settings.layout == LAYOUTS[0] else None
    write_manifest(arguments.out, dataset, shard, arguments.workers, written=as_loaded)
    return written


def _settings(arguments: Namespace) -> GeneratorSettings:
    if arguments.scale and arguments.instances:
        raise InputError("--scale and --instances both set the size. Give one of them.")
    if arguments.settings and arguments.template:
        raise InputError("--settings names its own templates. Add yours there, or drop it.")
    if arguments.settings:
        base = read_settings(arguments.settings)
    else:
        plan = GenerationPlan(_templates(arguments.template), (), DEFAULT_SEED)
        base = GeneratorSettings(plan, find_vocabulary(DEFAULT_VOCABULARY))
    vocabulary = find_vocabulary(arguments.vocabulary or base.vocabulary.name)
    plan = base.plan if arguments.seed is None else replace(base.plan, seed=arguments.seed)
    if arguments.instances:
        plan = replace(plan, counts=[parse_count(arguments.instances)] * len(plan.templates))
    elif arguments.scale or not plan.counts:
        scale = arguments.scale or DEFAULT_SCALE
        plan = GenerationPlan.at_scale(plan.templates, vocabulary, scale, plan.seed)
    return GeneratorSettings(plan, vocabulary, arguments.layout or base.layout)


def _templates(texts: list[str]) -> list[Template]:
    known = {text.lower(): named_template(text) for text in texts}
    files = [Path(text) for text in texts if not known[text.lower()]]
    for file in files:
        if not file.suffix and not file.exists():
            raise unknown_name("template", str(file), shipped_templates())
    chosen = [template for template in known.values() if template]
    return chosen + (templates_from(files) if files or not chosen else [])
