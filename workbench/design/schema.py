"""The design file's JSON Schema, for editors and other programs. Run this module to write it to the resources."""

import json
from typing import Any

from workbench.design.design import Design
from workbench.design.limits import MAX_BEAMS, MAX_ELEMENTS
from workbench.design.resources import RESOURCES

SCHEMA_PATH = RESOURCES / "design.schema.json"


def design_schema() -> dict[str, Any]:
    """What the declarations say, and those of the checks across keys that a schema can state."""
    schema = Design.model_json_schema()
    models = schema["$defs"]
    for model in (schema, *models.values()):
        keys = model.get("properties", {})
        # A class knows its own type, but a file must say which it means.
        if "const" in keys.get("type", {}):
            model["required"] = ["type", *model.get("required", [])]
        if "name" in model.get("required", []):
            keys["name"]["pattern"] = r"\S"
    models["Broadened"]["anyOf"] = [_given("width_az"), _given("width_el")]
    models["Broadened"]["properties"]["az"] |= {"minimum": -90, "maximum": 90}
    models["Hardware"]["not"] = _given("phase_bits", "phase_states")
    models["Array"]["properties"]["elements"]["maxItems"] = MAX_ELEMENTS
    schema["properties"]["beams"]["maxItems"] = MAX_BEAMS
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema, "title": "Beambench design"}


def _given(*keys: str) -> dict[str, Any]:
    return {"required": list(keys), "properties": {key: {"type": "number"} for key in keys}}


if __name__ == "__main__":
    SCHEMA_PATH.write_bytes(json.dumps(design_schema(), indent=2, ensure_ascii=False).encode() + b"\n")
