"""The verdicts on many bundled files, with a process for each core."""

import contextvars
import gc
import multiprocessing
import os
import signal
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress

from fifsym.cases.claim_table import ClaimTable
from fifsym.checking.audit import check_table
from fifsym.checking.entries import CheckedCase, CheckedTable, Entry
from fifsym.collector import collector_paused
from fifsym.errors import FifWarning
from fifsym.files.claims.bundled import load_bundled
from fifsym.progress import track

_SLOW = ("formulas", "convergence", "bounds")
_PROCESSES = 6  # more would only wait for the longest file


def verdicts_on(tables: Sequence[ClaimTable]) -> list[CheckedTable]:
    """Enough to count by: there are no hints, no warnings and no built functions."""
    # Proofs and norms take longest, so they start first.
    names = sorted((table.file for table in tables), key=lambda name: not name.endswith(_SLOW))
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    with ExitStack() as stack:
        results: Iterator[list[Sequence[Entry]]] = map(_entries, names)
        with suppress(OSError, ImportError):  # some systems allow no processes or no locks
            if cores and cores > 1:
                pool = multiprocessing.Pool(min(cores, _PROCESSES), _start_worker)
                results = stack.enter_context(pool).imap(_entries, names)
        entries = dict(zip(names, track(results, "checking", len(names)), strict=True))
    checked = []
    for table in tables:
        pairs = zip(table.cases, entries[table.file], strict=True)
        checked.append(CheckedTable(table, [CheckedCase(case, None, e) for case, e in pairs]))
    return checked


def _start_worker() -> None:
    """It leaves interrupts to its parent, and ends too soon for garbage to matter."""
    gc.disable()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _entries(name: str) -> list[Sequence[Entry]]:
    """The entries of each case of one file."""
    with warnings.catch_warnings(), collector_paused():
        warnings.simplefilter("ignore", FifWarning)
        (table,) = load_bundled([name])
        # A fresh context has no progress bars.
        checked = contextvars.Context().run(check_table, table, hints=False, unmet=False)
    return [case.entries for case in checked.cases]
