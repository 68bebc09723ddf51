"""The calls and the constants of include/nlpml.h."""

import re
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
NOTICE = "Written by bindings/generator from include/nlpml.h. Do not edit."


class Parameter(NamedTuple):
    """The type is C's without `const` or `struct`, such as `double*`."""

    name: str
    type: str
    const: bool


class Call(NamedTuple):
    name: str
    result: str
    parameters: list[Parameter]


def _parameter(text: str) -> Parameter:
    match = re.fullmatch(r"(const )?(?:struct )?(\w+) ?(\**)(\w+)", text.strip())
    if match is None:
        raise ValueError(f"cannot read the parameter {text!r}")
    return Parameter(match[4], match[2] + match[3], bool(match[1]))


_HEADER = (ROOT / "include/nlpml.h").read_text()
_TEXT = re.sub(r"/\*.*?\*/", "", _HEADER, flags=re.DOTALL)
CONSTANTS = {name: int(value) for name, value in re.findall(r"#define NLPML_(\w+) (\d+)", _TEXT)}
MEANINGS = {
    name: " ".join(comment.split()).replace("NLPML_", "")
    for comment, name in re.findall(r"/\*((?:(?!\*/).)*)\*/\n#define NLPML_(\w+) \d", _HEADER, re.DOTALL)
}
CALLS = [
    Call(name, result.strip(), [_parameter(text) for text in parameters.split(",") if text != "void"])
    for result, name, parameters in re.findall(
        r"^(int32_t |void |const char \*)(nlpml_\w+)\((.*?)\);", _TEXT, re.S | re.M
    )
]
