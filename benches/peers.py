"""Times Devito and pystencils on diffusion alone, for `cargo bench --bench speed` to compare with.

Usage: python3 peers.py 400x400. Needs `pip install devito pystencils`.
Prints {"400x400": {"devito": ..., "pystencils": ...}} in billions of site updates a second, on one
thread in f64. Neither is asked for kinetics or periodic edges, so the comparison favours them.
"""

import json
import math
import os
import sys
import timeit

os.environ["OMP_NUM_THREADS"] = "1"
os.environ["DEVITO_LOGGING"] = "ERROR"

import devito
import numpy
import pystencils

DIFFUSION = 0.125


def time_devito(shape, step_pairs):
    grid = devito.Grid(shape, extent=[side - 1 for side in shape], dtype=numpy.float64)
    field = devito.TimeFunction(name="field", grid=grid, space_order=2)
    field.data.fill(0.1)
    update = devito.Eq(field.forward, field + DIFFUSION * field.laplace)
    sweep = devito.Operator([update], subs=grid.spacing_map)
    return best_seconds(lambda: sweep(time_m=0, time_M=2 * step_pairs - 1))


def time_pystencils(shape, step_pairs):
    even, odd = (numpy.full(numpy.add(shape, 2), 0.1) for _ in range(2))
    old = pystencils.Field.create_from_numpy_array("old", even)
    new = pystencils.Field.create_from_numpy_array("new", odd)
    axes = range(len(shape))
    laplacian = sum(old.neighbor(axis, 1) + old.neighbor(axis, -1) - 2 * old.center for axis in axes)
    update = pystencils.Assignment(new.center, old.center + DIFFUSION * laplacian)
    sweep = pystencils.create_kernel(update).compile()

    def run():
        for _ in range(step_pairs):
            sweep(old=even, new=odd)
            sweep(old=odd, new=even)

    return best_seconds(run)


def best_seconds(run):
    # The first of the four also compiles.
    return min(timeit.repeat(run, number=1, repeat=4))


name = sys.argv[1]
shape = tuple(int(side) for side in name.split("x"))
step_pairs = math.ceil(5e8 / math.prod(shape))
billions = 2 * step_pairs * math.prod(shape) / 1e9
timers = {"devito": time_devito, "pystencils": time_pystencils}
json.dump({name: {peer: billions / timer(shape, step_pairs) for peer, timer in timers.items()}}, sys.stdout)
