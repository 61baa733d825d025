"""Time and memory of reading large tables, and of refusing those past the limits.

Run ``python benchmarks/reading.py``. Each file is read in a fresh process, start-up included.
It needs the ``resource`` module, so Linux or macOS, and exits with 1 if BULK misses its target.
"""

import itertools
import json
import random
import resource
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

ROWS = 1_000_000
TARGET_SECONDS, TARGET_MB = 10, 1000
AXES = {
    "TILGANG1": ["Dansk produktion", "Import inkl. told"],
    "TILGANG2": [f"{code:06} Føde- og drikkevareindustri-(Tilgang)" for code in range(100)],
    "ANVENDELSE": [f"{code:06} Landbrug, skovbrug og fiskeri- (Anvendelse)" for code in range(100)],
    "PRISENHED": ["Løbende priser"],
    "TID": [str(year) for year in range(1970, 2020)],
}


def numbers() -> Iterator[float]:
    """Nearly all distinct, which is the slow case: real tables repeat their zeros."""
    generator = random.Random(1)
    return (generator.randrange(10**8) / 1000 for _ in range(ROWS))


def write_files(folder: Path) -> None:
    with (folder / "bulk.csv").open("w", encoding="utf-8", newline="\r\n") as stream:
        stream.write(";".join([*AXES, "INDHOLD\n"]))
        for labels, number in zip(itertools.product(*AXES.values()), numbers(), strict=True):
            stream.write(";".join([*labels, f"{number:.3f}\n".replace(".", ",")]))
    dataset = {
        "id": list(AXES),
        "size": [len(codes) for codes in AXES.values()],
        "dimension": {name: {"category": {"index": codes}} for name, codes in AXES.items()},
        "value": list(numbers()),
    }
    (folder / "cube.json").write_text(json.dumps(dataset), encoding="utf-8")
    lists = {"STUB": list(AXES)} | {f'VALUES("{name}")': codes for name, codes in AXES.items()}
    head = "".join(f"{k}={json.dumps(v, ensure_ascii=False)[1:-1]};\n" for k, v in lists.items())
    data = " ".join(map(str, numbers()))
    (folder / "cube.px").write_text(f"{head}DATA=\n{data};\n", encoding="cp1252")
    (folder / "too_many_rows.csv").write_bytes(b"a,value\n" + b"a,1\n" * 20 * ROWS)
    with (
        zipfile.ZipFile(folder / "too_large.xlsx", "w", zipfile.ZIP_DEFLATED) as archive,
        archive.open("xl/worksheets/sheet1.xml", "w") as part,
    ):
        for _ in range(300):
            part.write(b" " * 2**20)


def measure(path: str) -> None:
    from nordagri import InputError
    from nordagri.statistics import read_frame

    try:
        values = read_frame(path)["value"].tolist()
    except InputError as error:
        values, outcome = [], f"refused: {error.faults[0].cause}"
    usage = resource.getrusage(resource.RUSAGE_SELF)
    if values:
        outcome = "all values right" if values == list(numbers()) else "WRONG VALUES"
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    print(json.dumps([usage.ru_utime + usage.ru_stime, megabytes, outcome]))


def main() -> int:
    results = {}
    with tempfile.TemporaryDirectory() as folder:
        # A child inherits its parent's peak memory, so the parent does none of the work.
        subprocess.run([sys.executable, __file__, "write", folder], check=True)
        print(f"{'file':<18} {'MB':>5} {'CPU s':>6} {'peak MB':>8}")
        for path in sorted(Path(folder).iterdir()):
            output = subprocess.check_output([sys.executable, __file__, "measure", path])
            seconds, megabytes, outcome = results[path.name] = json.loads(output)
            size = path.stat().st_size / 1e6
            print(f"{path.name:<18} {size:5.0f} {seconds:6.2f} {megabytes:8.0f}  {outcome}")
    seconds, megabytes, outcome = results["bulk.csv"]
    return int(seconds > TARGET_SECONDS or megabytes > TARGET_MB or outcome != "all values right")


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["write", folder]:
            write_files(Path(folder))
        case ["measure", path]:
            measure(path)
        case _:
            sys.exit(main())
