"""Reads a problem in one pass: the header, then sparse or dense entries."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from nagio import FileObjManager
from nagio.errors import NagWarning, UnitError
from nagio.support import arguments
from nagio.units import access, files
from nagio.units.connections.connection import Connection
from nagio.units.messages.reporter import Reporter
from sdpa.complex_problem import ComplexProblem
from sdpa.formats.errors import FormatError, StreamError
from sdpa.formats.forms import Form
from sdpa.formats.grammar.entry_lines import KEEP_ALL, EntryReader
from sdpa.formats.grammar.entry_sorting import DUPLICATE_RULES, SortedEntries, arrange
from sdpa.formats.grammar.listing import Listing
from sdpa.formats.grammar.parser import Parser
from sdpa.formats.policy import Policy, as_repairable
from sdpa.formats.problems.complex_entries import read_complex_entries
from sdpa.formats.problems.dense import read_dense
from sdpa.formats.problems.dense_or_sparse import looks_dense
from sdpa.formats.problems.header import Header, HeaderReader
from sdpa.formats.text.tokenizer import TokenCursor
from sdpa.problem import Problem, adopt

FORMATS = ("auto", "sparse", "dense")
COMPLEX = "complex"
"""The format of `read_complex`. It is sparse."""

_LOOKS_DENSE = "The file looks dense, and the strict reader takes the sparse format only."


@dataclass(frozen=True)
class ReadOptions:
    """How to read.

    `capacity` says, given the header, how many entries are worth keeping. `progress` hears of
    the size of each chunk of text.
    """

    format: str = "auto"
    duplicates: str = "error"
    listing: bool = False
    capacity: Callable[[Header], int] | None = None
    progress: Callable[[int], None] | None = None


class Reading(NamedTuple):
    """All that a file held. `entries` is None if they were over the capacity."""

    header: Header
    nnz: int
    entries: SortedEntries | None
    dense: bool
    integer_vars: list[int]
    comments: tuple[str, ...]
    warnings: list[NagWarning]

    def problem(self) -> Problem:
        assert self.entries is not None
        integer_vars = np.array(self.integer_vars, np.int64)
        return adopt(*self.header, *self.entries, integer_vars, self.comments)

    def complex_problem(self) -> ComplexProblem:
        assert self.entries is not None
        return ComplexProblem(*self.header, *self.entries, self.integer_vars, self.comments)


def read(
    source: access.FileSpec,
    *,
    strict: bool = False,
    format: str = "auto",
    duplicates: str = "error",
    listing: bool = False,
    io_manager: FileObjManager | None = None,
) -> Problem:
    """Read a problem from an SDPA file, in one pass.

    Parameters
    ----------
    source : path, file object or unit
        It may be compressed. A file object or unit is read from where it stands, and left open.
    strict : bool
        Whether to keep to the grammar of `sdp_read_sdpa`. Otherwise, faults that have one
        sensible meaning are repaired, with a `FormatWarning` for each kind.
    format : {"auto", "sparse", "dense"}
        "auto" tells them apart by content.
    duplicates : {"error", "sum", "last"}
        What to do if a position is given more than once: refuse the file, add the values, or keep
        the last. A strict read always refuses the file.
    listing : bool
        Whether to list on the advisory unit how each line was understood.
    io_manager : FileObjManager, optional
        The manager of the units.

    Raises
    ------
    FormatError
        If the content is wrong or the stream fails. Its errno is that of `sdp_read_sdpa`.
    UnitError
        If the source cannot be opened, or is not fit to read.
    """
    with Reporter("sdpa.read", io_manager) as reporter:
        arguments.choice(format, "format", FORMATS)
        arguments.choice(duplicates, "duplicates", DUPLICATE_RULES)
        options = ReadOptions(format, "error" if strict else duplicates, bool(listing))
        reading = read_file(source, reporter, Policy(bool(strict)), options)
    for warning in reading.warnings:
        reporter.warn(warning)
    return reading.problem()


def read_complex(
    source: access.FileSpec,
    *,
    duplicates: str = "error",
    io_manager: FileObjManager | None = None,
) -> ComplexProblem:
    """Read a sparse SDPA file whose entries may be complex, such as QICS's ``.dat-c`` files.

    The arguments, the repairs and the errors are those of `read`.
    """
    with Reporter("sdpa.read_complex", io_manager) as reporter:
        options = ReadOptions(COMPLEX, arguments.choice(duplicates, "duplicates", DUPLICATE_RULES))
        reading = read_file(source, reporter, Policy(strict=False), options)
    for warning in reading.warnings:
        reporter.warn(warning)
    return reading.complex_problem()


def read_problem(
    source: access.FileSpec, reporter: Reporter, strict: bool
) -> tuple[Problem, list[NagWarning]]:
    """A file's problem, and the warnings that its caller has yet to issue."""
    reading = read_file(source, reporter, Policy(strict), ReadOptions())
    return reading.problem(), reading.warnings


def read_file(
    source: access.FileSpec, reporter: Reporter, policy: Policy, options: ReadOptions
) -> Reading:
    """The work behind every reader. It issues no warning itself."""
    with connected(source, reporter) as connection:
        cursor = TokenCursor(connection, policy, options.progress)
        if not options.listing:
            return _parse(Parser(cursor, policy), options)
        listing = Listing(reporter)
        listing.add(None, f"Reading {connection}")
        return _parse_and_list(Parser(cursor, policy, listing), listing, options)


@contextmanager
def connected(source: access.FileSpec, reporter: Reporter) -> Iterator[Connection]:
    """A connection to read from. A unit that fails its checks is errno 20."""
    with ExitStack() as stack:
        try:
            connection = stack.enter_context(access.reading(source, reporter.manager))
        except UnitError as error:
            if files.is_path(source):
                raise
            raise StreamError(error.detail, errno=20) from error
        yield connection


def _parse_and_list(parser: Parser, listing: Listing, options: ReadOptions) -> Reading:
    try:
        reading = _parse(parser, options)
    except FormatError as fault:
        with suppress(UnitError):
            listing.add(fault.line, f"error {fault.errno}: {fault.detail}")
            listing.flush()
        raise
    header = reading.header
    listing.add(None, f"Totals: nvar = {header.nvar}, nblk = {header.nblk}, nnz = {reading.nnz}")
    listing.flush()
    return reading


def _parse(parser: Parser, options: ReadOptions) -> Reading:
    header = HeaderReader(parser).read()
    policy = parser.policy
    seems_dense = options.format == "auto" and looks_dense(parser.cursor, header)
    dense = options.format == "dense" or (seems_dense and policy.repairs)
    entries: SortedEntries | None
    if options.format == COMPLEX:
        entries = read_complex_entries(parser, header, options.duplicates)
        nnz = len(entries.a)
    elif dense:
        if seems_dense:
            policy.repair(
                Form.DENSE, parser.cursor.fault_on_line(None, parser.cursor.line, _LOOKS_DENSE)
            )
        entries = read_dense(parser, header)
        nnz = len(entries.a)
    else:
        try:
            nnz, entries = _read_sparse(parser, header, options)
        except FormatError as fault:
            # The errno stays that of the first fault, as it would be in NAG's reader.
            if seems_dense and not isinstance(fault, StreamError):
                fault.remedy = _LOOKS_DENSE
                as_repairable(Form.DENSE, fault)
            raise
    integer_vars, comments = parser.remarks.integer_vars(header.nvar), parser.remarks.comments
    warnings: list[NagWarning] = [*policy.warnings(parser.cursor.name)]
    return Reading(header, nnz, entries, dense, integer_vars, tuple(comments), warnings)


def _read_sparse(
    parser: Parser, header: Header, options: ReadOptions
) -> tuple[int, SortedEntries | None]:
    capacity = options.capacity(header) if options.capacity else KEEP_ALL
    store = EntryReader(parser, range(header.nvar + 1), header.block_sizes, capacity).read_some()
    if store.count > capacity:
        return store.count, None
    entries = arrange(parser, store, header.nvar, header.block_sizes, options.duplicates)
    return len(entries.a), entries
