"""The table of `--weights`: typed in place, or saved by an editor, a spreadsheet or NumPy."""

import codecs
import csv
import re
from argparse import ArgumentTypeError
from pathlib import Path
from typing import Any

import numpy as np

_LARGEST_FILE = 1 << 20
# What a spreadsheet shows for a failed formula, in any language: #DIV/0!, #¡VALOR!, #NAME?, #N/A.
_FAILED_FORMULA = r"#([¡¿]?[^\W\da-z][^\s,;a-z]*[!?]|N[./]?[A-Z]\b)"
# That is a comment after all if words follow it, or if it trails a row after a space.
_COMMENT = re.compile(rf"((?<=\d )(?=\S+$)|(?!{_FAILED_FORMULA}(?! +[^\W\d])))#.*")
_NUMBER = re.compile(r"\s*[-+]?[\d.,]+([eE][-+]?\d+)?\s*")
_MAY_BE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


def table(text: str) -> Any:
    """Numbers in rows, given in place with semicolons between the rows, or as a file's name."""
    try:
        if not re.fullmatch(r"[-+\d.eE,;()\[\]\s]+", text):
            return _read(Path(text))
        rows = re.sub(r"[\])]\s*,?\s*[\[(]|;", "\n", text)
        return _parse(re.sub(r"[()\[\]]", "", rows), repr(text))
    except OSError as error:
        raise ArgumentTypeError(
            f"{text}: {error.strerror}; give a file, or numbers such as '1,2,1;2,4,2;1,2,1'"
        ) from None


def _read(path: Path) -> Any:
    with open(path, "rb") as file:
        data = file.read(_LARGEST_FILE + 1)
    if len(data) > _LARGEST_FILE:
        raise ArgumentTypeError(f"{path} is too large to be the weights of a window")
    if data.startswith(b"\x93NUMPY"):
        try:
            return np.load(path, allow_pickle=False)
        except (ValueError, EOFError, MemoryError) as error:
            raise ArgumentTypeError(f"{path}: {error}") from None
    if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        raise ArgumentTypeError(f"{path} is a workbook or an archive; save the sheet as CSV")
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp1252", "replace")
    return _parse(text.replace("\N{MINUS SIGN}", "-"), str(path))


def _parse(text: str, name: str) -> Any:
    lines = {number: _cells(line) for number, line in enumerate(text.splitlines(), 1)}
    lines = {number: line for number, line in lines.items() if line[0]}
    for number, (cells, _) in list(lines.items()):
        if len(cells) > 1 or not cells[0].startswith("#"):
            break
        del lines[number]  # Above the table, #NOTE! is a comment too.
    if not lines:
        raise ArgumentTypeError(f"{name} has no numbers; give one for each pixel")
    # A table may begin in a later column of its sheet.
    margin = min(next(at for at, cell in enumerate(cells) if cell) for cells, _ in lines.values())
    rows: list[list[float]] = []
    for number, (cells, separator) in lines.items():
        row = []
        for column, cell in enumerate(cells[margin:], margin):
            try:
                row.append(_number(cell, separator, text))
            except ValueError as error:
                place = f"line {number}, cell {_column_name(column)}{number}"
                raise ArgumentTypeError(f"{name}, {place}: {cell[:20]!r} {error}") from None
        if rows and len(row) != len(rows[0]):
            raise ArgumentTypeError(
                f"{name}, line {number}: {len(row)} numbers follow rows of {len(rows[0])}; "
                "make the rows all of one length"
            )
        rows.append(row)
    return np.array(rows, float)


def _cells(line: str) -> tuple[list[str], str]:
    """The cells up to the last that is not empty, and what separates them."""
    # A row that starts with ### or the like and goes on with numbers is no comment.
    first, *rest = re.split(r"[,;\t]", line.replace('"', ""))
    is_row = re.fullmatch(r"#[^\s\d.a-z]+", first) and any(map(_NUMBER.fullmatch, rest))
    line = (line if is_row else _COMMENT.sub("", line, count=1)).rstrip(",;\x1a\0 \t")
    if re.fullmatch(r'"?sep=.?"?', line):  # Excel's note of the separator
        return [], ""
    if re.fullmatch(r'\s*"[^"]*[,;\s][^"]*[,;\s][^"]*"', line):  # A whole row in one cell.
        line = line.replace('"', "")
    bare = re.sub(r'"[^"]*"', "", line).strip()
    separator = next((mark for mark in ";\t," if mark in bare), " ")
    if separator == " ":
        return line.replace('"', "").split(), separator
    rows = csv.reader([line.lstrip()], delimiter=separator, skipinitialspace=True)
    cells = [cell.strip() for cell in next(rows)]
    while cells and not cells[-1]:
        cells.pop()
    return cells, separator


def _number(cell: str, separator: str, text: str) -> float:
    """A comma within a cell is a decimal mark, unless it may be one of thousands."""
    if _MAY_BE_THOUSANDS.fullmatch(cell):
        has_decimal_commas = separator == ";" and re.search(r"\d,\d", text)
        if separator != ";" if "," in cell else has_decimal_commas:
            raise ValueError("may have a decimal mark or one of thousands; write 1.5 or 1500")
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        if re.match(_FAILED_FORMULA, cell):
            raise ValueError("is a formula that failed; mend it in the spreadsheet") from None
        raise ValueError("is not a number; write numbers such as 0.5, with no headings") from None


def _column_name(index: int) -> str:
    return (_column_name(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
