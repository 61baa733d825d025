"""Write the pages that are made from something else: ``python docs/generate.py``.

The reference comes from the code. The notebook, and the outputs and plots in ``tutorial.md``, come
from that page's own examples. All are committed, so that the manual can be read as plain files, and
tests hold that they are current.
"""

import ast
import inspect
import math
import textwrap
import tomllib
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from importlib import import_module
from itertools import pairwise
from pathlib import Path
from typing import Any

import typer
from worked import notebook, with_outputs

from nordagri import Change, Scenario, adam_harvest, ces_calib, jordmod, kram
from nordagri.cli.app import build_app
from nordagri.core.inputs import Schema
from nordagri.core.plugins import load_model
from nordagri.core.symbols import Listing
from nordagri.core.tables import STATUSES, Measure, Row
from nordagri.studies.comparison.notices import roles_of

DOCS = Path(__file__).parent
NOTICE = "<!-- Written by docs/generate.py. Change the code, and run that script. -->"
MODELS = ("jordmod", "kram", "harvest", "ces")
SYMBOLS = {
    "jordmod": "nordagri.jordmod.submodels.symbols",
    "kram": "nordagri.kram.submodels.sector.listing",
}
"""For each model, the module whose ``LISTINGS`` are its symbols."""
MODULES = {
    "python": (
        "The Python calls",
        "These run the models, and compare and report their results.",
        "nordagri jordmod kram adam_harvest ces_calib studies studies.sweep studies.linked "
        "report statistics",
    ),
    "core": (
        "The core",
        "A [plug-in](../developers/plugins.md) is built from these.",
        "core.plugins core.inputs core.sets core.tables core.results core.page core.graph "
        "core.solvers core.prices",
    ),
}


def cell(text: object) -> str:
    """Text on one line, with nothing in it that a table or a browser would take for markup."""
    return " ".join(str(text or "").split()).replace("|", "\\|").replace("<", "&lt;")


def table(headings: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    headings = list(headings)
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(map(cell, line))} |" for line in lines)


def call(name: str, target: Any) -> str:
    """A call's parameters and plain defaults. Types differ with the libraries' versions."""
    words = []
    for p in inspect.signature(target).parameters.values():
        if p.name in ("self", "cls") or p.name.startswith("_"):
            continue
        if p.kind == p.KEYWORD_ONLY and not any(word.startswith("*") for word in words):
            words.append("*")
        plain = isinstance(p.default, str | int | float | None) or p.default == ()
        default = "" if p.default is p.empty else f"={p.default!r}" if plain else "=..."
        stars = {p.VAR_POSITIONAL: "*", p.VAR_KEYWORD: "**"}.get(p.kind, "")
        words.append(stars + p.name + default)
    return f"{name}({', '.join(words)})"


def described(target: Any) -> str:
    return (inspect.getdoc(target) or "").replace("``", "`")


def members(cls: type) -> Iterator[tuple[str, str]]:
    own = {
        k: v for c in cls.__mro__[::-1] if "nordagri" in c.__module__ for k, v in vars(c).items()
    }
    for name, member in own.items():
        is_call = inspect.isfunction(member) or isinstance(member, classmethod | staticmethod)
        if not name.startswith("_") and (is_call or isinstance(member, property)):
            found = getattr(cls, name)
            yield f"`{call(name, found) if is_call else name}`", described(found)


def fields(cls: type) -> Iterator[tuple[str, str]]:
    """The fields that have a docstring under them."""
    body = ast.parse(textwrap.dedent(inspect.getsource(cls))).body[0].body
    for field, below in pairwise(body):
        if isinstance(field, ast.AnnAssign) and isinstance(below, ast.Expr):
            yield f"`{field.target.id}`", below.value.value.replace("``", "`")


def python_page(title: str, lead: str, modules: str) -> Iterator[str]:
    yield f"# {title}\n\n{lead}"
    seen: dict[int, str] = {}
    for short in modules.split():
        module = import_module(short if short == "nordagri" else f"nordagri.{short}")
        yield f"## {module.__name__}\n\n{described(module)}"
        for name in module.__all__:
            target = getattr(module, name)
            if "nordagri" not in getattr(target, "__module__", ""):
                continue
            full = f"{module.__name__}.{name}"
            yield f"### {name}"
            if seen.setdefault(id(target), full) != full:
                yield f"The same as `{seen[id(target)]}`."
                continue
            if not (inspect.isclass(target) and issubclass(target, BaseException)):
                yield f"```text\n{call(name, target)}\n```"
            yield described(target)
            if inspect.isclass(target) and (rows := list(fields(target))):
                yield table(("Field", "What it holds"), rows)
            if inspect.isclass(target) and (rows := list(members(target))):
                yield table(("Member", "What it gives"), rows)


def command_sections(command: Any, words: str) -> Iterator[str]:
    if hasattr(command, "commands"):
        for name, inner in command.commands.items():
            if words != "nordagri" or name in MODELS or not hasattr(inner, "commands"):
                yield from command_sections(inner, f"{words} {name}")
        return
    rows = []
    for p in command.params:
        name = p.metavar or p.name.upper()
        if p.param_type_name == "option":
            name = ", ".join(p.opts) + ("" if p.is_flag else f" {name}")
        default = "required" if p.required else f"`{p.default}`" if p.default else ""
        rows.append((f"`{name}`", p.help, default))
    yield f"## {words}\n\n{inspect.cleandoc(command.help)}"
    if rows:
        yield table(("Argument or option", "Meaning", "Default"), rows)


def commands_page() -> Iterator[str]:
    yield "# Commands\n\nThis is what `--help` says of each command."
    yield from command_sections(typer.main.get_command(build_app()), "nordagri")


def allowed(measure: Measure) -> str:
    low, high = (f"{x:g}" if math.isfinite(x) else "" for x in (measure.low, measure.high))
    span = f"{low} to {high}" if low and high else f"{low} or more" if low else ""
    return (span or (f"at most {high}" if high else "any")) + ", whole" * measure.whole


def tables_page(model: str, schema: Schema) -> Iterator[str]:
    inputs = load_model(model).schema.load(Scenario(edition=schema.edition or None))
    roles = load_model(model).page.variant(schema.edition).roles
    yield f"# Input tables: {model} {schema.edition}".rstrip()
    yield (
        "[A scenario](../how-to/scenarios.md) changes these tables, and selects rows by the "
        "labels of their keys. A unit such as `{product}` is the unit of that label."
    )
    labels = (
        (f"`{s.name}`", ", ".join(s.labels) if len(s) <= 60 else f"{len(s)} labels")
        for s in inputs.sets.values()
    )
    yield "## Sets\n\n" + table(("Set", "Labels"), labels)
    for spec in schema.tables:
        counts = Counter(row.status for row in inputs.unchanged(spec.name).rows.values())
        rows = ", ".join(f"{counts[s]:,} {s}" for s in STATUSES if counts[s]) or "none"
        facts = [f"Keys: {', '.join(f'`{key}`' for key in spec.keys)}.", f"Rows: {rows}."]
        if spec.sparse:
            facts.append("It may lack rows.")
        if spec.dated:
            facts.append("A change may be dated.")
        if own := list(roles_of(Change(spec.name, add=0), roles)):
            facts.append(f"Role: {own[-1].role}. {own[-1].leaves_out}".strip())
        yield f"## {spec.name}\n\n{spec.description}\n\n{' '.join(facts)}"
        if isinstance(spec.measure, Measure):
            yield f"Unit: `{spec.measure.unit}`. Allowed: {allowed(spec.measure)}."
        else:
            own = inputs.unchanged(spec.name).rows
            entries = (
                (f"`{label}`", f"`{m.unit}`", allowed(m), *bundled(label, own))
                for label, m in spec.measure.items()
            )
            yield table((f"`{spec.keys[-1]}`", "Unit", "Allowed", "Bundled", "Note"), entries)


def bundled(label: str, rows: Mapping[tuple, Row]) -> tuple[str, str]:
    """The value and the note of a label's rows, each where all those rows have the same."""
    own = [row for key, row in rows.items() if key[-1] == label]
    values, notes = {f"{row.value:g}" for row in own}, {row.note for row in own}
    return values.pop() if len(values) == 1 else "", notes.pop() if len(notes) == 1 else ""


def levers_page() -> Iterator[str]:
    yield "# Levers"
    yield "These are [the policies that have a name](../how-to/levers.md), by model and base."
    for name in MODELS:
        model = load_model(name)
        bases: dict[str, list[str]] = {}
        for base in model.page.bases:
            levers = model.suited(model.schema.load(base.scenario))
            rows = (
                (f"`{n}`", lever.unit, f"{lever.low:,.10g} to {lever.high:,.10g}", lever.meaning)
                for n, lever in levers.items()
            )
            if levers:
                text = table(("Lever", "Unit", "Range", "Meaning"), rows)
                bases.setdefault(text, []).append(base.scenario)
        for text, scenarios in bases.items():
            yield f"## {name}: {', '.join(scenarios)}\n\n{text}"


def scenarios_page() -> Iterator[str]:
    yield "# Bundled scenarios"
    yield "Each runs by name, and [a file](../how-to/scenarios.md) can extend it."
    for name in MODELS:
        rows = []
        for file in sorted((load_model(name).schema.folder / "scenarios").glob("*.toml")):
            scenario = tomllib.loads(file.read_text(encoding="utf-8"))
            rows.append((f"`{file.stem}`", scenario.get("extends"), scenario.get("description")))
        yield f"## {name}\n\n" + table(("Scenario", "Extends", "What it is"), rows)


def results_page() -> Iterator[str]:
    yield (
        "# Results\n\nThese are the variables of [a run](../how-to/runs.md) with no policy. "
        "A policy may add others, such as the `shadow_price` of a cap. `--lead` and `[[show]]` "
        "name a variable and item of the summary."
    )
    runs = {
        "jordmod": jordmod.run("base_2024"),
        "kram": kram.run("baseline", years=1),
        "hostkor": adam_harvest.estimate(),
        "ces": ces_calib.run(),
    }
    for name, results in runs.items():
        rows = (
            (f"`{variable}`", ", ".join(own["item"].unique()), ", ".join(own["unit"].unique()))
            for variable, own in results.summary.groupby("variable", sort=False)
        )
        yield f"## {name}\n\n" + table(("In the summary", "Items", "Units"), rows)
        arrays = (
            (f"`{n}`", ", ".join(array.dims), array.attrs["units"], array.attrs.get("long_name"))
            for n, array in results.data.items()
        )
        yield table(("In the dataset", "Runs over", "Unit", "Note"), arrays)


def symbols_page(model: str, listings: Iterable[Listing]) -> Iterator[str]:
    yield f"# Symbols and constraints: {model}"
    for title, lead, symbols in listings:
        rows = (
            (f"`{n}`", ", ".join(s.axes.split()), s.unit, s.meaning) for n, s in symbols.items()
        )
        yield f"## {title}\n\n{lead}"
        yield table(("Name", "Runs over", "Unit", "Meaning"), rows).replace("``", "`")


def generated() -> dict[Path, str]:
    """The text of each generated file."""
    pages = {name: python_page(*about) for name, about in MODULES.items()}
    pages |= {"commands": commands_page(), "levers": levers_page(), "scenarios": scenarios_page()}
    pages["results"] = results_page()
    for model in MODELS:
        first = load_model(model).schema
        pages[f"tables-{model}"] = tables_page(model, first)
        pages |= {f"tables-{model}-{s.edition}": tables_page(model, s) for s in first.editions}
    for model, module in SYMBOLS.items():
        pages[f"symbols-{model}"] = symbols_page(model, import_module(module).LISTINGS)
    files = {
        DOCS / "reference" / f"{name}.md": "\n\n".join(filter(None, (*parts, NOTICE))) + "\n"
        for name, parts in pages.items()
    }
    tutorial = (DOCS / "tutorial.md").read_text(encoding="utf-8")
    return files | {DOCS / "tutorial.ipynb": notebook(tutorial)}


if __name__ == "__main__":
    page, plots = with_outputs((DOCS / "tutorial.md").read_text(encoding="utf-8"))
    (DOCS / "tutorial.md").write_text(page, encoding="utf-8", newline="\n")
    for path, image in plots.items():
        (DOCS / path).write_bytes(image)
    for file, text in generated().items():
        file.write_text(text, encoding="utf-8", newline="\n")
