import weakref
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import accumulate, combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nordagri.core.step_cache import LastRun, StepCache


def savings(deposits, last):
    """A running total, and the number of its steps that were solved."""
    cache, totals, solved = StepCache(last), [np.zeros(1)], []
    for deposit in deposits:
        totals.append(cache.step(deposit, lambda x=deposit: solved.append(x) or totals[-1] + x))
    return [total.item() for total in totals[1:]], len(solved)


@given(st.lists(st.lists(st.integers(0, 2), max_size=5), max_size=6))
def test_any_order_of_runs_gives_each_its_own_numbers_in_bounded_memory(runs):
    last = LastRun()
    for deposits in runs:
        assert savings(deposits, last)[0] == list(accumulate(deposits))
        assert len(last.steps) <= max(map(len, runs))


def test_only_the_steps_after_the_runs_part_are_solved():
    last = LastRun()
    assert savings([1, 2, 3, 4], last)[1] == 4
    assert savings([1, 2], last)[1] == 0
    assert savings([1, 2, 3, 4, 5], last)[1] == 1
    assert savings([1, 0, 3, 4], last)[1] == 3
    with ThreadPoolExecutor(1) as other:
        assert other.submit(savings, [1, 0], last).result()[1] == 2
    last.forget()
    assert savings([1], last)[1] == 1


def test_a_run_that_fails_leaves_its_finished_steps_and_frees_those_of_the_run_before():
    last = LastRun()
    savings([1, 2], last)
    second = weakref.ref(list(last.steps.values())[1])
    with pytest.raises(TypeError):
        savings([1, None], last)
    assert second() is None
    assert savings([1, 2], last) == ([1, 3], 1)


@dataclass
class Rate:
    value: object


class Rules:
    def __init__(self, rate):
        self.rate = rate


def test_what_a_step_reads_is_recognised_by_its_content():
    def readings():
        arrays = np.zeros(4), np.zeros((2, 2)), np.zeros(4, dtype=int), np.arange(4) * 1e-300
        nested = [[1], 2], [[1, 2]], [12], {"a": 1}, {"b": 1}, Rate(1), Rate(2), Rules(Rate(1))
        return [None, 1, 1.0, "1", range(1), Rules(Rate(2)), *arrays, *nested]

    def is_shared(first, second):
        last = LastRun()
        return StepCache(last).step(first, object) is StepCache(last).step(second, object)

    assert all(map(is_shared, readings(), readings()))
    assert not any(is_shared(*pair) for pair in combinations(readings(), 2))
    with pytest.raises(TypeError, match="cannot be recognised by a function"):
        StepCache().step([lambda: 1], object)
