"""Shorter ways to compile and load a kernel, through numba's internals: only for its tried releases.

Numba optimises every function together with all that it calls, and makes machine code of each, so a kernel
built of many small functions is compiled many times over. A part is never called on its own: it can stay as
unoptimised LLVM code until the kernel that takes it in is compiled, once.
"""

import types
from typing import Any

from numba.core import caching, codegen, compiler
from numba.core.runtime import rtsys


class _Library(codegen.JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        """Run numba's function passes, without building a pass manager for each mere declaration."""
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:
                manager, builder = self._codegen._function_pass_manager()
                manager.run(function, builder)


class _PartLibrary(_Library):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        """Return a null pointer, as a part has no machine code."""
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        """Return a stand-in: with no machine code, there is nowhere to note the Python environment."""
        return types.SimpleNamespace(set_env=lambda *_: None)


class _InlinedLibrary(_PartLibrary):
    """Numba's own `forceinline` spreads to every function that is called, and compiles those twice."""

    def add_ir_module(self, module: Any) -> None:
        """Add the module, with its own functions marked for inlining."""
        for function in module.functions:
            if not function.is_declaration:
                function.attributes.add("alwaysinline")
        super().add_ir_module(module)


class PartCompiler(compiler.Compiler):  # type: ignore[misc]
    """Compiles a part to unoptimised LLVM code."""

    library = _PartLibrary

    def define_pipelines(self) -> Any:
        """Return numba's usual passes, which will write to this class's library."""
        self.state.library = self.library(self.state.targetctx.codegen(), self.state.func_id.func_qualname)
        return super().define_pipelines()


class InlinedCompiler(PartCompiler):
    """Compiles a part that LLVM must inline."""

    library = _InlinedLibrary


class _KernelLibrary(_Library):
    """Its parts become private, which lets LLVM drop their error codes and reshape their calls."""

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.name.startswith("_ZN7rmtools") and function.linkage.name == "linkonce_odr":
                function.linkage = "internal"
        super()._optimize_final_module()


class KernelCompiler(PartCompiler):
    """Compiles a kernel with all its parts, to machine code that can be cached."""

    library = _KernelLibrary

    def define_pipelines(self) -> Any:
        """Return the passes, and keep the object code for the cache."""
        pipelines = super().define_pipelines()
        self.state.library.enable_object_caching()
        return pipelines


class _KernelCache(caching.FunctionCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, context: Any) -> Any:
        """Load a kernel without importing all that compiling needs, which is a third of a short run."""
        rtsys.initialize(context)
        return self._load_overload(signature, context)


def enable_caching(dispatcher: Any) -> None:
    """Give a kernel the cache that loads quickly."""
    dispatcher._cache = _KernelCache(dispatcher.py_func)
