"""Directories of tags, the structure of both TIFF and EXIF, copied with their types intact."""

import io
import struct
from collections.abc import Iterator
from typing import Any, BinaryIO, NamedTuple, TypeAlias

DESCRIPTION, ORIENTATION, SOFTWARE = 270, 274, 305
X_RESOLUTION, Y_RESOLUTION, RESOLUTION_UNIT = 282, 283, 296
XMP, ICC_PROFILE = 700, 34675
EXIF_DIRECTORY, GPS_DIRECTORY, INTEROPERABILITY_DIRECTORY = 34665, 34853, 40965
_DIRECTORIES = (EXIF_DIRECTORY, GPS_DIRECTORY, INTEROPERABILITY_DIRECTORY)

BYTE, ASCII, SHORT, LONG, RATIONAL, UNDEFINED, LONG8 = 1, 2, 3, 4, 5, 7, 16
POINTER_TYPES, UTF8 = (13, 18), 129
# Tags may share a value, but not so often that a small file fills the memory.
_SHARED_BYTES = 1 << 20
# For each type, the struct code of a number and how many numbers make a value.
_TYPES = {
    1: ("s", 1), 2: ("s", 1), 3: ("H", 1), 4: ("I", 1), 5: ("I", 2), 6: ("b", 1), 7: ("s", 1),
    8: ("h", 1), 9: ("i", 1), 10: ("i", 2), 11: ("f", 1), 12: ("d", 1), 13: ("I", 1),
    16: ("Q", 1), 17: ("q", 1), 18: ("Q", 1), 129: ("s", 1),
}  # fmt: skip


class Tag(NamedTuple):
    """The value is bytes, a flat tuple of numbers, or a nested directory."""

    type: int
    value: Any

    @property
    def length(self) -> int:
        return len(self.value) // _TYPES[self.type][1]


Directory: TypeAlias = dict[int, Tag]


class Encoding(NamedTuple):
    """The byte order, and whether offsets have 64 bits as in BigTIFF."""

    order: str = "<"
    big: bool = False

    @property
    def entry_count(self) -> struct.Struct:
        return struct.Struct(self.order + ("Q" if self.big else "H"))

    @property
    def entry(self) -> struct.Struct:
        return struct.Struct(self.order + ("HHQ8s" if self.big else "HHI4s"))

    @property
    def offset(self) -> struct.Struct:
        return struct.Struct(self.order + ("Q" if self.big else "I"))


def entries(
    file: BinaryIO, offset: int, encoding: Encoding
) -> Iterator[tuple[int, tuple[Any, ...]]]:
    """Yield each entry's position, and its code, type, length and value field."""
    file.seek(offset)
    (count,) = encoding.entry_count.unpack(file.read(encoding.entry_count.size))
    entry = encoding.entry
    table = file.read(min(count, 0xFFFF) * entry.size)
    for index in range(count):
        start = index * entry.size
        yield offset + encoding.entry_count.size + start, entry.unpack_from(table, start)


def read_directory(file: BinaryIO, offset: int, encoding: Encoding, depth: int = 0) -> Directory:
    """Read a directory and those within it, passing over entries that point outside the file."""
    size = file.seek(0, io.SEEK_END)
    directory: Directory = {}
    room = size + _SHARED_BYTES
    for _, (code, kind, length, data) in entries(file, offset, encoding):
        if kind not in _TYPES or code in directory or not length:
            continue
        letter, numbers = _TYPES[kind]
        needed = length * numbers * struct.calcsize(encoding.order + letter)
        if needed > len(data):
            (start,) = encoding.offset.unpack(data)
            if start + needed > size:
                continue
            if (room := room - needed) < 0:
                raise struct.error("its tags claim more bytes than it has")
            file.seek(start)
            data = file.read(needed)
        value = struct.unpack_from(f"{encoding.order}{length * numbers}{letter}", data)
        if code not in _DIRECTORIES:
            directory[code] = Tag(kind, value[0] if letter == "s" else value)
        elif depth < 2 and letter in "IQ" and 0 < value[0] < size - encoding.entry_count.size:
            directory[code] = Tag(LONG, read_directory(file, value[0], encoding, depth + 1))
    return directory


def encode_directory(directory: Directory, offset: int, encoding: Encoding) -> bytes:
    """The bytes of a directory that will stand at the even position `offset`."""
    table = encoding.entry_count.pack(len(directory))
    heap_offset = offset + len(table) + len(directory) * encoding.entry.size + encoding.offset.size
    heap = b""
    for code, tag in sorted(directory.items()):
        position = heap_offset + len(heap)
        if isinstance(tag.value, dict):
            heap += encode_directory(tag.value, position, encoding)
            table += pointer_entry(code, position, encoding)
            continue
        data = tag.value
        if not isinstance(data, bytes):
            data = struct.pack(f"{encoding.order}{len(data)}{_TYPES[tag.type][0]}", *data)
        if len(data) > encoding.offset.size:
            heap += data + bytes(len(data) % 2)
            data = encoding.offset.pack(position)
        table += encoding.entry.pack(code, tag.type, tag.length, data)
    return table + encoding.offset.pack(0) + heap


def encode_file(directory: Directory, order: str, data: bytes = b"") -> bytes:
    """A whole TIFF or EXIF block: its header of 8 bytes, the data, and then the directory."""
    data += bytes(len(data) % 2)
    encoding, offset = Encoding(order), 8 + len(data)
    header = (b"MM\0*" if order == ">" else b"II*\0") + encoding.offset.pack(offset)
    return header + data + encode_directory(directory, offset, encoding)


def edit_directory(
    file: BinaryIO, offset: int, encoding: Encoding, changes: dict[int, Tag | None]
) -> None:
    """Give tags one number each, or remove them, where the directory lies. It must not grow."""
    table = {entry[0]: entry for _, entry in entries(file, offset, encoding)}
    link, room = file.read(encoding.offset.size), len(table)
    for code, tag in changes.items():
        table.pop(code, None)
        if tag:
            value = struct.pack(encoding.order + _TYPES[tag.type][0], *tag.value)
            table[code] = code, tag.type, 1, value
    if len(table) > room:
        raise ValueError("a directory has no room for a tag")
    file.seek(offset)
    file.write(encoding.entry_count.pack(len(table)))
    file.writelines([*(encoding.entry.pack(*table[code]) for code in sorted(table)), link])


def pointer_entry(code: int, position: int, encoding: Encoding) -> bytes:
    kind = LONG8 if encoding.big else LONG
    return encoding.entry.pack(code, kind, 1, encoding.offset.pack(position))


def number(directory: Directory, code: int, default: int) -> int:
    value = directory[code].value if code in directory else None
    return int(value[0]) if isinstance(value, tuple | bytes) else default
