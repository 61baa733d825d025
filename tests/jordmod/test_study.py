import re
from pathlib import Path

import pytest

from nordagri import jordmod

PAGE = (Path(__file__).parents[2] / "docs" / "study-tariff-cut.md").read_text(encoding="utf-8")


def rounds_to(text):
    return pytest.approx(float(text), abs=0.501 * 10 ** -len(text.partition(".")[2]))


def test_the_studys_answer_is_what_its_scenario_gives(tmp_path, bundled, figures):
    (tmp_path / "cut.toml").write_text(re.search(r"```toml\n(.*?)```", PAGE, re.S)[1], "utf-8")
    base, cut = figures(bundled("base")), figures(jordmod.run(tmp_path / "cut.toml"))
    rows = re.findall(r"^\| `(\w+)` \| `(\w+)` \|[^|]+\| (\S+) \| (\S+) \|$", PAGE, re.M)
    assert len(rows) == 14
    for variable, item, before, after in rows:
        assert base[variable, item] == rounds_to(before), (variable, item)
        assert cut[variable, item] == rounds_to(after), (variable, item)
