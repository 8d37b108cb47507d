"""The plots hold the numbers that they were given."""

import io

import pytest

import l2rdh

pyplot = pytest.importorskip("matplotlib.pyplot")
plot = pytest.importorskip("l2rdh.plot")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def test_histogram():
    ax = plot.histogram(l2rdh.Histogram([5, 0, 2, 7], cold=3), label="_$x^$")
    assert ax.patches[0].get_data().values.tolist() == [5, 0, 2]
    assert list(ax.lines[0].get_ydata()) == [7, 3]
    assert [tick.get_text() for tick in ax.get_xticklabels()] == ["0", "1", "2", "\u22653", "cold"]
    assert len(ax.get_legend().get_texts()) == 1
    ax.figure.savefig(io.BytesIO(), format="svg")


def test_miss_rates():
    rows = l2rdh.profile(list(range(0, 256 * 1024, 64)) * 4).sweep("512K,128K:4,8")
    ax = plot.miss_rates(rows)
    assert {line.get_label(): line.get_xydata().tolist() for line in ax.lines} == {
        f"{ways}-way, lru, exact": [[2**17, 1], [2**19, 0.25]] for ways in (4, 8)}
    for bad in ([], l2rdh.simulate([0])):
        with pytest.raises(l2rdh.ArgumentError):
            plot.miss_rates(bad)
