"""Machine code for a model's kernels: compiled once, kept on disk, and loaded into the process."""

import json
from typing import NamedTuple

import llvmlite.binding as llvm
from numba.core import codegen, config
from numba.core.compiler_lock import global_compiler_lock

from tieline_eos.kernel.cache import announce, digest, folder, read, source_key, write
from tieline_eos.kernel.memory import Slot
from tieline_eos.kernel.program import Helmholtz, build


class Library(NamedTuple):
    addresses: dict[str, int]  # of each kernel
    words: list[Slot | str]  # see `memory.Layout`
    engine: llvm.ExecutionEngine  # owns the code


_RELOCATIONS = {"x86": "static", "ppc": "pic"}

_loaded: dict[str, Library] = {}


def library(model: Helmholtz, name: str) -> Library:
    """The kernels of a model. `name` must differ wherever its equations do."""
    with global_compiler_lock:
        if name not in _loaded:
            _loaded[name] = _load(model, name)
        return _loaded[name]


def _processor() -> tuple[str, str]:
    """The processor that numba compiles for, which `NUMBA_CPU_NAME` and its like may change."""
    features = (
        codegen.get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES
    )
    return config.CPU_NAME or llvm.get_host_cpu_name(), features


def _machine() -> llvm.TargetMachine:
    """The code model and the relocations are numba's.

    The loader maps code and constants at any distance from each other, which only the large code
    model reaches. On Windows that choice also makes llvmlite write ELF, all that the loader takes.
    """
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    reloc = _RELOCATIONS.get(target.name[:3], "default")
    return target.create_target_machine(
        *_processor(), opt=2, reloc=reloc, codemodel="jitdefault", jit=True
    )


def _compile(model: Helmholtz) -> bytes:
    """One line of JSON that describes the object file, and then the object file."""
    source, layout = build(model)
    machine = _machine()
    module = llvm.parse_assembly(str(source))
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    options = llvm.create_pipeline_tuning_options(speed_level=1)
    options.loop_unrolling = False
    passes = llvm.create_pass_builder(machine, options)
    passes.getModulePassManager().run(module, passes)
    kernels = [function.name for function in source.functions if not function.is_declaration]
    code: bytes = machine.emit_object(module)
    return json.dumps([kernels, layout.words]).encode() + b"\n" + code


def _load(model: Helmholtz, name: str) -> Library:
    key = digest([source_key(__name__, type(model).__module__), _processor()])
    path = folder() / "kernels" / f"{name}.{key}"
    if (content := read(path)) is None:
        announce(f"the kernels of {name}")
        write(path, content := _compile(model))
    description, code = content.split(b"\n", 1)
    kernels, words = json.loads(description)
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    addresses = {kernel: engine.get_function_address(kernel) for kernel in kernels}
    return Library(addresses, [w if isinstance(w, str) else Slot(*w) for w in words], engine)
