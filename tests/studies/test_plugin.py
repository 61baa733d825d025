import pytest

from nordagri import load_run


def test_a_model_in_another_package_gets_every_command(forest, cli, tmp_path):
    assert cli("forest", "run", "carbon_payment", "--out", tmp_path / "run").status == 0
    # Farming keeps the land whose rent is above 1500 + 200 * 8.
    area = load_run(tmp_path / "run")["area"]
    assert area.item() == pytest.approx(100_000 - 1000 / 0.02)
    page = (tmp_path / "run" / "report.html").read_text("utf-8")
    assert all(text in page for text in ("New forest", "What a hectare", "Young trees"))
    assert "carbon_payment" in cli("scenarios", "forest").out
    assert "no submodels" in cli("graph", "forest").out
    assert "no published figures" in cli("validate", "forest").out
    assert cli("init", "forest", tmp_path / "mine").status == 0
    assert "50,000" in cli("forest", "run", "carbon_payment", "--data", tmp_path / "mine").out
    assert cli("forest", "run").status == 0
