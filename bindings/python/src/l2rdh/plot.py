"""Matplotlib plots of histograms and miss-rate curves."""

from __future__ import annotations

from typing import Any, Iterable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import doubles
from ._cache import size_text
from ._errors import ArgumentError

try:
    from matplotlib import pyplot, ticker
except ImportError as error:
    raise ImportError("l2rdh.plot needs Matplotlib, which the extra l2rdh[plot] adds") from error

__all__ = ["histogram", "miss_rates"]

# Okabe and Ito's colours, which colour-blind readers tell apart.
_COLORS = ["#0072b2", "#e69f00", "#009e73", "#d55e00", "#56b4e9", "#cc79a7", "#000000"]
_DASHES = ["-", "--", ":", "-."]
_MARKERS = "os^Dv"
_METRICS = {"l2_miss_rate": "L2 miss rate", "global_miss_rate": "Global miss rate",
            "l2_mpki": "L2 misses per thousand instructions"}


def _axes(ax: Any) -> Any:
    return pyplot.subplots(layout="constrained")[1] if ax is None else ax


def _literal(text: str) -> str:
    """Keeps Matplotlib from reading a name as mathematics, or hiding it for its underscore."""
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")


def histogram(bins: ArrayLike, *, label: str | None = None, ax: Any = None) -> Any:
    """Draws a histogram on `ax` or on a new figure, and returns the axes.

    The last bin and the cold references are no distances, so they stand apart on the right.
    """
    counts = doubles(bins, "bins", 1)
    cutoff = len(counts) - 1
    if cutoff < 1:
        raise ArgumentError("a histogram has at least two bins")
    ax = _axes(ax)
    color = _COLORS[len(ax.patches) % len(_COLORS)]
    ax.stairs(counts[:-1], np.arange(cutoff + 1) - 0.5, color=color, linewidth=1.5,
              label=label and _literal(label))
    apart = [1.8 * cutoff, 4 * cutoff] if cutoff > 64 else [1.15 * cutoff + 0.5, 1.3 * cutoff + 1.5]
    ax.plot(apart, [counts[-1], getattr(bins, "cold", 0)], "o", color=color, clip_on=False)
    if cutoff > 64:
        ax.set_xscale("symlog", base=2, linthresh=2, linscale=1)
        ticks = [0, *(4**power for power in range(16) if 4**power <= cutoff / 2)]
    else:
        ticks = list(range(0, cutoff, max(cutoff // 8, 1)))
    ax.set_xticks([*ticks, *apart], [*map(str, ticks), f"\u2265{cutoff}", "cold"])
    ax.set_yscale("symlog", linthresh=1)
    ax.set_ylim(0, 2 * max(ax.dataLim.ymax, 1))
    ax.set(xlim=(-0.5, 1.1 * apart[1]), xlabel="Distance within the set", ylabel="References")
    if label:
        ax.legend()
    return ax


def _traits(row: Mapping[str, Any]) -> tuple[str, ...]:
    """Tells which curve a row is on."""
    return (row.get("trace", ""), f"L1 {size_text(row['l1_size'])}:{row['l1_ways']}",
            f"{row['l2_ways']}-way", row["policy"], row["method"])


def miss_rates(rows: Iterable[Mapping[str, Any]], *, metric: str = "l2_miss_rate",
               ax: Any = None) -> Any:
    """Draws a metric against L2 size on `ax` or on a new figure, and returns the axes.

    `rows` come from a sweep or a simulation, or are a DataFrame of them. Each trace, L1, way
    count, policy and method has its own curve.
    """
    curves: dict[tuple[str, ...], dict[int, float]] = {}
    for row in rows.to_dict("records") if hasattr(rows, "to_dict") else rows:
        if metric not in row or "l2_size" not in row:
            raise ArgumentError(f"every row needs an L2 and the column {metric!r}")
        curves.setdefault(_traits(row), {})[row["l2_size"]] = row[metric]
    if not curves:
        raise ArgumentError("there are no rows to plot")
    ax = _axes(ax)
    hues, styles = (list(dict.fromkeys(key[part] for key in curves))
                    for part in (slice(3), slice(3, None)))
    # The trace and the L1 are named only where they tell curves apart.
    named = [place > 1 or len(set(values)) > 1 for place, values in enumerate(zip(*curves))]
    for key, points in curves.items():
        lap, hue = divmod(hues.index(key[:3]), len(_COLORS))
        ax.plot(*zip(*sorted(points.items())), color=_COLORS[hue], markersize=4,
                marker=_MARKERS[lap % len(_MARKERS)],
                linestyle=_DASHES[styles.index(key[3:]) % len(_DASHES)],
                label=_literal(", ".join(trait for trait, show in zip(key, named) if show)))
    ax.set_xscale("log", base=2)
    ax.xaxis.set_major_formatter(lambda size, _: size_text(round(size)))
    if metric.endswith("_rate"):
        ax.yaxis.set_major_formatter(ticker.PercentFormatter(1))
    ax.set(xlabel="L2 size (bytes)", ylabel=_METRICS.get(metric, metric),
           ylim=(0, 1.05 * ax.dataLim.ymax or 1))
    ax.grid(alpha=0.3)
    ax.legend()
    return ax
