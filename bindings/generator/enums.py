"""The header's constants as enums, for Python and for C++."""

import textwrap
from typing import NamedTuple

from header import CONSTANTS, MEANINGS, NOTICE


class Family(NamedTuple):
    """The constants that start with one prefix."""

    name: str
    prefix: str
    meaning: str

    def members(self) -> dict[str, str]:
        """Each constant under its name without the prefix."""
        own = [name for name in CONSTANTS if name.startswith(self.prefix) or (name, self.name) == ("OK", "Status")]
        return {name.removeprefix(self.prefix): name for name in own}


FAMILIES = [
    Family("Status", "ERROR_", "How a call ended."),
    Family("KernelKind", "KERNEL_", "A built-in kernel."),
    Family("MaterialNumber", "MATERIAL_", "A material that every problem has."),
    Family("ShapeKind", "SHAPE_", "A kind of shape."),
    Family("SourceKind", "SOURCE_", "A kind of source."),
    Family("Excitation", "EXCITATION_", "What makes a field."),
    Family("Flag", "FLAG_", "A promise about a callback."),
    Family("Stretching", "STRETCHING_", "The shape of the PML method's absorbing layer."),
    Family("Method", "METHOD_", "How a problem is solved."),
    Family("Side", "SIDE_", "What lies beyond a side of the grid."),
    Family("End", "END_", "One of the two ends of an axis."),
    Family("Branch", "BRANCH_", "A kind of wave."),
    Family("Solver", "SOLVER_", "How the linear system is solved."),
    Family("Regime", "REGIME_", "Which waves travel in the empty medium."),
    Family("Quantity", "QUANTITY_", "What the 1D theory is asked about."),
    Family("Stage", "STAGE_", "What a long call is doing."),
    Family("Part", "PART_", "What is drawn of a complex field."),
    Family("WarningKind", "WARNING_", "Why an answer should not be trusted."),
]
LINE_LENGTH = 120


def docstring(constant: str, indent: str = "") -> str:
    lines = textwrap.wrap(f'"""{MEANINGS[constant]}"""', LINE_LENGTH - len(indent))
    return "".join(f"{indent}{line}\n" for line in lines)


def constants_without_family() -> set[str]:
    return set(CONSTANTS).difference(*(family.members().values() for family in FAMILIES))


def python() -> str:
    text = f'"""{NOTICE}"""\n\n# fmt: off\nfrom enum import IntEnum, IntFlag\n'
    for family in FAMILIES:
        base = "IntFlag" if family.name == "Flag" else "IntEnum"
        text += f'\n\nclass {family.name}({base}):\n    """{family.meaning}"""\n\n'
        for member, constant in family.members().items():
            text += f"    {member} = {CONSTANTS[constant]}\n{docstring(constant, '    ')}"
    return text


def cpp() -> str:
    text = ""
    for family in FAMILIES:
        text += f"/// {family.meaning}\nstruct {family.name} {{\n    enum Value : int32_t {{\n"
        for member, constant in family.members().items():
            text += f"        {member.title().replace('_', '')} = NLPML_{constant},\n"
        text += "    };\n};\n"
    return text
