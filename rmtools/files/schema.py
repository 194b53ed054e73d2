"""What the code says of each key, for the manual and for editors."""

import ast
import functools
import inspect
import itertools
import textwrap
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from rmtools.files.dimensions import Shape, shape_of
from rmtools.files.model import Model, Spec


def json_schema(kind: type[Model], name: str) -> dict[str, Any]:
    """Return the JSON Schema of a kind of model, with each key's description."""
    schema = kind.model_json_schema(schema_generator=_Described)
    if "$ref" in schema:
        schema |= schema["$defs"][schema.pop("$ref").rpartition("/")[2]]
    schema["properties"]["model"] = {"const": name, "description": descriptions(kind)["model"]}
    schema["required"] = list(dict.fromkeys(["model", *schema.get("required", [])]))
    return {"$schema": _Described.schema_dialect, **schema, "title": f"rmtools {name} model"}


class _Described(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: object) -> bool:
        return False

    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        described = super().model_schema(schema)
        if issubclass(schema["cls"], Spec):
            for key, text in descriptions(schema["cls"]).items():
                own = described.get("properties", {}).get(key, {})
                own["description"] = text
                _allow_units(own, shape_of(schema["cls"])[key])
        return described


def _allow_units(schema: Any, shape: Shape) -> None:
    """Let each time or rate in a key's schema be a number with a unit too."""
    if not isinstance(schema, dict):
        return
    if shape.dimension and schema.get("type") in ("number", "integer"):
        schema |= {"type": [schema["type"], "string"], "pattern": r"^[0-9.][0-9.eE+-]* *[^0-9. ]"}
    for branch in (*schema.get("anyOf", ()), *schema.get("oneOf", ())):
        _allow_units(branch, shape)
    for index, entry in enumerate(schema.get("prefixItems", ())):
        _allow_units(entry, shape[index])
    _allow_units(schema.get("items"), shape[0])
    _allow_units(schema.get("additionalProperties"), shape["*"])


@functools.cache
def descriptions(kind: type[Spec]) -> dict[str, str]:
    """Return the string under each field. Pydantic can find these too, but only by slowing every start."""
    found: dict[str, str] = {}
    for base in reversed(kind.__mro__):
        if issubclass(base, Spec):
            (definition,) = ast.parse(textwrap.dedent(inspect.getsource(base))).body
            found |= documented(getattr(definition, "body", []))
    return {field.alias or name: found.get(name, "") for name, field in kind.model_fields.items()}


def documented(body: list[ast.stmt]) -> dict[str, str]:
    """Return each assigned name that has a string under it."""
    found = {}
    for pair in itertools.pairwise(body):
        match pair:
            case (
                ast.AnnAssign(target=ast.Name(id=name)) | ast.Assign(targets=[ast.Name(id=name)]),
                ast.Expr(value=ast.Constant(value=str(text))),
            ):
                found[name] = " ".join(text.split())
    return found
