"""Linking compiled functions so that each is optimised only once.

Numba links a function with all that it calls, optimises the lot and makes machine code of it. In a
deep tree of calls that does the leaves over again for every layer above them. Here a callee only
keeps its own LLVM code, and the function that Python calls links and optimises the whole tree.
"""

import hashlib
from importlib import import_module
from typing import Any, NamedTuple

import llvmlite.binding as llvm
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class SharedCode(NamedTuple):
    """A function that its callers reach through a symbol, which is the same in every process."""

    module: str
    name: str
    signature: tuple[Any, ...]

    @property
    def symbol(self) -> str:
        """The name by which machine code calls it, which differs for each signature."""
        return (
            f"{self.module}.{self.name}.{hashlib.sha1(repr(self.signature).encode()).hexdigest()}"
        )

    def load(self) -> Any:
        """Load or compile it, and define its symbol. Returns numba's `CompileResult`."""
        entry = getattr(import_module(self.module), self.name)
        entry.compile(self.signature)
        result = entry.overloads[self.signature]
        address = result.library.get_pointer_to_function(result.fndesc.llvm_func_name)
        llvm.add_symbol(self.symbol, address)
        return result


class _Library(JITCodeLibrary):
    """Numba's container for the LLVM code of one function."""

    source_module = ""
    """The module that defines the function. The cache watches its source."""
    shared: "SharedCode | None" = None
    """This is set on a library that has no code, and only stands for a shared function."""

    def _optimize_functions(self, ll_module: Any) -> None:
        """Skip numba's pass over each function, since the entry optimises the whole tree."""
        ll_module.data_layout = self._codegen._data_layout


class CalleeLibrary(_Library):
    """The library of a function that compiled code calls. It is neither linked nor optimised."""

    def finalize(self) -> None:
        self._finalized = True


class EntryLibrary(_Library):
    """The library of a function that Python calls. It links in all its callees."""

    def finalize(self) -> None:
        self.callees = self._all_callees()
        self._linking_libraries = [c for c in self.callees if not getattr(c, "shared", None)]
        super().finalize()

    def _all_callees(self) -> list[Any]:
        """The libraries of all that it calls, at any depth.

        Each comes before those that it calls, as the linker drops a function with no caller yet.
        """
        order: dict[Any, None] = {}

        def visit(library: Any) -> None:
            for callee in library._linking_libraries if isinstance(library, _Library) else ():
                if callee not in order:
                    visit(callee)
                    order[callee] = None

        visit(self)
        return list(reversed(order))

    def _optimize_final_module(self) -> None:
        """Optimise once. The callees are made private first, so that LLVM may drop them."""
        for function in self._final_module.functions:
            if not function.is_declaration and function.linkage == llvm.Linkage.linkonce_odr:
                function.linkage = llvm.Linkage.internal
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


class _Compiler(Compiler):
    """Numba's compiler, made to put its code into one of our libraries."""

    library_class: type[_Library]

    def compile_extra(self, function: Any) -> Any:
        library = self.library_class(self.state.targetctx.codegen(), function.__qualname__)
        library.enable_object_caching()
        library.source_module = function.__module__
        self.state.library = library
        return super().compile_extra(function)


class CalleeCompiler(_Compiler):
    """Compiles a function as far as LLVM code, for other compiled functions to link in."""

    library_class = CalleeLibrary

    def compile_extra(self, function: Any) -> Any:
        self.state.flags.no_compile = True
        return super().compile_extra(function)


class EntryCompiler(_Compiler):
    """Compiles a function to machine code that Python can call."""

    library_class = EntryLibrary
