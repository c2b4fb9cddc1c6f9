"""Opening a file by what it holds, whatever it is called."""

import gzip
import io
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from lvstates.arrays import Floats
from lvstates.errors import InputError
from lvstates.io.messages import parsed_as, quoted
from lvstates.io.readers import binary, limits
from lvstates.io.readers.binary import Content
from lvstates.io.readers.decoding import decode
from lvstates.io.readers.delimited import read_delimited
from lvstates.io.readers.grid import Grid, build_grid
from lvstates.io.readers.labels import find_label
from lvstates.io.readers.options import Options

_REFUSED = {
    rb"\x80[\x02-\x05]|\(dp\d+\n|c(numpy|pandas|copy_reg)[\w.]*\n\w+\n": (
        "a Python pickle, which is never loaded because it can run code. Save it as CSV or .npy"
    ),
    rb"MATLAB 7\.3": "in MATLAB's v7.3 format. Save it again with save('file.mat', '-v7')",
    rb"\x89HDF": "HDF5. Save the matrix as CSV, .npy or a version 7 .mat file",
    rb"\xd0\xcf\x11\xe0": "an old .xls or an encrypted workbook. Save it as plain .xlsx or CSV",
    rb"RD[XAB]\d\n|X\n\x00\x00\x00": "R data. Export the matrix with write.csv",
    rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf": "compressed. Unpack it first",
    rb"%PDF-|\{\\rtf": "a PDF or RTF document. Save its table as CSV",
    rb"(?i)\s*<(!doctype|html|\?xml|table)": (
        "a web page or XML. Download the raw file, or save the table as CSV"
    ),
    rb"\s*(\{\s*\"|\[\s*[\[{])": "JSON or a printed array. Save the matrix as CSV",
    rb"version https://git-lfs": "a Git LFS pointer. Fetch the real file with git lfs pull",
}


@dataclass(frozen=True)
class Document:
    """The sheets or variables of a file, by name. Other files have one part, named ""."""

    path: Path
    parts: dict[str, Grid | Content]
    noun: str = "variable"

    def find(self, name: str) -> str | None:
        """The part called `name`. The field of a struct answers to its own name too."""
        names = list(self.parts)
        found = find_label(name, names)
        if found is None:
            found = find_label(name, list(map(self.own_name, names)))
        return None if found is None else names[found]

    def resolve(self, address: str) -> tuple[str | None, str]:
        """PART, PART:REST or REST, as the part and the rest."""
        if part := self.find(address):
            return part, ""
        head, _, rest = address.partition(":")
        return (part, rest) if (part := self.find(head)) else (None, address)

    def own_name(self, part: str) -> str:
        """A variable's name without that of its struct."""
        return part if self.noun == "sheet" else part.rpartition(".")[2]

    def neighbours(self, part: str) -> list[str]:
        """The other parts, but not the fields of other structs, which belong to other fits."""
        structs = {name: name.removesuffix(self.own_name(name)) for name in self.parts}
        return [
            name for name in structs if name != part and structs[part].startswith(structs[name])
        ]

    def place(self, name: str) -> str:
        return f"{self.path}, {self.noun} {quoted(name)}" if name else str(self.path)

    def read(self, name: str, options: Options) -> Grid | Floats:
        part = self.parts[name]
        if isinstance(part, InputError):
            raise part
        if isinstance(part, list):
            return build_grid(part, "point", options, in_sheet=self.noun == "sheet")
        return part


def open_document(path: Path, options: Options, species: Sequence[str] = ()) -> Document:
    """`species` is given when the file is to hold a number for each of them."""
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        return _open_archive(path, data)
    if data.startswith(b"\x93NUMPY"):
        with parsed_as("a NumPy array"):
            return Document(path, {"": binary.read_npy(data)})
    if data.startswith(b"MATLAB 5.0") or (path.suffix == ".mat" and b"\0" in data[:4]):
        with parsed_as("a MATLAB file"):
            return Document(path, {**binary.read_mat(data)})
    if data.startswith(b"PAR1") and b"\0" in data:
        with parsed_as("a parquet table"):
            return Document(path, {"": binary.read_parquet(data)})
    if data.startswith(b"%%MatrixMarket"):
        with parsed_as("a Matrix Market file"):
            return Document(path, {"": binary.read_matrix_market(data)})
    return Document(path, {"": read_delimited(decode(data, options), options, species)})


def read_bytes(path: Path) -> bytes:
    """The content of a file, unpacked if it is gzipped."""
    try:
        path = path.expanduser()
        if path.is_dir():
            raise InputError("this is a folder. Name the file in it that you mean.")
        limits.check_bytes(path.stat().st_size)
        if not path.is_file():
            raise InputError("this is a pipe or a device. Save the data to a file first.")
        data = path.read_bytes()
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError) as error:
        cause = os.strerror(error.errno or 0) if isinstance(error, OSError) else error
        raise InputError(f"the file cannot be opened ({cause}). Check its path.") from None
    if data.startswith(b"\x1f\x8b"):
        with parsed_as("a gzip archive"):
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limits.MAX_BYTES + 1)
        limits.check_bytes(len(data))
    if not data.strip():
        raise InputError("the file is empty.")
    for signature, what in _REFUSED.items():
        if re.match(signature, data[:1024]):
            raise InputError(f"the file is {what}.")
    return data


def _open_archive(path: Path, data: bytes) -> Document:
    with parsed_as("a workbook or an .npz archive"):
        members = binary.unzip(data)
        if "xl/workbook.xml" in members:
            from lvstates.io.readers.workbooks import read_sheets  # openpyxl loads slowly.

            return Document(path, {**read_sheets(data, members)}, noun="sheet")
        if any(name.endswith(".npy") for name in members):
            return Document(path, {**binary.read_npz(data, members)})
    raise InputError(
        "the file is a zip archive, or a document such as .ods, .xlsb or .docx. "
        "Unpack it, or save the table as .xlsx or CSV."
    )
