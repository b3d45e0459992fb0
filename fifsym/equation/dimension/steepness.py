"""A finite proof that a function is not Lipschitz along an axis.

If a chord has slope Q, its image under a map has a slope of at least (|S|·Q − M)/a, where M bounds
the slopes of the coefficients. Around a cycle of maps that multiplies |S|/a to more than 1, a chord
that is steep enough grows steeper for ever.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import cycle, islice, product
from math import prod

from sympy import QQ

from fifsym.equation.connections import cycle_among
from fifsym.equation.dimension.map_classes import Link
from fifsym.equation.evaluation.point_values import FractalValue
from fifsym.equation.functional_equation import Equation, Span
from fifsym.equation.terms.piecewise import across, local, local_box, stretched
from fifsym.equation.terms.term import Point
from fifsym.equation.verification.contraction import sup_bounds
from fifsym.exact import intervals
from fifsym.exact.intervals import Interval, magnitude
from fifsym.exact.number_types import Rational
from fifsym.exact.scalars import ONE, ZERO, Scalar, is_rational

# Chords to start from, as fractions of a domain: their ends, and their place on the other axes.
# Any would do, but for those that a symmetry of the data happens to keep level.
_CHORDS = (
    (QQ(2, 7), QQ(8, 11), QQ(5, 13)),
    (QQ(1, 17), QQ(9, 19), QQ(17, 23)),
    (QQ(16, 29), QQ(30, 31), QQ(5, 37)),
)
_DEPTHS = (48, 600)
_PATHS, _CYCLES_TRIED = 200, 2


def is_steep(equation: Equation, links: Sequence[Link], axis: int, *, brief: bool = False) -> bool:
    """Whether f is proven not to be Lipschitz along the axis, on the cells of a class."""
    loop = _growing_cycle(equation, links, axis)
    if not loop:
        return False
    threshold = _threshold(equation, loop, axis)
    return any(
        slope > threshold
        for depth in _DEPTHS[: 1 if brief else None]
        for chord in _CHORDS
        for slope in _slopes(equation, loop, axis, chord, depth)
    )


def is_steep_at_a_cycle(equation: Equation, links: Sequence[Link]) -> bool:
    """The same for a curve with variable scales, by chords that start at a periodic point.

    Of the scales, only their values on that point's orbit then matter.
    """
    loops = [_at_periodic_point(equation, loop) for loop in _short_cycles(links)]
    gains = [prod(_gain(equation, link, 0) for link in loop) for _, loop in loops]
    best = sorted(range(len(loops)), key=gains.__getitem__, reverse=True)[:_CYCLES_TRIED]
    for theta, loop in (loops[k] for k in best if gains[k] > 1):
        threshold = _threshold(equation, loop, 0)
        for depth, (other, *_) in product(_DEPTHS, _CHORDS):
            chord = (theta, other, ZERO)
            if other != theta and any(
                slope > threshold for slope in _slopes(equation, loop, 0, chord, depth)
            ):
                return True
    return False


def _short_cycles(links: Sequence[Link]) -> Iterator[list[Link]]:
    paths, count = [[link] for link in links], 0
    while paths and count < _PATHS:
        yield from (path for path in paths if path[-1].outer == path[0].inner)
        count += len(paths)
        longer = ([*path, link] for path in paths for link in links if link.inner == path[-1].outer)
        paths = list(islice(longer, _PATHS))


def _at_periodic_point(equation: Equation, loop: Sequence[Link]) -> tuple[Scalar, list[Link]]:
    """The θ that a cycle fixes, and its links with the sizes of their scales on that orbit."""
    boxes = [local_box(equation.box(link.cell), equation.box(link.outer)) for link in loop]
    ((start, end),) = reduce(lambda inner, outer: stretched(outer, inner), boxes)
    fixed = start / (1 - (end - start))
    theta: Point = (fixed,)
    sharpened = []
    for link, box in zip(loop, boxes, strict=True):
        size = abs(equation.maps[link.number].scale[0][0].interval(theta, 64))
        sharpened.append(link._replace(least=size.ends()[0]))
        theta = across(box, theta)
    return fixed, sharpened


def _below(value: Scalar) -> Rational:
    return value if is_rational(value) else intervals.ends(intervals.of_scalar(value, 256))[0]


def _gain(equation: Equation, link: Link, axis: int) -> Rational:
    return _below(link.least / equation.ratios(link.cell, link.inner)[axis])


def _growing_cycle(equation: Equation, links: Sequence[Link], axis: int) -> list[Link]:
    """Links whose gains multiply to more than 1, in the order that they apply (Bellman-Ford)."""
    gains = [(_gain(equation, link, axis), link) for link in links]
    gains.sort(key=lambda pair: pair[0], reverse=True)
    for gain, link in gains:
        if gain > 1 and link.inner == link.outer:
            return [link]
    best = {link.outer: ONE for link in links}
    chosen: dict[Span, Link] = {}
    for _ in range(2 * len(best)):
        for gain, link in gains:
            if gain * best[link.inner] > best[link.outer]:
                best[link.outer], chosen[link.outer] = gain * best[link.inner], link
        if spans := cycle_among({span: link.inner for span, link in chosen.items()}):
            return [chosen[span] for span in spans]
    return []


def _threshold(equation: Equation, loop: Sequence[Link], axis: int) -> Rational:
    """The slope above which one turn of the cycle, Q → gain·Q − loss, makes a chord steeper."""
    gain, loss = ONE, ZERO
    for link in loop:
        _, ((scale,),), (shift,) = equation.maps[link.number]
        drift = shift.diff(axis).bound() + scale.diff(axis).bound() * sup_bounds(equation)[0]
        start, end = equation.box(link.cell)[axis]
        step = _gain(equation, link, axis)
        gain, loss = gain * step, loss * step + drift * magnitude(ONE / (end - start))
    assert gain > 1
    return loss / (gain - 1)


def _slopes(
    equation: Equation, loop: Sequence[Link], axis: int, chord: Point, depth: int
) -> Iterator[Rational]:
    """Rationals below the slope of a chord, after each turn of the cycle."""
    path = list(islice(cycle(loop), len(loop) * max(depth // len(loop), 2)))
    shrinkage = (magnitude(ONE / link.ratios[axis]) for link in path)
    bits = 128 + sum(int(factor + 1).bit_length() for factor in shrinkage)
    ends = []
    for along in chord[:2]:
        theta = tuple(along if k == axis else chord[2] for k in range(equation.dims))
        point = across(equation.box(loop[0].inner), theta)
        value = intervals.ends(FractalValue(equation, point).interval(64))
        ends.append((point, intervals.between(*value, bits)))
    for steps, link in enumerate(path, start=1):
        ends = [_image(equation, link, *end, bits) for end in ends]
        if steps % len(loop) == 0:
            (left, low), (right, high) = ends
            run = intervals.of_scalar(right[axis] - left[axis], bits)
            yield intervals.ends(abs((high - low) / run))[0]


def _image(
    equation: Equation, link: Link, point: Point, value: Interval, bits: int
) -> tuple[Point, Interval]:
    _, ((scale,),), (shift,) = equation.maps[link.number]
    theta = local(point, equation.box(link.inner))
    image = scale.interval(theta, bits) * value + shift.interval(theta, bits)
    return across(equation.box(link.cell), theta), image
