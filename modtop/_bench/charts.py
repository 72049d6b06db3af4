"""A benchmark's charts, as PNG."""

import io
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator


def gap_charts(rows: pd.DataFrame) -> bytes:
    """For each collection: how many instances end within each gap, and the gap against the size."""
    collections = rows.groupby("collection")
    figure = Figure(figsize=(12, 4.5 * len(collections)), layout="constrained")
    grid = figure.subplots(len(collections), 2, squeeze=False)
    for (profile, by_size), (collection, group) in zip(grid, collections, strict=True):
        least, most = min(0, group["best_gap"].min()), max(1, group["best_gap"].max()) * 1.1
        for (name, own), marker in zip(group.groupby("algorithm", sort=False), cycle("osD^vP*X")):
            gaps = np.unique([least, *own["best_gap"], most])
            within = [100 * (own["best_gap"] <= gap).mean() for gap in gaps]
            style = "-" if own["measured"].all() else "--"
            profile.step(gaps, within, style, where="post", label=name, marker=marker, markevery=[len(gaps) // 2])
            by_size.scatter(own["patients"], own["best_gap"], s=18, marker=marker, alpha=0.7)
        profile.set(xlabel="gap to the best known (%)", ylabel="instances within that gap (%)", ylim=(0, 102))
        profile.set_title(f"{collection}: best of the seeds (dashed: listed, not run here)", parse_math=False)
        by_size.set(xlabel="patients", ylabel="gap to the best known (%)", xscale="log")
        by_size.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        by_size.xaxis.set_major_formatter("{x:g}")
        by_size.minorticks_off()
        profile.set_xscale("symlog", linthresh=0.1)  # or a weak peer would squeeze the others into a corner
        profile.xaxis.set_major_formatter("{x:g}")
        profile.legend(loc="lower right")
        profile.grid(alpha=0.3)
        by_size.grid(alpha=0.3)
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=110)
    return picture.getvalue()
