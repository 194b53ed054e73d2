"""`by_reference`: inside a kernel, a named tuple as one pointer, valid until the kernel returns.

Numba passes each array of a tuple as seven arguments, which makes a call that takes dozens of arrays slow to
compile and to run. This is a type made with numba's low-level extension interface.
"""

from typing import Any, Protocol, TypeVar

from numba import types
from numba.core import cgutils, imputils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

Bundle = TypeVar("Bundle")


class _Reference(types.Type):  # type: ignore[misc]
    def __init__(self, bundle: Any) -> None:
        self.bundle = bundle
        super().__init__(f"reference to {bundle}")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        """Return a short name for symbols, in place of the types of all the members."""
        return self.bundle.instance_class.__name__, ()


@register_model(_Reference)
class _ReferenceModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, reference: _Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.bundle).get_value_type().as_pointer())


@infer_getattr
class _Members(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        """Return the type of a member, or None if there is no such member."""
        fields = reference.bundle.fields
        return reference.bundle[fields.index(name)] if name in fields else None


@lower_getattr_generic(_Reference)  # type: ignore[untyped-decorator]
def _member(context: Any, builder: Any, reference: _Reference, pointer: Any, name: str) -> Any:
    index = reference.bundle.fields.index(name)
    member = builder.load(cgutils.gep_inbounds(builder, pointer, 0, index))
    return imputils.impl_ret_borrowed(context, builder, reference.bundle[index], member)


@intrinsic  # type: ignore[untyped-decorator]
def _refer(_: Any, bundle: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return _Reference(bundle)(bundle), generate


class _Referrer(Protocol):
    def __call__(self, bundle: Bundle) -> Bundle: ...


by_reference: _Referrer = _refer
