"""The example for Dask, on a local cluster."""

from pathlib import Path

import count_map
import numpy as np
from distributed import Client
from matplotlib.image import imread


def test_four_normals_inside_the_evolute(tmp_path: Path) -> None:
    axis = np.linspace(-3.5, 3.5, 29)
    with Client(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as client:
        counts = count_map.count_grid(client, axis, instances_per_task=100)

    a, b = np.meshgrid(axis, axis)
    beyond = np.cbrt(2 * a) ** 2 + np.cbrt(b) ** 2 - np.cbrt(3) ** 2
    # The grid meets the evolute only in its four cusps, where three roots are one.
    assert np.count_nonzero(abs(beyond) < 1e-9) == 4
    assert (counts == np.where(beyond < -1e-9, 4, 2)).all()

    count_map.draw(axis, counts, tmp_path / "map.png")
    assert imread(tmp_path / "map.png").std() > 0
