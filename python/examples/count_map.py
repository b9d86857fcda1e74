"""Maps the number of real roots over a grid of parameters, on a Dask cluster.

The roots are the points of an ellipse whose normals pass through (a, b). There are four of them
inside the ellipse's evolute, and two outside.

    python count_map.py normals.png --size 2000 [--scheduler ADDRESS]
"""

import argparse
from pathlib import Path

import numpy as np
from distributed import Client
from matplotlib import colormaps
from matplotlib.figure import Figure
from numpy.typing import NDArray

import floatgb

NORMALS = """
    vars: x, y
    params: a, b
    x^2/4 + y^2 = 1;
    4*y*(a - x) = x*(b - y);
"""
REACH = 3.5
# Enough that a task takes far longer than Dask takes to schedule it.
INSTANCES_PER_TASK = 100_000

Axis = NDArray[np.float64]
Counts = NDArray[np.intp]


def count_strip(rows: Axis, columns: Axis, family: floatgb.Family) -> Counts:
    """The distinct real roots for each `b` in `rows` and each `a` in `columns`."""
    values = np.stack(np.meshgrid(columns, rows), axis=-1)
    batch = family.solve_checked(values, real=True)
    counts = batch.counts
    for row, column in np.argwhere(batch.status == "doubtful"):
        counts[row, column] = len(family.prove(values[row, column]).real)
    return counts


def count_grid(client: Client, axis: Axis, instances_per_task: int = INSTANCES_PER_TASK) -> Counts:
    """The family is learnt once and sent to each worker. Only counts come back."""
    # Dask has a thread for each core already.
    family = client.scatter(floatgb.Family(NORMALS, threads=1), broadcast=True)  # type: ignore[no-untyped-call]
    height = max(1, instances_per_task // len(axis))
    strips = [axis[start : start + height] for start in range(0, len(axis), height)]
    futures = client.map(count_strip, strips, columns=axis, family=family)
    return np.concatenate([future.result() for future in futures])


def draw(axis: Axis, counts: Counts, path: Path) -> None:
    figure = Figure(figsize=(5, 4), layout="constrained")
    plot = figure.add_subplot(xlabel="a", ylabel="b", aspect="equal")
    colours = colormaps["Blues"].resampled(5)
    mesh = plot.pcolormesh(axis, axis, counts, cmap=colours, vmin=-0.5, vmax=4.5, rasterized=True)
    turn = np.linspace(0, 2 * np.pi, 200)
    plot.plot(2 * np.cos(turn), np.sin(turn), color="darkorange")
    figure.colorbar(mesh, ticks=range(5), label="real roots")
    figure.savefig(path)


def main() -> None:
    parser = argparse.ArgumentParser(description="Maps the number of normals to an ellipse.")
    parser.add_argument("picture", type=Path, help="the file to write, such as normals.png")
    parser.add_argument("--size", type=int, default=1000, help="points along each axis")
    parser.add_argument("--scheduler", help="the address of a cluster; by default a local one")
    arguments = parser.parse_args()
    if arguments.size < 2:
        parser.error("--size must be at least 2")
    axis = np.linspace(-REACH, REACH, arguments.size)
    local = {} if arguments.scheduler else {"host": "127.0.0.1", "dashboard_address": None}
    with Client(arguments.scheduler, **local) as client:  # type: ignore[no-untyped-call]
        draw(axis, count_grid(client, axis), arguments.picture)


if __name__ == "__main__":
    main()
