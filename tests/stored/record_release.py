"""Record the bundled tables of this release, so that later ones can tell a user's edits from them.

Run it once, just before a release: python tests/stored/record_release.py
"""

import gzip

from nordagri import __version__
from nordagri.core.originals import RELEASE_FOLDER, Original
from nordagri.core.plugins import load_model
from nordagri.core.sources import SCENARIO_FOLDER
from nordagri.jordmod.applications.rules import ROUNDS


def main():
    rules = {str(year): schema for year, schema in ROUNDS.items()}
    for name in ("ces", "harvest", "jordmod", "kram"):
        model = load_model(name).schema
        for schema in (model, *model.editions):
            contents = schema.contents()
            if name == "jordmod" and schema.edition in rules:
                contents = rules[schema.edition].contents() | contents
            record = Original.of(contents, sorted((model.folder / SCENARIO_FOLDER).glob("*.toml")))
            stem = "-".join(filter(None, (__version__, schema.edition)))
            # An earlier release's record must never be made again.
            with (model.folder / RELEASE_FOLDER / f"{stem}.json.gz").open("xb") as file:
                file.write(gzip.compress(record.as_text().encode(), mtime=0))


if __name__ == "__main__":
    main()
