"""Writes what follows from the header and from Cargo.lock, and copies programs into their pages.

With --check it writes nothing, and fails if a file has drifted or a binding lacks a call or a constant.
"""

import re
import sys
from pathlib import Path

import enums
import fortran
import fortran77
from header import CALLS, CONSTANTS, NOTICE, ROOT, Parameter
from notices import notices

CTYPES = {"double": "c_double", "int32_t": "c_int32", "int64_t": "c_int64", "char*": "c_char_p"}
# Where each binding must use every call, and how a use looks there.
USES = {
    "include/nlpml.hpp": r"\bnlpml_{}\b",
    "bindings/fortran/nlpml.f90": r"(?<!function )(?<!subroutine )\bc_{}\b",
    "bindings/matlab/+nlpml/**/*.m": r"'{}'",
    "bindings/python/nlpml/[a-z]*.py": r"\"{0}\"|nlpml_{0}\b",
}
# A binding may have a feature through another call, such as the one for many sources.
STANDS_IN = {
    "message": "copy_message",
    "copy_message": "message",
    "solve_incoming": "find_field",
    "solve_mode": "find_field",
    "pulse_snapshots": "pulse_many",
    "far_field": "far_fields",
}


def python_constants() -> str:
    lines = "".join(f"{name} = {value}\n{enums.docstring(name)}" for name, value in CONSTANTS.items())
    return f'"""{NOTICE}"""\n\n# fmt: off\n{lines}'


def python_signatures() -> str:
    text = f'"""{NOTICE}"""\n\n# ruff: noqa: E501\n'
    text += "from ctypes import c_char_p, c_double, c_int32, c_int64, c_void_p\nfrom typing import Any\n\n"
    text += "SIGNATURES: dict[str, tuple[Any, dict[str, Any]]] = {\n"
    for call in CALLS:
        result = {"void": "None", "int32_t": "c_int32"}.get(call.result, "c_char_p")
        parameters = ", ".join(f'"{p.name}": {CTYPES.get(p.type, "c_void_p")}' for p in call.parameters)
        text += f'    "{call.name}": ({result}, {{{parameters}}}),\n'
    return text + "}  # fmt: skip\n"


def cpp_header() -> str:
    """Its enums stand between two marks, and the rest is written by hand."""
    block = re.compile(r"(// The enums are written by .*?\n).*(// The enums end here.)", re.DOTALL)
    return block.sub(lambda match: match[1] + enums.cpp() + match[2], (ROOT / "include/nlpml.hpp").read_text())


def matlab_constants() -> str:
    lines = "".join(f"        {name} = {value}\n" for name, value in CONSTANTS.items())
    return (
        "classdef Constants\n    %CONSTANTS The constants of nlpml.h, as in nlpml.Constants.KERNEL_GAUSSIAN.\n\n"
        f"    % {NOTICE}\n"
        f"    properties (Constant)\n{lines}    end\nend\n"
    )


def _gateway_argument(parameter: Parameter) -> str:
    if parameter.type.endswith("_fn"):
        return f"call.callback<{parameter.type}>()"
    if parameter.type in ("void*", "nlpml_problem*"):
        return "call.user()" if parameter.type == "void*" else "call.problem()"
    if parameter.type == "char*" and parameter.const:
        return "call.text()"
    reader = "scalar" if not parameter.type.endswith("*") else "input" if parameter.const else "output"
    return f"call.{reader}<{parameter.type.rstrip('*')}>()"


def matlab_calls() -> str:
    text = f"// {NOTICE}\n"
    for call in CALLS:
        if call.result == "int32_t" and call.name != "nlpml_create":
            arguments = ", ".join(_gateway_argument(parameter) for parameter in call.parameters)
            body = f"return std::apply({call.name}, std::tuple{{{arguments}}});"
            text += f'{{"{call.name[6:]}", [](Call &call) {{ {body} }}}},\n'
    return text


def excerpt(path: str, cell: str | None) -> str:
    """A whole file, or the part of it after the line `# %% CELL`."""
    text = (ROOT / path).read_text()
    return text.split(f"# %% {cell}\n")[1].split("# %% ")[0].strip() + "\n" if cell else text


def with_programs(page: str) -> str:
    """A code block after `<!-- from PATH -->` or `<!-- from PATH: CELL -->` holds that excerpt."""
    block = re.compile(r"(<!-- from (\S+?)(?:: ([^\n]+))? -->\n```\w+\n).*?```", re.DOTALL)
    return block.sub(lambda match: f"{match[1]}{excerpt(match[2], match[3])}```", page)


def programs_not_run(pages: list[Path]) -> list[str]:
    """A program on a page must come from a file, since the tests run those."""
    loose = re.compile(r"(?<!-->)\n```(?:python|c|cpp|fortran|matlab)\n")
    return [f"{page.name} shows a program that comes from no file" for page in pages if loose.search(page.read_text())]


def missing_uses() -> list[str]:
    faults = []
    for pattern, use in USES.items():
        text = "".join(path.read_text() for path in ROOT.glob(pattern))
        for name in (call.name[6:] for call in CALLS):
            names = [name, STANDS_IN.get(name, f"{name}_many")]
            if not any(re.search(use.format(each), text) for each in names):
                faults.append(f"{pattern} lacks nlpml_{name}")
    return faults


def main() -> int:
    files = {
        "NOTICES.txt": notices(),
        "bindings/fortran/nlpml.f90": fortran.module(),
        "bindings/fortran/nlpml.inc": fortran.include_file(),
        "src/ffi/fortran77/twins.rs": fortran77.twins(),
        "cmake/symbols.txt": fortran77.symbols(),
        "bindings/python/nlpml/constants.py": python_constants(),
        "include/nlpml.hpp": cpp_header(),
        "bindings/python/nlpml/enums.py": enums.python(),
        "bindings/python/nlpml/_signatures.py": python_signatures(),
        "bindings/matlab/+nlpml/Constants.m": matlab_constants(),
        "bindings/matlab/calls.inc": matlab_calls(),
    }
    pages = [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]
    files |= {str(page.relative_to(ROOT)): with_programs(page.read_text()) for page in pages}
    faults = []
    for name, text in files.items():
        if "--check" not in sys.argv:
            (ROOT / name).write_text(text)
        elif (ROOT / name).read_text() != text:
            faults.append(f"{name} has drifted: run python3 bindings/generator/generate.py")
    faults += missing_uses() + programs_not_run(pages)
    faults += [f"no enum has NLPML_{name}" for name in enums.constants_without_family()]
    print(*faults, sep="\n", end="\n" if faults else "")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
