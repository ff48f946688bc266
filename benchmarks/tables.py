from collections.abc import Iterable, Sequence


def print_table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """A Markdown table of a label and figures, each row printed as soon as it is measured."""
    print(f"| {' | '.join(headings)} |\n|---|{'---:|' * (len(headings) - 1)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)
    print()
