"""A table as a LaTeX tabular, which needs only the package booktabs."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from ._tables import Cell, Heading, Table

_GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi"
_MORE_GREEK = "pi rho varsigma sigma tau upsilon phi chi psi omega"
_IN_MATHS = {
    **dict(enumerate(_GREEK.split(), ord("\N{GREEK SMALL LETTER ALPHA}"))),
    **dict(enumerate(_MORE_GREEK.split(), ord("\N{GREEK SMALL LETTER PI}"))),
    **{ord("Δ"): "Delta", ord("Σ"): "Sigma", ord("≤"): "leq", ord("≥"): "geq", ord("∞"): "infty"},
}
_ESCAPES = {
    **{ord(letter): f"\\{letter}" for letter in "#$%&_{}"},
    # At the start of a row, these would be read as arguments of the line before.
    **{ord(letter): f"{{{letter}}}" for letter in "[]*"},
    ord("\\"): r"\textbackslash{}",
    ord("^"): r"\textasciicircum{}",
    ord("~"): r"\textasciitilde{}",
    ord("<"): r"\textless{}",
    ord(">"): r"\textgreater{}",
    ord("|"): r"\textbar{}",
    ord("`"): r"\textasciigrave{}",
    ord('"'): r"\texttt{\symbol{34}}",
    **{code: f"$\\{name}$" for code, name in _IN_MATHS.items()},
}
# pdfLaTeX stops at a letter that it has no font for. With this, it prints the letter's number.
_FALLBACK = r"""\providecommand{\vecfiltletter}[2]{\ifdefined\Umathchar#1\else
  \ifcsname u8:\detokenize{#1}\endcsname#1\else[U+#2]\fi\fi}%"""
_LONGEST_IN_ONE_LINE = 48


def as_latex(table: Table) -> str:
    columns = "".join(map(_alignment, zip(*table.rows, strict=True)))
    lines = [
        f"\\begin{{tabular}}{{{columns}}}",
        r"\toprule",
        *_groups(table.headings),
        _row(_escape(heading.text) for heading in table.headings),
        r"\midrule",
        *(_row(map(_cell, row)) for row in table.rows),
        r"\bottomrule",
        r"\end{tabular}",
    ]
    fallback = [_FALLBACK] if any(r"\vecfiltletter" in line for line in lines) else []
    comment = f"% {_escape(table.caption)}. Needs \\usepackage{{booktabs}}."
    return "\n".join([comment, *fallback, *lines, ""])


def _escape(text: str) -> str:
    # Doubled, these would join into a dash or a quotation mark.
    escaped = re.sub(r"([-',])(?=\1)", r"\1{}", text.translate(_ESCAPES))
    return re.sub(r"[^\x00-\xff]", _with_fallback, escaped)


def _with_fallback(letter: re.Match[str]) -> str:
    return f"\\vecfiltletter{{{letter[0]}}}{{{ord(letter[0]):04X}}}"


def _alignment(column: Sequence[Cell]) -> str:
    if column[0].value is not None:
        return "r"
    longest = max(len(cell.text or ", ".join(cell.filters)) for cell in column)
    return "l" if longest <= _LONGEST_IN_ONE_LINE else r"p{0.6\linewidth}"


def _groups(headings: Sequence[Heading]) -> Iterator[str]:
    """A line of headings above those that share a group, and a rule under each."""
    cells, rules, last = [], [], 0
    for group, members in groupby(heading.group for heading in headings):
        count = len(list(members))
        cells.append(f"\\multicolumn{{{count}}}{{c}}{{{_escape(group)}}}")
        if group:
            rules.append(f"\\cmidrule(lr){{{last + 1}-{last + count}}}")
        last += count
    if rules:
        yield _row(cells)
        yield " ".join(rules)


def _cell(cell: Cell) -> str:
    text = _escape(cell.text)
    if cell.value is not None:
        text = text.replace("-", "$-$")
    first, *others = map(_escape, cell.filters) if cell.filters else [text]
    return ", ".join([f"\\textbf{{{first}}}" if cell.is_best else first, *others])


def _row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"
