"""Exact counts of matching templates, by bitsets.

Templates are ordered by their first value, so those that match one there are a contiguous run.
That order is cut into *slabs*, and each slab into *blocks* of 512 templates.

- In a slab, each later position's ranks become local ranks, which keeps all tables small.
- In a block, row j of a position's table has the bits of the j templates with the smallest value
  at that position. The templates that match there are the XOR of two rows; those that match
  everywhere are the AND over positions.
- For m <= 2, a run that covers a whole slab needs no blocks: what remains is a count of the points
  in an interval or a rectangle, which takes constant time. This is what keeps long recordings
  well below quadratic cost.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model
from numpy.typing import NDArray

from skcomplexity._common.checks import Floats
from skcomplexity._common.compiling import inlined, kernel
from skcomplexity.measures._sorting import Indices, rank_windows

Words = NDArray[np.uint64]
LocalRanks = NDArray[np.uint16]
Counts = NDArray[np.int64]

BLOCK = 512
_SMALLEST_SLAB = 2048
# Measured: larger slabs mean fewer steps, but their tables outgrow the processor's caches.
_RUNS_THAT_DOUBLE_THE_SLAB = (3000, 12_000, 150_000)
_LOW_HALF = 2**32 - 1
_WORD = ir.IntType(64)
_VECTOR = ir.VectorType(_WORD, BLOCK // 64)


class _BitsetType(types.Type):
    """512 bits in registers. LLVM lowers the operations on them for any processor."""


_BITSET = _BitsetType("skcomplexity.bitset")


@register_model(_BitsetType)
class _BitsetModel(models.PrimitiveModel):
    def __init__(self, manager: Any, front_type: Any) -> None:
        super().__init__(manager, front_type, _VECTOR)


def _row_pointer(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    table_type, row_type = signature.args[:2]
    table = context.make_array(table_type)(context, builder, args[0])
    row = context.cast(builder, args[1], row_type, types.intp)
    if context.enable_boundscheck:
        cgutils.do_boundscheck(context, builder, row, builder.extract_value(table.shape, 0))
    start = builder.gep(table.data, [builder.mul(row, row.type(_VECTOR.count))])
    return builder.bitcast(start, _VECTOR.as_pointer())


def _call(builder: Any, name: str, result: Any, argument: Any) -> Any:
    kind = ir.FunctionType(result, [argument.type])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [argument])


@intrinsic
def _load(typing_context: Any, table: Any, row: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_row_pointer(context, builder, signature, args), align=8)

    return _BITSET(table, row), generate


@intrinsic
def _store(typing_context: Any, table: Any, row: Any, bits: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _row_pointer(context, builder, signature, args), align=8)

    return types.void(table, row, bits), generate


@intrinsic
def _xor(typing_context: Any, left: Any, right: Any) -> Any:
    return _BITSET(left, right), lambda context, builder, signature, args: builder.xor(*args)


@intrinsic
def _and(typing_context: Any, left: Any, right: Any) -> Any:
    return _BITSET(left, right), lambda context, builder, signature, args: builder.and_(*args)


@intrinsic
def _single_bit(typing_context: Any, position: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        def spread(word: Any) -> Any:
            first = builder.insert_element(_VECTOR(None), word, _WORD(0))
            lanes = ir.VectorType(ir.IntType(32), _VECTOR.count)(None)
            return builder.shuffle_vector(first, first, lanes)

        at = context.cast(builder, args[0], position, types.int64)
        bit = spread(builder.shl(_WORD(1), builder.and_(at, _WORD(63))))
        lane = spread(builder.lshr(at, _WORD(6)))
        chosen = builder.icmp_unsigned("==", lane, _VECTOR(list(range(_VECTOR.count))))
        return builder.select(chosen, bit, _VECTOR(None))

    return _BITSET(position), generate


@intrinsic
def _count_both(typing_context: Any, shorter: Any, longer: Any) -> Any:
    """Count the bits of two sets, into the high and the low half of one integer."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        high, low = (_call(builder, "llvm.ctpop.v8i64", _VECTOR, bits) for bits in args)
        packed = builder.add(builder.shl(high, ir.Constant(_VECTOR, [32] * _VECTOR.count)), low)
        return _call(builder, "llvm.vector.reduce.add.v8i64", _WORD, packed)

    return types.int64(shorter, longer), generate


@intrinsic
def _bit_count(typing_context: Any, word: Any) -> Any:
    return types.int64(types.uint64), lambda context, builder, signature, args: builder.ctpop(*args)


@intrinsic
def _bits_below(typing_context: Any, word: Any, position: Any) -> Any:
    """Count the bits of `word` below bit ``position % 64``."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        shift = builder.and_(context.cast(builder, args[1], position, types.int64), _WORD(63))
        mask = builder.sub(builder.shl(_WORD(1), shift), _WORD(1))
        return builder.ctpop(builder.and_(args[0], mask))

    return types.int64(types.uint64, position), generate


@kernel
def _aligned_rows(n_rows: int) -> Words:
    """Allocate bitsets that each fill exactly one cache line."""
    words = np.empty(8 * n_rows + 8, np.uint64)
    skip = (-np.int64(words.ctypes.data) % 64) // 8
    return words[skip : skip + 8 * n_rows].reshape((n_rows, 8))


@kernel
def _first_above(ascending: Indices, limit: int) -> int:
    low, high = 0, len(ascending)
    while low < high:
        middle = (low + high) // 2
        if ascending[middle] > limit:
            high = middle
        else:
            low = middle + 1
    return low


@kernel
def _runs(
    order: Indices, windows: Indices, m: int, both_sides: bool
) -> tuple[Indices, Indices, Indices]:
    """Order the templates by first value, and give each its run of candidates in that order."""
    n_templates = len(order) - m
    templates = np.empty(n_templates + 1, np.uint32)
    before = np.empty(len(order) + 1, np.uint32)
    count = 0
    for rank in range(len(order)):
        before[rank] = count
        templates[np.uint32(count)] = order[rank]
        count += order[rank] < n_templates
    before[len(order)] = count
    starts, stops = np.empty(n_templates, np.uint32), np.empty(n_templates, np.uint32)
    for q in range(n_templates):
        starts[q] = before[windows[templates[q], 1]] if both_sides else q + 1
        stops[q] = before[windows[templates[q], 2]]
    return templates[:n_templates], starts, stops


@kernel
def _gather(windows: Indices, templates: Indices, m: int) -> Indices:
    """Copy each later position's windows into the templates' order, as many slabs read them."""
    gathered = np.empty((m, len(templates), 3), np.uint32)
    for q in range(len(templates)):
        for k in range(m):
            for field in range(3):
                gathered[k, q, field] = windows[np.uint32(templates[q] + k + 1), field]
    return gathered


@kernel
def _localise(
    members: Indices, queries: Indices, directory: Words, owners: LocalRanks, bounds: LocalRanks
) -> None:
    """For one position, rank the slab's members, and put the queries' windows in those ranks.

    `directory` holds, for every 64 global ranks, the members' bits and how many came before.
    """
    directory[:] = 0
    for member in range(len(members)):
        rank = members[member, 0]
        directory[np.uint32(rank >> 6), 0] |= np.uint64(1) << np.uint64(rank & 63)
    total = 0
    for row in range(len(directory)):
        directory[row, 1] = total
        total += _bit_count(directory[row, 0])
    for member in range(len(members)):
        owners[np.uint32(_local_rank(directory, members[member, 0]))] = member
    for q in range(len(queries)):
        bounds[q, 0] = _local_rank(directory, queries[q, 1])
        bounds[q, 1] = _local_rank(directory, queries[q, 2])


@kernel
def _local_rank(directory: Words, rank: int) -> int:
    row = np.uint32(rank >> 6)
    return np.int64(directory[row, 1]) + _bits_below(directory[row, 0], rank)


@kernel
def _bundle_tables(
    owners: LocalRanks, bundle: int, rows_of_rank: Words, members: LocalRanks
) -> None:
    """For one position and four blocks, list the members by value and count those below each rank.

    The four counts share a word, so that one pass over the slab serves all four blocks.
    """
    packed = np.uint64(0)
    for rank in range(len(owners)):
        rows_of_rank[rank] = packed
        owner = owners[rank]
        block = (owner >> 9) & 3
        inside = np.uint64(owner >> 11 == bundle)
        shift = np.uint64(16 * block)
        # A member of another bundle is written to a free place, and later overwritten.
        members[np.uint32(block), np.uint16(packed >> shift)] = owner & (BLOCK - 1)
        packed += inside << shift
    rows_of_rank[len(owners)] = packed


@kernel
def _prefix_bitsets(members: LocalRanks, rows: Words) -> None:
    rows[0] = 0
    bits = _load(rows, 0)
    for j in range(len(members)):
        bits = _xor(bits, _single_bit(members[j]))
        _store(rows, j + 1, bits)


@inlined
def _scan(
    m: int,
    rows: Words,
    rows_of_rank: Words,
    shift: int,
    bounds: LocalRanks,
    starts: Indices,
    stops: Indices,
    base: int,
    counts: Counts,
    first: int,
    last: int,
) -> None:
    for q in range(np.uint64(first), np.uint64(last)):
        longer = _xor(
            _load(rows, max(np.int64(starts[q]) - base, 0)),
            _load(rows, min(np.int64(stops[q]) - base, BLOCK)),
        )
        shorter = longer
        for k in range(m):
            low = np.uint16(rows_of_rank[k, bounds[k, q, 0]] >> shift)
            high = np.uint16(rows_of_rank[k, bounds[k, q, 1]] >> shift)
            table = (k + 1) * (BLOCK + 1)
            inside = _xor(_load(rows, table + low), _load(rows, table + high))
            shorter, longer = longer, _and(longer, inside)
        counts[q] += _count_both(shorter, longer)


@kernel
def _scan_block(
    rows: Words,
    rows_of_rank: Words,
    shift: int,
    bounds: LocalRanks,
    starts: Indices,
    stops: Indices,
    base: int,
    counts: Counts,
    first: int,
    last: int,
) -> None:
    """Add to the queries in range(first, last) their matches in the block that begins at `base`."""
    m = len(bounds)
    # A constant m lets the compiler unroll the loop over positions.
    if m == 3:
        _scan(3, rows, rows_of_rank, shift, bounds, starts, stops, base, counts, first, last)
    elif m == 2:
        _scan(2, rows, rows_of_rank, shift, bounds, starts, stops, base, counts, first, last)
    elif m == 1:
        _scan(1, rows, rows_of_rank, shift, bounds, starts, stops, base, counts, first, last)
    else:
        _scan(m, rows, rows_of_rank, shift, bounds, starts, stops, base, counts, first, last)


@kernel
def _scan_covered_block(
    rows: Words,
    rows_of_rank: Words,
    shift: int,
    bounds: LocalRanks,
    counts: Counts,
    first: int,
    last: int,
) -> None:
    """Do the same for m = 2 and runs that cover the block, where B needs no bits."""
    y_table, z_table = BLOCK + 1, 2 * (BLOCK + 1)
    for q in range(np.uint64(first), np.uint64(last)):
        y0 = np.int64(np.uint16(rows_of_rank[0, bounds[0, q, 0]] >> shift))
        y1 = np.int64(np.uint16(rows_of_rank[0, bounds[0, q, 1]] >> shift))
        z0 = np.uint16(rows_of_rank[1, bounds[1, q, 0]] >> shift)
        z1 = np.uint16(rows_of_rank[1, bounds[1, q, 1]] >> shift)
        in_y = _xor(_load(rows, y_table + y0), _load(rows, y_table + y1))
        in_z = _xor(_load(rows, z_table + z0), _load(rows, z_table + z1))
        counts[q] += ((y1 - y0) << 32) + _count_both(_xor(in_y, in_y), _and(in_y, in_z))


@kernel
def _plane_tables(owners: LocalRanks) -> tuple[Words, Words]:
    """Index a full slab's points (y, z), the local ranks of positions 1 and 2.

    ``coarse[w, g]`` has the bits of y-word w whose z is below 32 g, and the count in earlier words.
    ``fine[z]`` has, among the 32 points of z's group in y order, the bits of those below z.
    """
    size = owners.shape[1]
    n_groups = size // 32
    z_of_member = np.empty(size, np.uint16)
    for rank in range(size):
        z_of_member[owners[1, rank]] = rank
    coarse = np.zeros((size // 64 + 1, n_groups + 2, 2), np.uint64)
    fine = np.zeros(size + 1, np.uint32)
    seen = np.zeros(n_groups, np.uint64)
    for y in range(size):
        z = z_of_member[owners[0, y]]
        group = np.uint32(z >> 5)
        coarse[np.uint32(y >> 6), np.uint32(group + 1), 0] |= np.uint64(1) << np.uint64(y & 63)
        fine[z] = np.uint64(1) << seen[group]
        seen[group] += np.uint64(1)
    for column in range(size // 64):
        word = np.uint64(0)
        for group in range(n_groups + 2):
            word |= coarse[column, group, 0]
            coarse[column, group, 0] = word
            coarse[column + 1, group, 1] = np.int64(coarse[column, group, 1]) + _bit_count(word)
    below = np.uint32(0)
    for z in range(size):
        below = below if z & 31 else np.uint32(0)
        fine[z], below = below, np.uint32(below | fine[z])
    return coarse, fine


@kernel
def _scan_slab(
    owners: LocalRanks, bounds: LocalRanks, counts: Counts, first: int, last: int
) -> None:
    """Add to each query its matches in a slab that its run covers whole, for m = 1 or 2."""
    queries = range(np.uint64(first), np.uint64(last))
    if len(bounds) == 1:
        for q in queries:
            counts[q] += (owners.shape[1] << 32) + np.int64(bounds[0, q, 1] - bounds[0, q, 0])
        return
    coarse, fine = _plane_tables(owners)

    def below(y: int, z: int) -> int:
        group, column = np.uint32(z >> 5), np.uint32(y >> 6)
        after = np.uint32(group + 1)
        lower = np.int64(coarse[column, group, 1]) + _bits_below(coarse[column, group, 0], y)
        upper = np.int64(coarse[column, after, 1]) + _bits_below(coarse[column, after, 0], y)
        return lower + _bits_below(fine[z], upper - lower)

    for q in queries:
        y0, y1, z0, z1 = bounds[0, q, 0], bounds[0, q, 1], bounds[1, q, 0], bounds[1, q, 1]
        inside = below(y1, z1) - below(y0, z1) - below(y1, z0) + below(y0, z0)
        counts[q] += (np.int64(y1 - y0) << 32) + inside


@kernel
def _slab_size(starts: Indices, stops: Indices) -> int:
    """Balance the slabs in a mean run against the blocks at its two ends."""
    total = 0
    for q in range(len(starts)):
        total += np.int64(stops[q]) - np.int64(starts[q])
    slab = _SMALLEST_SLAB
    for mean_run in _RUNS_THAT_DOUBLE_THE_SLAB:
        slab *= 2 if total > mean_run * len(starts) else 1
    return slab


@kernel
def _count(
    order: Indices, windows: Indices, m: int, both_sides: bool, slab: int
) -> tuple[Indices, Counts]:
    """Return the first n - m templates and their matches, from the output of `rank_windows`.

    A count holds the matches of length m in its high 32 bits and those of length m + 1 in its
    low 32. With `both_sides` it takes in every template, itself too; without, each pair is
    counted once. `slab` is a multiple of 512, or 0 to choose it from the data.
    """
    templates, starts, stops = _runs(order, windows, m, both_sides)
    n_templates = len(templates)
    slab = min(slab or _slab_size(starts, stops), n_templates)
    later = _gather(windows, templates, m)
    counts = np.zeros(n_templates, np.int64)
    directory = np.empty((len(order) // 64 + 1, 2), np.uint64)
    owners = np.empty((m, slab), np.uint16)
    bounds = np.empty((m, n_templates, 2), np.uint16)
    rows_of_rank = np.empty((m, slab + 1), np.uint64)
    members = np.empty((m, 4, BLOCK + 1), np.uint16)
    # The first 513 rows are masks of low bits: the table of the first position in every block.
    rows = _aligned_rows((m + 1) * (BLOCK + 1))
    _prefix_bitsets(np.arange(BLOCK).astype(np.uint16), rows)

    for begin in range(0, n_templates, slab):
        end = min(begin + slab, n_templates)
        first, last = _first_above(stops, begin), _first_above(starts, end - 1)
        for k in range(m):
            _localise(
                later[k, begin:end], later[k, first:last], directory, owners[k], bounds[k, first:]
            )

        # Queries in range(covered, uncovered) take the whole slab at once.
        covered, uncovered = _first_above(stops, end - 1), _first_above(starts, begin)
        if m <= 2 and end - begin == slab and slab % BLOCK == 0 and uncovered - covered > slab // 8:
            _scan_slab(owners, bounds, counts, covered, uncovered)
        else:
            covered = uncovered = last

        for base in range(begin, end, BLOCK):
            bundle, block = divmod((base - begin) // BLOCK, 4)
            top = min(base + BLOCK, end)
            for k in range(m):
                if block == 0:
                    _bundle_tables(owners[k, : end - begin], bundle, rows_of_rank[k], members[k])
                _prefix_bitsets(members[k, block, : top - base], rows[(k + 1) * (BLOCK + 1) :])
            low, high = _first_above(stops, base), _first_above(starts, top - 1)
            inner_low, inner_high = _first_above(stops, top - 1), _first_above(starts, base)
            shift = np.uint64(16 * block)
            for a, b in ((low, min(high, covered)), (max(low, uncovered), high)):
                c, d = max(a, inner_low), min(b, inner_high)
                if m == 2 and c < d:
                    _scan_covered_block(rows, rows_of_rank, shift, bounds, counts, c, d)
                else:
                    c = d = b
                for e, f in ((a, c), (d, b)):
                    if e < f:
                        _scan_block(
                            rows, rows_of_rank, shift, bounds, starts, stops, base, counts, e, f
                        )
    return templates, counts


@kernel
def _totals(counts: Counts) -> tuple[int, int]:
    shorter = longer = 0
    for count in counts:
        shorter += count >> 32
        longer += count & _LOW_HALF
    return shorter, longer


def count_pairs(series: Floats, m: int, tolerance: float, slab: int = 0) -> tuple[int, int]:
    """Return B and A: the pairs of the first n - m templates that match at length m and m + 1."""
    return _totals(_count(*rank_windows(series, tolerance), m, False, slab)[1])


def count_per_template(
    series: Floats, m: int, tolerance: float, slab: int = 0
) -> tuple[Counts, Counts]:
    """Return how many of the first n - m templates match each, itself included, at both lengths."""
    templates, by_value = _count(*rank_windows(series, tolerance), m, True, slab)
    counts = np.empty_like(by_value)
    counts[templates] = by_value
    return counts >> 32, counts & _LOW_HALF
