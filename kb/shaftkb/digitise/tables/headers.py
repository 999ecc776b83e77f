"""Where a header ends, and the name and unit that its levels give each column."""

import re
from collections import Counter
from collections.abc import Sequence

from shaftkb.digitise.tables.model import Column, Grid
from shaftkb.digitise.tables.notation import (
    FACTOR,
    NUMBER,
    is_dash,
    is_ditto,
    is_numeric,
    split_unit,
)


def joined_lines(texts: Sequence[str]) -> str:
    """With words that a line's end has split made whole."""
    return re.sub(r"(?<=[^\W\d])- (?=[a-zäöüõа-я])", "", " ".join(texts))


def count_header_rows(rows: Sequence[Sequence[str]], ruled: Sequence[bool] = ()) -> int:
    """The rows above the first that is like the body. `ruled` marks a rule under each row."""
    lower = rows[len(rows) // 2 :]

    entries = [
        [text for text in each if text and not is_dash(text)] for each in zip(*lower, strict=True)
    ]
    figures = [n for n, texts in enumerate(entries) if 2 * sum(map(is_numeric, texts)) > len(texts)]
    stubbed = sum(bool(row[0]) for row in lower) > 0.7 * len(lower)
    for number, row in enumerate(rows):
        read = sum(is_numeric(row[n]) for n in figures)
        if number and 0 in figures and is_numeric(row[0]) and 2 * read >= len(figures):
            return number
        words = [n for n in figures if row[n] and not _is_entry(row[n])]
        if not read or len(words) > 0.3 * len(figures):
            continue
        *filled, own = (sum(bool(each[n]) for n in figures) for each in (*rows[-2:], row))
        sized = 0 in figures and is_numeric(row[0]) and (number > 0 or own > 1)
        if 2 * own < min(filled) and not sized:
            continue
        if (0 in words and row[0] not in "lIO") or (stubbed and not row[0]):
            continue
        # Figures head the columns if a rule parts them from a body that has few rules.
        if (
            number < len(ruled)
            and ruled[number]
            and sum(ruled[number + 1 :]) < len(ruled[number + 1 :]) / 4
            and not any(ruled[:number])
            and 0 not in figures
        ):
            continue
        return number
    return min(1, len(rows) - 1)


def _is_entry(text: str) -> bool:
    return is_numeric(text) or is_dash(text) or is_ditto(text)


def named_columns(grid: Grid) -> list[Column]:
    """Their kinds are left for the cells to settle."""
    width = len(grid.rows[0])
    levels = [[row[n].text for row in grid.header if row[n].text] for n in range(width)]
    levels = [[text for text in texts if not is_dash(text)] for texts in levels]
    # In a matrix, the figures of one level tell the columns apart.
    figures = max(
        ([n for n in range(width) if re.fullmatch(NUMBER, row[n].text)] for row in grid.header),
        key=len,
        default=[],
    )
    last = {
        n: max(at for at, text in enumerate(levels[n]) if re.fullmatch(NUMBER, text))
        for n in figures
    }
    above = {tuple(levels[n][:at]) for n, at in last.items() if at}
    columns = []
    for index, texts in enumerate(levels):
        printed = joined_lines(texts)
        if len(figures) > 1 and index in figures and (len(above) == 1 or not last[index]):
            unit = split_unit(" ".join(texts[last[index] + 1 :]))[1]
            columns.append(Column(texts[last[index]], unit, "", printed))
            continue
        names, unit = [], ""
        for text in texts:
            # Alone, N or W is a symbol. A unit under a factor would make each value wrong.
            kept = FACTOR.search(printed) or (len(printed) == 1 and printed.isalpha())
            name, found, warning = (text, "", "") if kept else split_unit(text)
            if FACTOR.search(text):
                warning = f"{printed!r} has a factor, which was not applied: scale its cells."
            names.append(name)
            unit = found or unit
            if warning and warning not in grid.warnings:
                grid.warnings.append(warning)
        name = " ".join(re.sub(r"[\[\]]", "", joined_lines(names)).replace(",", " ").split())
        columns.append(Column(name or f"column {index + 1}", unit, "", printed))
    return columns


def distinct(columns: list[Column]) -> list[Column]:
    seen: Counter[str] = Counter(notice=1)
    renamed = []
    for column in columns:
        seen[column.name] += 1
        count = seen[column.name]
        renamed.append(column._replace(name=f"{column.name} {count}") if count > 1 else column)
    return renamed
