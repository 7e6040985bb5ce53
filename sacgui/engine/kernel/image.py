"""Puts the kernel into memory without LLVM, which takes longer to load than most runs last.

An *image* is the object code of several units, linked once into a single block. To load it is to
copy it, and to fill in the addresses that depend on where it lies. This is done on Linux for
x86-64. Wherever a function here returns None, LLVM loads the object code instead.
"""

import ctypes
import mmap
import struct
import sys
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

_ELF_FOR_X86_64 = b"\x7fELF\x02\x01\x01", b"\x01\x00\x3e\x00"
"""How an object file starts, and its bytes 16 to 19."""

_SECTION, _SYMBOL, _RELOCATION = map(struct.Struct, ("<IIQQQQIIQQ", "<IBBHQQ", "<QIIq"))
_WORD = struct.Struct("<q")
_PROGBITS, _SYMTAB, _RELA, _UNWIND = 1, 2, 4, 0x70000001
_WRITE, _ALLOC = 1, 2
_R_X86_64_64 = 1
_CACHE_LINE = 64

_mapped: list[mmap.mmap] = []
"""Code stays for as long as the process, since a thread may be running it."""


class Image(NamedTuple):
    code: bytes
    symbols: dict[str, int]
    """Where each public routine starts in the code."""
    relocations: dict[str, list[int]]
    """The places of the words to which a symbol's address is added. "" is the image's start."""


class _Section(NamedTuple):
    name: int
    kind: int
    flags: int
    address: int
    offset: int
    size: int
    link: int
    info: int
    alignment: int
    entry_size: int


class _UnsupportedError(Exception):
    """The object code holds something that only LLVM can link."""


def link(objects: Iterable[bytes]) -> Image | None:
    code, symbols = bytearray(), dict[str, int]()
    relocations: dict[str, list[int]] = {}
    try:
        for data in objects:
            for name, place in _append(data, code, symbols):
                relocations.setdefault(name, []).append(place)
    except _UnsupportedError:
        return None
    return Image(bytes(code), symbols, relocations)


def _append(data: bytes, code: bytearray, symbols: dict[str, int]) -> Iterator[tuple[str, int]]:
    """Add an object file's code and its public symbols, and give its relocations."""
    if (data[:7], data[16:20]) != _ELF_FOR_X86_64:
        raise _UnsupportedError
    table, count = struct.unpack_from("<Q12xH", data, 40)
    sections = [_Section(*row) for row in _rows(_SECTION, data, table, count * _SECTION.size)]
    starts = {}
    for index, section in enumerate(sections):
        if section.flags & _ALLOC and section.kind != _UNWIND:  # Nothing throws an exception.
            if section.kind != _PROGBITS or section.flags & _WRITE:
                raise _UnsupportedError
            code += bytes(-len(code) % max(section.alignment, _CACHE_LINE))
            starts[index] = len(code)
            code += data[section.offset : section.offset + section.size]

    (symtab,) = (section for section in sections if section.kind == _SYMTAB)
    targets: list[tuple[str, int] | None] = []
    for text, info, _, home, value, _ in _rows(_SYMBOL, data, symtab.offset, symtab.size):
        first = sections[symtab.link].offset + text
        name = data[first : data.index(0, first)].decode()
        if home in starts and info >> 4:
            symbols[name] = starts[home] + value
        targets.append(
            ("", starts[home] + value) if home in starts else None if home else (name, 0)
        )

    for section in sections:
        if section.kind == _RELA and section.info in starts:
            for at, kind, index, addend in _rows(_RELOCATION, data, section.offset, section.size):
                if kind != _R_X86_64_64 or (target := targets[index]) is None:
                    raise _UnsupportedError
                _WORD.pack_into(code, starts[section.info] + at, target[1] + addend)
                yield target[0], starts[section.info] + at


def _rows(row: struct.Struct, data: bytes, start: int, size: int) -> Iterator[tuple[int, ...]]:
    return row.iter_unpack(data[start : start + size])


def load(image: Image, known: Mapping[str, int]) -> dict[str, int] | None:
    """The address of each public routine. `known` has those of the units that are loaded."""
    if sys.platform != "linux":
        return None
    try:
        libc = ctypes.CDLL(None)
        memory = mmap.mmap(-1, len(image.code), flags=mmap.MAP_PRIVATE)
        memory.write(image.code)
        start = ctypes.addressof(ctypes.c_char.from_buffer(memory))
        addresses = {name: start + offset for name, offset in image.symbols.items()}
        everything = {"": start, **known, **addresses}
        for name, places in image.relocations.items():
            # LLVM turns some loops into calls of the C library, such as `memset`.
            address = everything.get(name) or ctypes.cast(libc[name], ctypes.c_void_p).value
            for place in places:
                _WORD.pack_into(memory, place, _WORD.unpack_from(memory, place)[0] + address)
        access = mmap.PROT_READ | mmap.PROT_EXEC
        if libc.mprotect(ctypes.c_void_p(start), ctypes.c_size_t(len(memory)), access):
            return None
    except (OSError, AttributeError):
        return None
    _mapped.append(memory)
    return addresses
