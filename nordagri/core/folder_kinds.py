"""Whether a folder is one that nordagri wrote. Its record decides, since names prove nothing."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

REPORT_PAGE, REPORT_WORKBOOK, INDEX_PAGE = "report.html", "results.xlsx", "index.html"

# What file managers and spreadsheets leave beside the files that they show.
_LITTER = re.compile(r"\.DS_Store|Thumbs\.db|desktop\.ini|\._.+|~\$.+|\.~lock\..+#")


def contents(folder: Path) -> list[Path]:
    """What a folder holds that anyone would miss."""
    return sorted(p for p in folder.iterdir() if not (_LITTER.fullmatch(p.name) and p.is_file()))


@dataclass(frozen=True)
class FolderKind:
    """One kind of output folder.

    ``record`` is the file that shows a folder to be of this kind: JSON from ``write_record`` with
    the keys ``fields``, or CSV with those headings. ``files`` may stand beside it, and so may a
    report. ``inner`` are the kinds of its subfolders; a record that lists them under ``folders``
    owns no others. ``earlier`` is the same kind as an earlier release wrote it.
    """

    name: str
    record: str
    fields: tuple[str, ...]
    files: tuple[str, ...] = ()
    inner: tuple["FolderKind", ...] = ()
    earlier: "FolderKind | None" = None

    def read(self, folder: Path) -> dict[str, Any] | None:
        """The folder's record, or None if it has none that nordagri wrote."""
        file = folder / self.record
        if not file.is_file():
            return None
        try:
            with file.open(encoding="utf-8-sig") as stream:
                if file.suffix == ".csv":
                    return {} if stream.readline().strip() == ",".join(self.fields) else None
                record = json.load(stream)
        except (ValueError, RecursionError):
            return None
        is_ours = isinstance(record, dict) and {"format_version", *self.fields} <= set(record)
        return record if is_ours else None

    def strangers(self, folder: Path) -> list[Path]:
        """What the folder holds that is not nordagri's: everything, if the record is not."""
        record = self.read(folder)
        if record is None:
            return self.earlier.strangers(folder) if self.earlier else contents(folder)
        own = {self.record, *self.files, REPORT_PAGE, REPORT_WORKBOOK}
        found = []
        for path in contents(folder):
            if path.is_dir() and self.inner and path.name in record.get("folders", [path.name]):
                found.extend(sorted((kind.strangers(path) for kind in self.inner), key=len)[0])
            elif not (path.is_file() and path.name in own):
                found.append(path)
        return found


RUN = FolderKind("run", "run.json", ("nordagri_version", "model"), ("results.nc", "summary.csv"))
