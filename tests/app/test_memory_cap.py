"""Small files that would expand hugely are refused, in a process that has no room for the expansion."""

import io
import subprocess
import sys
import zipfile

import pytest

from tests.helpers import workbook

ROOM_MB = 700
# The cap is set after the imports, on top of what they have mapped.
CAPPED = f"""
import resource, sys
import openpyxl
from reliscope import cli, methods
methods.load_all()
mapped = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (mapped + {ROOM_MB} * 2**20,) * 2)
print([cli.main(["profile", name]) for name in sys.argv[1:]])
"""


def with_sheet(*chunks):
    source, stream = zipfile.ZipFile(io.BytesIO(workbook(T=[["ast", "rate"]]))), io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as package:
        for name in source.namelist():
            with package.open(name, "w") as member:
                if not name.endswith("sheet1.xml"):
                    member.write(source.read(name))
                    continue
                member.write(
                    b'<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>'
                )
                for chunk in chunks:
                    member.write(chunk)
                member.write(b"</sheetData></worksheet>")
    return stream.getvalue()


FILES = {
    "more spaces than there is room for": lambda: with_sheet(*[b" " * 2**20] * (ROOM_MB + 1)),
    "one cell in the last corner": lambda: with_sheet(b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'),
    "a row far past the last": lambda: with_sheet(b'<row r="9999999999"><c r="A9999999999"><v>1</v></c></row>'),
    "one row of millions of cells": lambda: with_sheet(b'<row r="1">', *[b"<c/>" * 2**18] * 40, b"</row>"),
    "one line of separators": lambda: b"ast,rate\n" + b"A,1\n" * 60 + b"," * 20_000_000,
    "only line ends": lambda: b"ast,rate\n" + b"\n" * 40_000_000 + b"A,1",
}


@pytest.mark.skipif(sys.platform != "linux", reason="the cap uses Linux's address-space limit")
def test_files_that_expand_hugely_are_refused(tmp_path):
    for name, make in FILES.items():
        (tmp_path / name).write_bytes(make())
    done = subprocess.run([sys.executable, "-c", CAPPED, *FILES], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout == f"{[2] * len(FILES)}\n", done.stderr[-500:]
    assert [line for line in done.stderr.splitlines() if "limit of" not in line] == []
