"""The demo: one answer from every installed model, and a page over them."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from nordagri.core.folders import INDEX_PAGE, RUN, FolderKind, whole_folder
from nordagri.core.language import phrase, translated, using
from nordagri.core.plugins import Model, Progress, load_model, model_names
from nordagri.core.results import Results
from nordagri.core.views import View
from nordagri.report.api import page_of
from nordagri.report.files import write_reports
from nordagri.report.index import index_page
from nordagri.report.page import KeyFigure
from nordagri.studies import Comparison, effect
from nordagri.studies.comparison.result import COMPARISON

_EFFECT = "-effect"


class _Demo(FolderKind):
    """A demo's record is its runs' own: one for every model, in a folder of the model's name."""

    def read(self, folder: Path) -> dict[str, Any] | None:
        names = model_names()
        is_whole = all((RUN.read(folder / name) or {}).get("model") == name for name in names)
        return {"folders": [*names, *(name + _EFFECT for name in names)]} if is_whole else None


DEMO = _Demo("demo", INDEX_PAGE, (), inner=(RUN, COMPARISON))


def in_order() -> dict[str, Model]:
    """The installed models, in the order that they ask for."""
    models = {name: load_model(name) for name in model_names()}
    return dict(sorted(models.items(), key=lambda entry: entry[1].page.showcase.place))


def showcase(name: str, progress: Progress, lang: str = "en") -> Results | Comparison:
    """The effect of the policy that a model wants to show, or else its own demo run."""
    model = load_model(name)
    if policy := model.page.showcase.policy:
        return effect(policy, model=name, progress=progress, lang=lang)
    return model.demo(progress)


def save_demo(
    shown: Mapping[str, Results | Comparison],
    folder: Path,
    *,
    overwrite: bool,
    report: bool,
    lang: str = "en",
) -> None:
    """Each model gets a run folder of its name. An effect stands beside that, which is its base."""
    with whole_folder(folder, overwrite=overwrite, kind=DEMO) as scratch:
        pages = {}
        for name, subject in shown.items():
            place = name
            if isinstance(subject, Comparison):
                subject.base.save(scratch / name)
                place += _EFFECT
            subject.save(scratch / place)
            if report:
                pages[place] = replace(page_of(subject, lang), kind=title_of(name, lang))
        if report:
            with using(lang):
                lead = phrase("One answer from each model, on its bundled data.")
                write_reports(pages, index_page("nordagri", pages, lead=lead), scratch)


def title_of(name: str, lang: str) -> str:
    """The heading of a model's part of the demo."""
    model = load_model(name)
    with using(lang, model.page.catalogues):
        return translated(model.page.showcase.title or model.title)


def opening_view(results: Results, lang: str) -> View:
    """A run's first figures and notes, for a language that the model's own tables are not in."""
    page = page_of(results, lang)
    figures = [block for block in page.opening if isinstance(block, KeyFigure)]
    cells = {figure.label: f"{figure.value} {figure.unit} {figure.detail}" for figure in figures}
    with using(lang):
        notes = [str(block) for block in page.opening if not isinstance(block, KeyFigure)]
    return View(page.title, pd.Series(cells).to_frame(""), "\n".join([*page.warnings, *notes]))
