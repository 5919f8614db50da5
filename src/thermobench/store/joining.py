"""Join Parquet files of one schema without decoding them: their row groups are copied, and only the footer is new.

The footer is a Thrift structure in the compact protocol. The field numbers are those of parquet.thrift in
apache/parquet-format. pyarrow can only decode and encode again, which is much slower.
"""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any, BinaryIO

# By field number: its type and its value.
Struct = dict[int, list[Any]]
_TRUE, _FALSE, _BYTE, _I16, _I32, _I64, _DOUBLE, _BINARY, _LIST, _STRUCT = 1, 2, 3, 4, 5, 6, 7, 8, 9, 12
_WIDTHS = {_TRUE: 0, _FALSE: 0, _BYTE: 1, _DOUBLE: 8}
_MAGIC = b"PAR1"
_FILE_ROWS, _FILE_GROUPS = 3, 4
_GROUP_COLUMNS, _GROUP_ROWS, _GROUP_OFFSET, _GROUP_ORDINAL = 1, 3, 5, 7
_CHUNK_OFFSET, _CHUNK_METADATA, _CHUNK_PAGE_INDEXES = 2, 3, (4, 5, 6, 7)
_PAGE_OFFSETS = (9, 10, 11, 14)


def _read_varint(stream: BinaryIO) -> int:
    number = shift = 0
    while True:
        byte = stream.read(1)[0]
        number, shift = number | (byte & 0x7F) << shift, shift + 7
        if byte < 0x80:
            return number


def _varint(number: int) -> bytes:
    return bytes([number]) if number < 0x80 else bytes([number & 0x7F | 0x80]) + _varint(number >> 7)


def _read(stream: BinaryIO, kind: int) -> Any:
    if kind in (_I16, _I32, _I64):
        zigzag = _read_varint(stream)
        return zigzag >> 1 ^ -(zigzag & 1)
    if kind == _LIST:
        size, member = divmod(stream.read(1)[0], 16)
        size = _read_varint(stream) if size == 15 else size
        return member, [_read(stream, _BYTE if member <= _FALSE else member) for _ in range(size)]
    if kind == _STRUCT:
        fields, number = {}, 0
        while header := stream.read(1)[0]:
            step, member = divmod(header, 16)
            number = number + step if step else _read(stream, _I16)
            fields[number] = [member, _read(stream, member)]
        return fields
    return stream.read(_read_varint(stream) if kind == _BINARY else _WIDTHS[kind])


def _encoded(kind: int, value: Any) -> bytes:
    if kind in (_I16, _I32, _I64):
        return _varint(value << 1 ^ value >> 63)
    if kind == _LIST:
        member, items = value
        head = bytes([16 * len(items) + member]) if len(items) < 15 else bytes([16 * 15 + member]) + _varint(len(items))
        return head + b"".join([_encoded(member, item) for item in items])
    if kind == _STRUCT:
        parts, last = [], 0
        for number, (member, item) in value.items():
            is_near = 0 < number - last < 16
            parts.append(
                bytes([16 * (number - last) + member]) if is_near else bytes([member]) + _encoded(_I16, number)
            )
            parts.append(_encoded(member, item))
            last = number
        return b"".join(parts) + b"\0"
    return _varint(len(value)) + value if kind == _BINARY else value


def _move(fields: Struct, numbers: Sequence[int], by: int) -> None:
    """An offset of zero stands for none."""
    for number in numbers:
        if number in fields and fields[number][1]:
            fields[number][1] += by


def _move_group(group: Struct, by: int) -> None:
    group.pop(_GROUP_ORDINAL, None)
    _move(group, [_GROUP_OFFSET], by)
    for chunk in group[_GROUP_COLUMNS][1][1]:
        _move(chunk, [_CHUNK_OFFSET], by)
        _move(chunk[_CHUNK_METADATA][1], _PAGE_OFFSETS, by)
        # A page index holds offsets of its own. It is optional, so it is dropped.
        for number in _CHUNK_PAGE_INDEXES:
            chunk.pop(number, None)


def join_files(parts: Sequence[Path], target: Path) -> None:
    """There must be at least one part."""
    groups: list[Struct] = []
    with target.open("wb") as joined:
        joined.write(_MAGIC)
        for path in parts:
            content = path.read_bytes()
            end = len(content) - 8 - int.from_bytes(content[-8:-4], "little")
            footer: Struct = _read(io.BytesIO(content[end:]), _STRUCT)
            for group in footer[_FILE_GROUPS][1][1]:
                if group[_GROUP_ROWS][1]:
                    _move_group(group, joined.tell() - len(_MAGIC))
                    groups.append(group)
            joined.write(memoryview(content)[len(_MAGIC) : end])
        footer[_FILE_ROWS][1] = sum(group[_GROUP_ROWS][1] for group in groups)
        footer[_FILE_GROUPS][1] = _STRUCT, groups
        encoded = _encoded(_STRUCT, footer)
        joined.write(encoded + len(encoded).to_bytes(4, "little") + _MAGIC)
