"""Compile the parts of a kernel only as far as they need to go.

Numba optimises every function together with all that it calls, and makes machine code of each, so a kernel
built of many small functions is compiled many times over. A part is never called on its own: it can stay as
unoptimised LLVM code until the kernel that takes it in is compiled, once.
"""

import types
from typing import Any

from numba.core import codegen, compiler


class _PartLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        """With no machine code, there is nowhere to note the function's Python environment."""
        return types.SimpleNamespace(set_env=lambda *_: None)


class _InlinedLibrary(_PartLibrary):
    """Numba's own `forceinline` spreads to every function that is called, and compiles those twice."""

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if not function.is_declaration:
                function.attributes.add("alwaysinline")
        super().add_ir_module(module)


class PartCompiler(compiler.Compiler):  # type: ignore[misc]
    library = _PartLibrary

    def define_pipelines(self) -> Any:
        self.state.library = self.library(self.state.targetctx.codegen(), self.state.func_id.func_qualname)
        return super().define_pipelines()


class InlinedCompiler(PartCompiler):
    library = _InlinedLibrary


class _KernelLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    """Its parts become private, which lets LLVM drop their error codes and reshape their calls."""

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.name.startswith("_ZN7rmtools") and function.linkage.name == "linkonce_odr":
                function.linkage = "internal"
        super()._optimize_final_module()


class KernelCompiler(PartCompiler):
    library = _KernelLibrary

    def define_pipelines(self) -> Any:
        pipelines = super().define_pipelines()
        self.state.library.enable_object_caching()
        return pipelines
