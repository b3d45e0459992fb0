"""Ordinary jobs against the release 740f197, each in a fresh process."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks import samples
from benchmarks.harness import faster, require
from benchmarks.processes import checkout, run

RELEASE = "740f197"

# Wang and Yu, J. Approx. Theory 175 (2013).
WANG_AND_YU = """
x = [0, 0.3, 0.5, 0.8, 1]
scales = ["0.4 sin(5x) + 0.2", "0.3 cos(10x)", "0.5 exp(-2x) + 0.2", "0.2 exp(x) sin(x) + 0.1"]
f = fs.alpha_fractal(fs.affine(x, [0.2, 0.5, 0.3, 0.8, 0.6], scale=0), x, scale=scales)
"""
HIDDEN = """
z = [3, 2, 8, 5]
f = fs.hidden_variable(samples.X, samples.Y, z, scale=0.9, coupling=0.2, hidden_scale=-0.7)
"""


def overlap(ours, theirs):
    return max(ours[0], theirs[0]) <= min(ours[1], theirs[1])


def four_digits(ours, theirs):
    return overlap(ours, theirs) and ours[1] - ours[0] <= 2e-4 * ours[1]


def both_succeed(ours, theirs):
    return ours == theirs == 0


# What is done, its set-up, the job, when the two results agree, and the target.
JOBS = [
    (
        "257 × 257 heights, to `to_numpy()`",
        "heights = samples.heights(257)",
        "float(fs.grid([range(257)] * 2, heights, scale=0.3).to_numpy()(100.5, 30.25))",
        np.isclose,
        10,
    ),
    (
        "`sup_norm` of Wang and Yu's example, 2 digits",
        WANG_AND_YU,
        "list(map(float, fs.bounds.sup_norm(f, digits=2)))",
        overlap,
        10,
    ),
    ("Its `integral`, to 15 digits", WANG_AND_YU, "float(f.integral().evalf(15))", np.isclose, 10),
    (
        "`sup_norm` of a hidden-variable function against sin x, 4 digits",
        HIDDEN,
        "list(map(float, fs.bounds.sup_norm(f, 'sin(x)')))",
        four_digits,
        10,
    ),
    (
        "`fifsym build` on 10,000 measured points",
        "",
        "main(['build', 'series.csv', '--scale', '0.3'])",
        both_succeed,
        3,
    ),
    ("`fifsym reproduce`", "", "main(['reproduce'])", both_succeed, 3),
]
if hasattr(os, "sched_setaffinity"):
    ONE_CORE = "os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})"
    JOBS.append(("The same, on one core", ONE_CORE, "main(['reproduce'])", both_succeed, None))


def rows():
    with TemporaryDirectory() as name:
        folder = Path(name)
        release = checkout(RELEASE, folder / "release")
        points = np.transpose(samples.series(10_000))
        np.savetxt(folder / "series.csv", points, "%.3f", ",", header="x,y", comments="")
        for title, setup, job, agree, target in JOBS:
            turns = [(run(job, folder, setup), run(job, folder, setup, release)) for _ in range(3)]
            require(agree(*(outcome.result for outcome in turns[0])), title)
            ours, theirs = ([turn[k].seconds for turn in turns] for k in (0, 1))
            yield faster(title, RELEASE, ours, theirs, target)
