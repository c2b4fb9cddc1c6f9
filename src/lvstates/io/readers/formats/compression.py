"""Compressed files, which are unpacked no further than the size limit."""

import gzip
import io
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from lvstates.errors import InputError
from lvstates.io.messages import parsed_as
from lvstates.io.readers import limits


def decompress(data: bytes) -> bytes:
    """The content of a gzipped file. Any other file is returned as it is."""
    if data.startswith(b"\x1f\x8b"):
        with parsed_as("a gzip archive"):
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limits.MAX_BYTES + 1)
        limits.check_bytes(len(data))
    return data


def unzip(data: bytes) -> dict[str, bytes]:
    """The members of a zip archive. None is read past the size that it declares."""
    with ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        limits.check_bytes(sum(member.file_size for member in members))
        if any(member.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for member in members):
            raise InputError("the archive is compressed in an unusual way. Unpack it first.")
        return {
            member.filename: archive.open(member).read(member.file_size + 1) for member in members
        }
