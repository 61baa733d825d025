"""What an installed model knows about a run's labels. A report does without if it is absent."""

from collections.abc import Callable

from nordagri.core.errors import InputError
from nordagri.core.plugins import Model, load_model
from nordagri.studies.headlines import words


def installed(model: str) -> Model | None:
    """The model of this name, if there is one."""
    try:
        return load_model(model)
    except InputError:
        return None


def model_title(model: str) -> str:
    """The model's name in full."""
    return plugin.title if (plugin := installed(model)) else model


def table_meanings(model: str) -> dict[str, str]:
    """What each input table holds, by its name in lower case."""
    tables = plugin.schema.tables if (plugin := installed(model)) else ()
    return {table.name.casefold(): table.description for table in tables}


def namer(model: str, labels: str) -> Callable[[object], str]:
    """From a label of one of the model's sets to its description, as from DK05 to North Denmark."""
    found = plugin.schema.load().sets.get(labels) if (plugin := installed(model)) else None
    names = found.columns.get("description", {}) if found else {}
    return lambda label: names.get(str(label)) or words(label)
