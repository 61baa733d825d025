import numpy as np
import pytest

from nordagri.kram.inputs.territories import Territories, by_territory

OVERLAPPING = Territories.of(
    ["all", "fjord", "east", "west"],
    {"east": [1, 1, 0, 0], "west": [0, 0, 1, 1], "fjord": [0, 1, 1, 1], "all": [1, 1, 1, 1]},
)


def test_what_groups_pay_for_permits_is_what_territories_collect():
    load, price = np.array([[1.0], [2], [4], [8]]), np.array([[1.0], [10], [100], [0]])
    assert OVERLAPPING.total(load).ravel().tolist() == [15, 14, 3, 12]
    assert OVERLAPPING.for_groups(price).ravel().tolist() == [101, 111, 11, 11]


def test_a_zone_is_the_groups_that_share_all_their_territories():
    zones = OVERLAPPING.zones
    assert sorted(zones.members.tolist()) == [[0, 0, 1, 1], [0, 1, 0, 0], [1, 0, 0, 0]]
    assert zones.in_territory[:, zones.of_group] == pytest.approx(OVERLAPPING.members)


def test_rows_are_placed_by_label():
    caps = by_territory(OVERLAPPING.labels, {"west": np.array([5.0])}, np.inf)
    assert caps.ravel().tolist() == [np.inf, np.inf, np.inf, 5]
