"""Runs a static x86-64 Linux program on an emulated processor that has AVX-512."""

import os
import re
import struct
import subprocess
import tempfile
from pathlib import Path

LINK_FLAGS = ["-static", "-Wl,-z,norelro"]
PROGRAM, BLOCK = 0x400000, 0x20000
START = PROGRAM - BLOCK  # of the stack's contents, which the program follows
PT_LOAD, AT_PAGESZ, AT_RANDOM = 1, 6, 25
CONFIGURATION = f"""
cpu: model=corei7_skylake_x, ips=1000000000, reset_on_triple_fault=0
megs: 512
romimage: file=firmware
optramimage1: file=memory, address={START:#x}
display_library: term
port_e9_hack: enabled=1
sound: driver=dummy
speaker: enabled=0
log: log
panic: action=fatal
"""


def _load(elf):
    """Return the entry point, and the memory from PROGRAM on."""
    entry, headers, header_size, count = struct.unpack_from("<24x2Q14x2H", elf)
    memory = bytearray()
    for header in range(headers, headers + count * header_size, header_size):
        kind, offset, address, size = struct.unpack_from("<I4x2Q8xQ", elf, header)
        if kind == PT_LOAD:
            memory = memory.ljust(address - PROGRAM, b"\0") + elf[offset : offset + size]
    return entry, memory


def _stack(entry, arguments):
    """What Linux hands a new program, after the address to start it at."""
    texts = START + 4096
    pointers, joined = [], b""
    for argument in arguments:
        pointers.append(texts + len(joined))
        joined += argument.encode() + b"\0"
    words = [0, entry, len(arguments), *pointers, 0, 0, AT_PAGESZ, 4096, AT_RANDOM, texts, 0, 0]
    return struct.pack(f"<{len(words)}Q", *words).ljust(4096, b"\0") + joined


def run(program, arguments):
    """Return what a program built with the flags above printed. Its exit status is lost."""
    source = Path(__file__).with_name("bochs_firmware.S")
    entry, loaded = _load(program.read_bytes())
    memory = _stack(entry, [program.name, *arguments]).ljust(BLOCK, b"\0") + loaded
    # Bochs 2.7 misplaces an image of several blocks, unless they are first touched in order.
    commands = [f"xp /1b {START + offset}" for offset in range(0, len(memory), BLOCK)]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        flat = "-Wl,-Ttext=0xf0000,-e0,--oformat=binary,--build-id=none"
        assemble = ["gcc", "-nostdlib", "-static", flat, f"-DSTACK={START + 16}", source]
        subprocess.run([*assemble, "-o", folder / "firmware"], check=True)
        (folder / "memory").write_bytes(memory)
        (folder / "bochsrc").write_text(CONFIGURATION)
        result = subprocess.run(
            ["bochs-bin", "-q", "-f", "bochsrc"],
            input="\n".join([*commands, "continue", "quit", ""]),
            cwd=folder,
            env=os.environ | {"TERM": "dumb"},
            capture_output=True,
            text=True,
        )
        printed = re.search(r"> continue\n(.*?)\(0\)\.\[", result.stdout, re.DOTALL)
        if printed is None:
            raise RuntimeError(f"Bochs did not start:\n{result.stderr}")
        log = (folder / "log").read_text()
        if "shutdown requested" not in log:
            raise RuntimeError(f"the program crashed:\n{printed[1][-500:]}\n{log[-4000:]}")
        return printed[1]
