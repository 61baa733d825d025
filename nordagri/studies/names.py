"""What an installed model calls things. The pages of a model that is absent do without."""

import re
from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import cached_property

import pandas as pd

from nordagri.core.errors import Caveat, InputError
from nordagri.core.inputs import Inputs
from nordagri.core.language import translated, using
from nordagri.core.page import ModelPage
from nordagri.core.plugins import Model, load_model
from nordagri.core.results import Results
from nordagri.core.views import View
from nordagri.studies.wording import capital, words


class Names:
    """A model's declared ``page`` for one edition or job, and the names that follow from it."""

    def __init__(self, model: str, edition: str | None = None, job: str | None = None) -> None:
        self.model: Model | None
        try:
            self.model = load_model(model)
        except InputError:
            self.model = None
        self.edition = edition or (self.model.schema.edition if self.model else "")
        self.page = self.model.page.variant(job, self.edition) if self.model else ModelPage()
        self.title = self.model.title if self.model else model

    @classmethod
    def of(cls, results: Results) -> "Names":
        """The names of a run."""
        scenario = results.recorded("scenario")
        edition = scenario.get("edition") if isinstance(scenario, Mapping) else None
        return cls(results.model, edition, results.recorded("job") or results.recorded("variant"))

    def using(self, lang: str) -> AbstractContextManager[None]:
        """Write in this language, with the model's catalogue."""
        return using(lang, self.model.page.catalogues if self.model else None, self.page.names)

    @cached_property
    def inputs(self) -> Inputs | None:
        """The bundled tables."""
        try:
            return self.model.schema.of_edition(self.edition).load() if self.model else None
        except InputError:
            return None

    @cached_property
    def regions(self) -> dict[str, str]:
        """From DK05 to North Denmark."""
        sets = self.inputs.sets if self.inputs else {}
        wanted = [*(own.labels for own in self.page.other_maps), "region"]
        described = (sets[name].columns.get("description", {}) for name in wanted if name in sets)
        return {label: text for own in described for label, text in own.items() if text}

    @cached_property
    def meanings(self) -> dict[str, str]:
        """What each input table holds, by its name in lower case."""
        inputs = self.inputs
        specs = (inputs.unchanged(name).spec for name in inputs.table_names) if inputs else ()
        return {spec.name.casefold(): spec.description for spec in specs}

    def label(self, label: object) -> str:
        """A variable, or a label of a set. Text with spaces is taken to be a name already."""
        text = str(label)
        plain = text if " " in text else words(text)
        if name := self.page.names.get(text):
            return translated(name)
        return translated(self.regions.get(text) or plain)

    def text(self, english: str) -> str:
        """A declared or stored text, with its regions by name, in the language in use."""
        return translated(self.in_text(english))

    def series(self, variable: str, item: str = "") -> str:
        """A row of the summary: 'Wheat area'."""
        if name := self.page.names.get(f"{variable}:{item}"):
            return capital(translated(name))
        for headline in self.page.headlines:
            if (headline.variable, headline.item) == (variable, item):
                return translated(headline.label)
        if item in ("", "total"):
            return capital(self.label(variable))
        if phrase := self.page.phrases.get(variable):
            return capital(translated(phrase).replace("{}", self.label(item)))
        return capital(f"{self.label(variable)} ({self.label(item)})")

    def unit(self, unit: str, item: str = "") -> str:
        """One unit for an item, where the summary's covers several."""
        shown = self.page.units.get(unit, unit)
        if unit in self.page.units and self.inputs and (found := re.search(r"{(\w+)}", shown)):
            own = self.inputs.sets[found[1]].columns["unit"].get(item)
            shown = shown.replace(found[0], own) if own else unit
        return self.page.names.get(shown, shown)

    def tone(self, variable: str, item: str = "") -> int:
        """1 if more of a result is better, -1 if it is worse, and 0 if that is for the reader."""
        for name in (f"{variable}:{item}", variable):
            if name in self.page.more_is_better:
                return 1
            if name in self.page.more_is_worse:
                return -1
        return 1 if any(variable == gains.variable for gains in self.page.gains) else 0

    def with_units(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Rows of a summary, each with its item's own unit."""
        if not self.page.units:
            return rows
        pairs = list(zip(rows["unit"].tolist(), rows["item"].tolist(), strict=True))
        units = {pair: self.unit(*pair) for pair in set(pairs)}
        return rows.assign(unit=[units[pair] for pair in pairs])

    def rows(self, label: str) -> str:
        """The rows of an input table, as in 'regional cap: North Denmark, ammonia'."""
        if label.partition(":")[0].casefold() not in self.meanings:
            return label
        return re.sub(r"\w+", lambda word: self.regions.get(word[0]) or words(word[0]), label)

    def in_text(self, text: str) -> str:
        """A message with its regions by name, but for those quoted for a scenario file."""
        pattern = r"""(?<![\w"'])(?<!= )\w+(?![\w"'])"""
        return re.sub(pattern, lambda word: self.regions.get(word[0], word[0]), text)

    def warnings(self, results: Results) -> list[Caveat]:
        """A run's warnings, with its regions by name."""
        return [replace(w, text=self.in_text(w.text)) for w in results.warnings]

    def view(self, view: View) -> View:
        """A table with its regions by name."""
        frame = view.frame.rename(index=self.regions, columns=self.regions)
        return replace(view, frame=frame.replace({"region": self.regions}))
