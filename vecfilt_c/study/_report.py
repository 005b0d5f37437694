"""The report's folder: which files it has, and writing them safely."""

import errno
import json
import os
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from vecfilt_c._files.atomic import Group

from ._csv_files import ranks_csv, scores_csv
from ._json_file import JSON_NAME, study_json
from ._latex import as_latex
from ._page import render
from ._plots import all_plots, as_svg
from ._results import Results
from ._tables import all_tables

PAGE = "report.html"
FILES = (PAGE, JSON_NAME, "ranks.csv", "scores.csv")
# The names that the tables and plots can have.
_EXPORT = re.compile(
    r"(summary|effective|agreement|images|skipped|(means|ranks)-[\w-]+)\.tex"
    r"|(speed|paper|levels-[\w-]+)\.svg"
)


def save(study: Results, folder: Path, overwrite: bool) -> Path:
    tables, plots = all_tables(study), all_plots(study)
    exports = {
        **{f"{key}.tex": as_latex(table) for key, table in tables.items()},
        **{f"{key}.svg": as_svg(plot) for key, plot in plots.items()},
    }
    page, document = render(study, tables, plots), study_json(study, list(exports))
    texts = page, document, ranks_csv(study), scores_csv(study)
    contents = {**exports, **dict(zip(FILES, texts, strict=True))}
    check_folder(folder, overwrite, "overwrite=True", exports)
    outdated = _earlier_exports(folder) - set(exports)
    folder.mkdir(parents=True, exist_ok=True)
    with Group() as group:
        for name, content in contents.items():
            with group.write(folder / name, overwrite=overwrite) as file:
                file.write(content.encode())
    for name in outdated:
        (folder / name).unlink(missing_ok=True)
    return folder / PAGE


def check_folder(
    folder: Path, overwrite: bool, option: str, exports: Iterable[str] | None = None
) -> None:
    """Refuse a folder that cannot take the report. `option` is how the caller allows replacing.

    Before a study has run its `exports` are unknown, and any name that one may have counts.
    """
    existing = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not existing.is_dir():
        raise OSError(errno.ENOTDIR, "is not a folder; name one for the report", str(existing))
    if not os.access(existing, os.W_OK):
        raise OSError(errno.EACCES, "is read-only; name another folder", str(existing))
    if exports is None:
        exports = [path.name for path in folder.glob("*") if _EXPORT.fullmatch(path.name)]
    for path in (folder / name for name in (*FILES, *exports)):
        if path.exists() and not overwrite:
            raise OSError(errno.EEXIST, f"already exists; pass {option} to replace it", str(path))


def _earlier_exports(folder: Path) -> set[str]:
    """The tables and plots of the report in the folder, which must not outlive it."""
    with suppress(OSError, ValueError, LookupError, TypeError, RecursionError):
        listed = json.loads((folder / JSON_NAME).read_bytes())["exports"]
        return {name for name in listed if _EXPORT.fullmatch(name) and (folder / name).is_file()}
    return set()
