import pytest

from nordagri import load_run


def test_a_model_in_another_package_gets_every_command(forest, cli, tmp_path):
    assert cli("forest", "run", "carbon_payment", "--out", tmp_path / "run").status == 0
    # Farming keeps the land whose rent is above 1500 + 200 * 8.
    assert load_run(tmp_path / "run")["area"].item() == pytest.approx(100_000 - 1000 / 0.02)
    assert "carbon_payment" in cli("scenarios", "forest").out
    assert "forest_rent" in cli("graph", "forest").out
    assert "50,000" in cli("validate", "forest").out
    assert cli("init", "forest", tmp_path / "mine").status == 0
    assert "50,000" in cli("forest", "run", "carbon_payment", "--data", tmp_path / "mine").out
