"""Prints for the commands. Results go to standard output, and messages and progress to standard error."""

import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import zip_longest

from rich.console import Console
from rich.table import Table
from rich.text import Text

from solskin.cli.options import printable
from solskin.progress import Progress

Printable = str | Text | Table


def tell(message: str) -> None:
    """Print a message on standard error."""
    print(printable(message), file=sys.stderr, flush=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        tell(f"Warning: {warning}")


def show(*parts: Printable) -> None:
    """Print results on standard output."""
    console = Console(highlight=False)
    if not console.is_terminal:
        console.width = max(console.width, 100)
    with console.capture() as captured:
        for part in parts:
            console.print(Text(printable(part)) if isinstance(part, str) else part)
    for line in captured.get().splitlines():
        print(line.rstrip())


def bold(text: str) -> Text:
    return Text(printable(text), style="bold")


def grid(header: Sequence[str], rows: Iterable[Sequence[object]], left: Sequence[int] = (0,)) -> Table:
    """Lay rows out in columns, which are flush right but for those in `left`."""
    rows = list(rows)
    table = Table(box=None, show_header=bool(header), header_style="dim", pad_edge=False)
    for index in range(len(header or rows[0])):
        title = Text(printable(header[index])) if header else ""
        table.add_column(title, justify="left" if index in left else "right", overflow="fold")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    return table


def side_by_side_table(first: list[tuple[str, str]], second: list[tuple[str, str]]) -> Table:
    return grid((), [(*a, "", *b) for a, b in zip_longest(first, second, fillvalue=("", ""))], left=(0, 3))


def _print_compiling_notice() -> None:
    from solskin.simd.kernel_cache import uncached

    if uncached:
        tell("Compiling the physics, as in every run here. To keep it, set NUMBA_CACHE_DIR to a writable folder.")
    else:
        tell("Compiling the physics. This happens once, and takes up to half a minute.")


@contextmanager
def progress_display() -> Iterator[Progress]:
    """Yield a callback that shows progress, and say so when the physics has to be compiled."""
    from rich import progress

    from solskin.simd.compile_notice import on_compile

    console = Console(stderr=True)
    # No refresh thread, so that a study can fork its workers.
    columns = (
        progress.TextColumn("{task.fields[label]}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
    )
    bars = progress.Progress(*columns, console=console, auto_refresh=False, transient=True, redirect_stdout=False)
    tasks: dict[str, progress.TaskID] = {}
    printed: dict[str, tuple[float, float]] = {}  # where there is no terminal: when, and the share then

    def report(label: str, share: float) -> None:
        name = label.lstrip("0123456789, ").partition(" (")[0]
        if not console.is_terminal:
            when, known = printed.setdefault(name, (time.monotonic(), 0.0))
            if time.monotonic() - when > 5 and known < 1:
                printed[name] = time.monotonic(), share
                tell(f"{label}: {share:.0%}")
            return
        if not tasks:
            bars.start()
        if name not in tasks:
            tasks[name] = bars.add_task("", total=1, label=label)
        bars.update(tasks[name], completed=share, label=label, refresh=True)

    try:
        with on_compile(_print_compiling_notice):
            yield report
    finally:
        if tasks:
            bars.stop()
