import tomllib
from pathlib import Path

import pytest

EXAMPLE = Path(__file__).parents[2] / "examples" / "forest_model"


@pytest.fixture
def forest(tmp_path_factory, monkeypatch):
    """The example package as an installer would leave it: importable, with its entry point."""
    project = tomllib.loads((EXAMPLE / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    site = tmp_path_factory.mktemp("site")
    record = site / "forest_model-1.0.dist-info"
    record.mkdir()
    (record / "METADATA").write_text("Name: forest-model\nVersion: 1.0\n", encoding="utf-8")
    lines = [
        f"{name} = {target}" for name, target in project["entry-points"]["nordagri.models"].items()
    ]
    (record / "entry_points.txt").write_text(
        "\n".join(["[nordagri.models]", *lines]), encoding="utf-8"
    )
    monkeypatch.syspath_prepend(EXAMPLE)
    monkeypatch.syspath_prepend(site)
