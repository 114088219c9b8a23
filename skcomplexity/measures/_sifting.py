"""The kernels of the empirical mode decomposition."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from skcomplexity._common.checks import Floats
from skcomplexity._common.compiling import kernel

_LANES = 8
_STRIDE = 32
_DOUBLES = ir.VectorType(ir.DoubleType(), _LANES)


def _vector_at(context: Any, builder: Any, kind: Any, value: Any, start: Any, vector: Any) -> Any:
    array = context.make_array(kind)(context, builder, value)
    if context.enable_boundscheck:
        last = builder.add(start, start.type(vector.count - 1))
        cgutils.do_boundscheck(context, builder, last, array.nitems)
    return builder.bitcast(builder.gep(array.data, [start]), vector.as_pointer())


@intrinsic
def _steps(typing_context: Any, series: Any, start: Any) -> Any:
    """Return bit masks of the 32 samples from `start` that rise, and of those that are level."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = ir.VectorType(ir.DoubleType(), _STRIDE)
        here, before = (
            builder.load(_vector_at(context, builder, series, args[0], at, vector), align=8)
            for at in (args[1], builder.sub(args[1], args[1].type(1)))
        )
        masks = (builder.fcmp_ordered(relation, here, before) for relation in (">", "=="))
        words = [
            builder.zext(builder.bitcast(mask, ir.IntType(_STRIDE)), args[1].type) for mask in masks
        ]
        return context.make_tuple(builder, signature.return_type, words)

    return types.UniTuple(types.intp, 2)(series, types.intp), generate


@intrinsic
def _lowest_bit(typing_context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], cgutils.true_bit)

    return word(word), generate


@intrinsic
def _subtract_cubic(
    typing_context: Any, source: Any, out: Any, start: Any, t: Any, coefficients: Any
) -> Any:
    """Write eight samples from `start` of `source`, less a cubic at t ... t + 7, to `out`."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        def spread(value: Any) -> Any:
            first = builder.insert_element(_DOUBLES(None), value, ir.IntType(32)(0))
            return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), _LANES)(None))

        def pointer(which: int) -> Any:
            return _vector_at(
                context, builder, signature.args[which], args[which], args[2], _DOUBLES
            )

        times = builder.fadd(spread(args[3]), _DOUBLES([float(lane) for lane in range(_LANES)]))
        total, *others = map(spread, cgutils.unpack_tuple(builder, args[4]))
        for coefficient in others:
            total = builder.fadd(builder.fmul(total, times), coefficient)
        builder.store(builder.fsub(builder.load(pointer(0), align=8), total), pointer(1), align=8)

    return types.void(source, out, types.intp, types.float64, coefficients), generate


@kernel
def _find_extrema(series: Floats, doubled: np.ndarray) -> int:
    """List twice the position of each extremum; maxima and minima alternate.

    A plateau is one extremum, at its middle, which may lie between two samples.
    """
    start = 1
    while start < len(series) and series[start] == series[0]:
        start += 1
    if start >= len(series):
        return 0
    was_rising = np.int64(series[start] > series[0])
    count = np.uint64(0)
    # `start` is where the latest value began.
    for first in range(start + 1, len(series), _STRIDE):
        rises, ties = _steps(series, first) if first + _STRIDE <= len(series) else (0, 1)
        if ties or start != first - 1:
            for i in range(first, min(first + _STRIDE, len(series))):
                value, previous = series[np.uint64(i)], series[np.uint64(i - 1)]
                if value != previous:
                    rising = np.int64(value > previous)
                    doubled[count] = start + i - 1
                    count += np.uint64(rising != was_rising)
                    was_rising, start = rising, i
            continue
        turns = (rises ^ (2 * rises + was_rising)) & (2**_STRIDE - 1)
        while turns:
            doubled[count] = 2 * (start + _lowest_bit(turns))
            count += np.uint64(1)
            turns &= turns - 1
        was_rising, start = rises >> (_STRIDE - 1), first + _STRIDE - 1
    return np.int64(count)


@kernel
def _place_knots(series: Floats, doubled: np.ndarray, positions: Floats, values: Floats) -> None:
    """Copy the extrema to knots 4 onwards, and mirror two of each kind about each end sample."""
    count = len(doubled)
    for j in range(count):
        positions[j + 4] = 0.5 * doubled[j]
        values[j + 4] = series[np.uint32(doubled[j] >> 1)]
    for kind in range(2):
        for step in (0, 2):
            first, last = 4 + kind, count + 2 + kind
            positions[first - 2 - step] = -positions[first + step]
            values[first - 2 - step] = values[first + step]
            positions[last + 2 + step] = 2 * (len(series) - 1) - positions[last - step]
            values[last + 2 + step] = values[last - step]


@kernel
def _solve_splines(positions: Floats, values: Floats, bends: Floats, factors: Floats) -> None:
    """Find a sixth of the second derivatives of both natural splines, by the Thomas algorithm.

    Even knots belong to one spline and odd knots to the other. Taking them in turn lets the
    processor overlap the two chains of divisions.
    """
    count = len(positions)
    factor = other_factor = bend = other_bend = 0.0
    for j in range(count - 4):
        before, after = positions[j + 2] - positions[j], positions[j + 4] - positions[j + 2]
        turn = (values[j + 4] - values[j + 2]) * before - (values[j + 2] - values[j]) * after
        pivot = 1 / (2 * (before + after) - before * factor)
        factor, other_factor = other_factor, after * pivot
        bend, other_bend = other_bend, (turn / (before * after) - before * bend) * pivot
        factors[j + 2], bends[j + 2] = other_factor, other_bend
    bends[0] = bends[1] = bends[count - 2] = bends[count - 1] = bend = other_bend = 0.0
    for back in range(count - 4):
        j = np.uint64(count - 3 - back)
        bend, other_bend = other_bend, bends[j] - factors[j] * bend
        bends[j] = other_bend


@kernel
def _subtract_half_envelope(
    positions: Floats, values: Floats, bends: Floats, source: Floats, out: Floats
) -> None:
    """Use every other knot, eight samples at a time. The next piece overwrites any overrun."""
    n = len(source) - _LANES
    start = 0
    for piece in range((len(positions) + 1) // 2 - 3):
        j, k = np.uint64(2 * piece + 2), np.uint64(2 * piece + 4)
        left, width = positions[j], positions[k] - positions[j]
        half_inverse = 0.5 / width
        cubic = (
            (bends[k] - bends[j]) * half_inverse,
            1.5 * bends[j],
            (values[k] - values[j]) * half_inverse - width * (bends[j] + 0.5 * bends[k]),
            0.5 * values[j],
        )
        stop = min(np.int64(positions[k] + 0.5), n)
        while start < stop:
            _subtract_cubic(source, out, start, start - left, cubic)
            start += _LANES
        start = stop


@kernel
def sift(residue: Floats, n_sifts: int, modes: Floats) -> int:
    """Move modes out of `residue` into the rows of `modes`, and return how many there are."""
    n = len(residue)
    doubled = np.empty(n, np.uint32)
    positions, values = np.empty(n + 8), np.empty(n + 8)
    bends, mode, scratch = np.empty(n + 8), np.zeros(n + _LANES), np.zeros(n + _LANES)
    for i in range(n):
        mode[i] = residue[i]
    for index in range(len(modes)):
        for done in range(n_sifts):
            count = _find_extrema(mode[:n], doubled)
            if count < 4:
                if done == 0:
                    return index
                break
            knots = positions[: count + 8]
            _place_knots(mode[:n], doubled[:count], knots, values)
            _solve_splines(knots, values, bends, scratch)
            _subtract_half_envelope(knots, values, bends, mode, scratch)
            _subtract_half_envelope(knots[1:], values[1:], bends[1:], scratch, mode)
        for i in range(n):
            modes[index, i] = mode[i]
            residue[i] = mode[i] = residue[i] - mode[i]
    return len(modes)
