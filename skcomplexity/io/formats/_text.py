"""Text that is simply a table."""

from skcomplexity.io._limits import check_beats
from skcomplexity.io._options import ReadOptions
from skcomplexity.io.beats._hints import hints_for
from skcomplexity.io.formats._file import File, Format
from skcomplexity.io.tables._column import Column
from skcomplexity.io.tables._plain import read_plain
from skcomplexity.io.tables._table import Table
from skcomplexity.io.tables._text import text_table


def _read(file: File, options: ReadOptions) -> Table:
    if (values := read_plain(file.data)) is not None:
        check_beats(len(values), 1)
        return Table.of([Column.of_array("", values)])
    return text_table(file.data, hints_for(options))


FORMAT = Format(
    lambda file: bool(file.head) or not file.data.strip(b"\0\xef\xbb\xbf\xfe\xff"), _read
)
