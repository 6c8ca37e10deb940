"""The memory in which one thread evaluates one mixture."""

import ctypes
import math
from collections.abc import Mapping

import numpy as np

from tieline_eos.kernel.calls import ARRAYS, EOS, HEADER
from tieline_eos.kernel.graph import COMPONENTS
from tieline_eos.kernel.jit import Array
from tieline_eos.kernel.library import Library
from tieline_eos.kernel.memory import HEADER_WORDS, Slot
from tieline_eos.kernel.vectors import WIDTH

_ALIGNMENT = 8 * WIDTH  # bytes


class Workspace:
    """Passed to compiled code, it arrives as a `calls.Eos`."""

    _numba_type_ = EOS

    def __init__(
        self, library: Library, sizes: Mapping[str, int], tables: Mapping[str, Array]
    ) -> None:
        self.n = sizes[COMPONENTS]
        self._tables = tables  # the header points into some of them
        lengths = [_length(word, sizes) if isinstance(word, Slot) else 0 for word in library.words]
        self._memory = np.empty(sum(lengths) + WIDTH)
        position = -self._memory.ctypes.data % _ALIGNMENT // 8
        start = self._memory.ctypes.data

        header = {name: tables[name].ctypes.data for name in ARRAYS}
        header |= {"n": self.n, "R": tables["R"].view(np.int64).item(), **library.addresses}
        header["has_inner_roots"] = int(tables["has_inner_roots"])
        words = [header[name] for name in HEADER] + [0] * (HEADER_WORDS - len(HEADER))
        for word, length in zip(library.words, lengths, strict=True):
            words.append(sizes[word] if isinstance(word, str) else start + 8 * position)
            if isinstance(word, Slot) and word.table:
                values = tables[word.table].ravel()
                self._memory[position : position + values.size] = values
            position += length
        self._words = np.array(words, np.int64)
        self.address: int = self._words.ctypes.data
        kernel = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p)
        kernel(library.addresses["constants"])(self.address, None)


def _length(slot: Slot, sizes: Mapping[str, int]) -> int:
    """In doubles, rounded up so that the next slot is aligned."""
    count = math.prod(sizes[domain] for domain in slot.domains)
    return WIDTH * (count if slot.has_lanes else -(-count // WIDTH))
