"""The Fortran module. Fortran 2003 has no assumed rank, so each call on fields is written out for each rank."""

import re
import textwrap

from header import CALLS, CONSTANTS, NOTICE, ROOT, Call

# Each method's arguments as name:code, the C arguments after the handle, and what the sizes must satisfy.
# A code is r (real), c (complex), i (integer), l (64-bit integer), b (logical) or s (string), in capitals for results,
# and then the rank or one of the RANKS. n(a) is the size of a, nodes(a) that over the components of a field, and
# each(a) and sources(a) split it into fields.
METHODS = [
    ("set_grid", "lower:r1 shape:i1 h:r", "lower, int(shape, i8), h", "size(lower) == self%dim .and. size(shape) == self%dim"),
    ("set_extent", "lower:r1 upper:r1 h:r", "lower, upper, h", "size(lower) == self%dim .and. size(upper) == self%dim"),
    ("use_grid", "lower:r1 shape:i1 h:r", "lower, int(shape, i8), h", "size(lower) == self%dim .and. size(shape) == self%dim"),
    ("find_field", "kind:i parameters:r1", "kind, parameters, n(parameters)", ""),
    ("get_field", "u:C%", "u, nodes(u)", ""),
    ("set_material", "material:i name:s value:c", "material, c_string(name), real(value), aimag(value)", ""),
    ("set_material_image", "material:i name:s lower:r1 upper:r1 values:c@", "material, c_string(name), lower, upper, narrow(shape(values)), values, n(values)", "all([size(lower), size(upper), size(shape(values))] == self%dim)"),
    ("remove_material", "material:i", "material", ""),
    ("add_shape", "kind:i parameters:r@ material:i", "kind, parameters, n(parameters), material", ""),
    ("get_property", "name:s values:C@", "c_string(name), values, n(values)", ""),
    ("get_coverage", "material:i shares:R@", "material, shares, n(shares)", ""),
    ("material_gradient", "name:s materials:i1 derivatives:C1", "c_string(name), narrow(materials), n(materials), derivatives", "size(derivatives) == size(materials)"),
    ("add_source", "kind:i parameters:r1 amplitudes:c1", "kind, parameters, n(parameters), amplitudes, narrow(size(amplitudes))", ""),
    ("clear_sources", "", "", ""),
    ("get_source", "f:C%", "f, nodes(f)", ""),
    ("set_wavenumber", "k:c", "real(k), aimag(k)", ""),
    ("set_kernel", "kind:i parameters:r1", "kind, parameters, n(parameters)", ""),
    ("set_kernel_table", "r:r1 gamma:r1", "r, gamma, n(r)", "size(r) == size(gamma)"),
    ("set_kernel_springs", "offsets:i2 w:r1", "int(offsets, i8), w, n(w)", "all(shape(offsets) == [self%dim, size(w)])"),
    ("set_elastic", "lambda:r mu:r", "lambda, mu", ""),
    ("set_side", "axis:i side_end:i kind:i", "axis, side_end, kind", ""),
    ("set_bloch", "q:r1", "q", "size(q) == self%dim"),
    ("set_stretching", "kind:i width:r z:c power:r", "kind, width, real(z), aimag(z), power", ""),
    ("set_stretching_axes", "widths:r1 z:c1 power:r", "widths, z, power", "size(widths) == self%dim .and. size(z) == self%dim"),
    ("set_stretching_auto", "kind:i tolerance:r", "kind, tolerance", ""),
    ("freeze_layer", "frozen:b", "merge(1_c_int32_t, 0_c_int32_t, frozen)", ""),
    ("set_method", "method:i", "method", ""),
    ("set_threads", "threads:i", "threads", ""),
    ("set_option", "name:s value:r", "c_string(name), value", ""),
    ("set_medium", "m:c@", "m, n(m)", ""),
    ("set_medium_mixture", "m:c2 shares:r2", "m, shares, size(m, 1, i8), size(m, 2, i8)", "all(shape(m) == shape(shares))"),
    ("mixture_gradient", "m:c2 shares:r2 by_medium:c1 by_parts:C2", "m, shares, n(by_medium), size(m, 2, i8), by_medium, by_parts", "size(m, 1) == size(by_medium) .and. all(shape(m) == shape(shares)) .and. all(shape(m) == shape(by_parts))"),
    ("set_stiffness", "e:r@", "e, n(e)", ""),
    ("set_fixed", "fixed:b@", "flags, n(fixed)", ""),
    ("set_cracks", "vertices:r3", "vertices, n(vertices)/self%dim**2", "size(vertices, 1) == self%dim .and. size(vertices, 2) == self%dim"),
    ("assemble", "", "", ""),
    ("solve", "f:c% u:C%", "f, u, each(f), sources(f)", "n(f) == n(u)"),
    ("solve_scattered", "f:c% u:C%", "f, u, each(f), sources(f)", "n(f) == n(u)"),
    ("solve_extended", "f:c% u:C%", "f, u, each(f), sources(f)", "n(f) == n(u)"),
    ("solve_incoming", "side_end:i branch:i total:C%", "side_end, branch, total, nodes(total)", ""),
    ("solve_mode", "axis:i side_end:i mode:i total:C%", "axis, side_end, int(mode, i8), total, nodes(total)", ""),
    ("power_through", "u:c% axis:i position:r power:R", "u, nodes(u), axis, position, power", ""),
    ("get_damage", "damage:R@", "damage, n(damage)", ""),
    ("get_volumes", "volumes:R@", "volumes, n(volumes)", ""),
    ("extend", "field:c% extended:C%", "field, nodes(field), extended, nodes(extended)", ""),
    ("restrict", "extended:c% field:C%", "extended, nodes(extended), field, nodes(field)", ""),
    ("apply", "x:c1 y:C1", "x, y, n(x)", "n(x) == n(y)"),
    ("apply_transpose", "x:c1 y:C1", "x, y, n(x)", "n(x) == n(y)"),
    ("plane_wave", "direction:r1 u:C%", "direction, u, nodes(u)", "size(direction) == self%dim"),
    ("branch_wave", "branch:i direction:r1 polarisation:r1 u:C%", "branch, direction, polarisation, u, nodes(u)", "size(direction) == self%dim .and. size(polarisation) == self%dim"),
    ("far_field", "f:c% total:c% directions:r2 pattern:C1", "f, total, nodes(f), directions, pattern, nodes(pattern)", "n(f) == n(total) .and. all(shape(directions, i8) == [int(self%dim, i8), nodes(pattern)])"),
    ("branch_far_field", "branch:i f:c% total:c% directions:r2 pattern:C1", "branch, f, total, nodes(f), directions, pattern, nodes(pattern)", "n(f) == n(total) .and. all(shape(directions, i8) == [int(self%dim, i8), nodes(pattern)])"),
    ("radiated_field", "f:c% total:c% positions:r2 values:C1", "f, total, nodes(f), positions, values, nodes(values)", "n(f) == n(total) .and. all(shape(positions, i8) == [int(self%dim, i8), nodes(values)])"),
    ("scattered_power", "f:c% total:c% power:R", "f, total, nodes(f), power", "n(f) == n(total)"),
    ("cross_sections", "incident:i f:c% total:c% sections:R1", "incident, f, total, nodes(f), sections", "n(f) == n(total) .and. size(sections) == 2"),
    ("point_source", "position:r1 f:C@", "position, f, nodes(f)", "size(position) == self%dim"),
    ("point_force", "position:r1 force:r1 f:C%", "position, force, f, nodes(f)", "size(position) == self%dim .and. size(force) == self%dim"),
    ("interpolate", "u:c% positions:r2 values:C1", "u, nodes(u), positions, values, nodes(values)", "all(shape(positions, i8) == [int(self%dim, i8), nodes(values)])"),
    ("get_dilatation", "u:c% dilatation:C-", "u, dilatation, nodes(u)", "n(dilatation) == nodes(u)"),
    ("get_rotation", "u:c% rotation:C~", "u, rotation, nodes(u)", "n(rotation) == nodes(u)*merge(3, 1, self%dim == 3)"),
    ("get_info", "name:s value:R", "c_string(name), value", ""),
    ("get_nodes", "x:R2", "x, n(x)/self%dim", "size(x, 1) == self%dim"),
    ("get_unknown_nodes", "first:i places:L1", "int(first, i8), n(places), places", ""),
    ("get_local_diagonal", "first:i diagonal:C1", "int(first, i8), n(diagonal), diagonal", ""),
    ("get_symbol", "xi:c1 mu:C1 slope:C1", "xi, mu, slope, n(xi)", "n(xi) == n(mu) .and. n(xi) == n(slope)"),
    ("get_branch_symbol", "branch:i xi:c1 mu:C1 slope:C1", "branch, xi, mu, slope, n(xi)", "n(xi) == n(mu) .and. n(xi) == n(slope)"),
    ("green_function", "kind:i x:r1 values:C1 delta:C", "kind, x, values, n(x), delta", "n(x) == n(values)"),
    ("weighted_average", "u:c1 average:C1", "u, average, n(u)", "n(u) == n(average)"),
    ("decay_bound", "kind:i f:c1 bound:R1", "kind, f, n(f), bound, n(bound)", ""),
    ("write_png", "path:s field:c@ part:i", "c_string(path), field, n(field), part", ""),
    ("write_vti", "path:s name:s field:c%", "c_string(path), c_string(name), field, nodes(field)", ""),
    ("write_vti_fields", "path:s names:s fields:c2", "c_string(path), c_string(names), fields, size(fields, 1, i8)/parts, size(fields, 2, i8)", "mod(size(fields, 1, i8), parts) == 0"),
    ("write_vti_arrays", "path:s names:s fields:c2 components:i1", "c_string(path), c_string(names), fields, size(fields, 1, i8), narrow(components), n(components)", "sum(int(components, i8)) == size(fields, 2, i8)"),
    ("write_npy", "path:s field:c%", "c_string(path), field, nodes(field)", ""),
    ("far_fields", "f:c2 total:c2 directions:r2 patterns:C2", "f, total, size(f, 1, i8)/parts, size(f, 2, i8), directions, patterns, size(directions, 2, i8)", "all(shape(f) == shape(total)) .and. mod(size(f, 1, i8), parts) == 0 .and. size(directions, 1) == self%dim .and. all(shape(patterns, i8) == [parts*size(directions, 2, i8), size(f, 2, i8)])"),
    ("sweep", "f:c% positions:r2 k:r1 tolerance:r values:C2", "f, nodes(f), positions, size(positions, 2, i8), k, n(k), tolerance, values", "size(positions, 1) == self%dim .and. all(shape(values, i8) == [parts*size(positions, 2, i8), n(k)])"),
    ("sweep_far_field", "f:c% directions:r2 k:r1 tolerance:r patterns:C2", "f, nodes(f), directions, size(directions, 2, i8), k, n(k), tolerance, patterns", "size(directions, 1) == self%dim .and. all(shape(patterns, i8) == [parts*size(directions, 2, i8), n(k)])"),
    ("sweep_scattered", "branch:i direction:r1 polarisation:r1 directions:r2 k:r1 tolerance:r patterns:C2", "branch, direction, polarisation, directions, size(directions, 2, i8), k, n(k), tolerance, patterns", "size(direction) == self%dim .and. size(polarisation) == self%dim .and. size(directions, 1) == self%dim .and. all(shape(patterns, i8) == [parts*size(directions, 2, i8), n(k)])"),
    ("sweep_cross_sections", "branch:i direction:r1 polarisation:r1 k:r1 tolerance:r sections:R2", "branch, direction, polarisation, k, n(k), tolerance, sections", "size(direction) == self%dim .and. size(polarisation) == self%dim .and. all(shape(sections, i8) == [min(parts, 2_i8), n(k)])"),
    ("sweep_incoming", "side_end:i branch:i slant:r1 k:r1 tolerance:r shares:R2", "side_end, branch, slant, k, n(k), tolerance, shares", "size(slant) == self%dim .and. all(shape(shares, i8) == [2*min(parts, 2_i8), n(k)])"),
    ("sweep_mode", "axis:i side_end:i mode:i k:r1 tolerance:r shares:R2", "axis, side_end, int(mode, i8), k, n(k), tolerance, shares", "all(shape(shares) == [2, size(k)])"),
    ("sweep_many", "f:c2 delays:r1 positions:r2 k:r1 tolerance:r values:C3", "f, size(f, 1, i8)/parts, delays, n(delays), positions, size(positions, 2, i8), k, n(k), tolerance, values", "mod(size(f, 1, i8), parts) == 0 .and. size(f, 2) == size(delays) .and. size(positions, 1) == self%dim .and. all(shape(values, i8) == [parts*size(positions, 2, i8), n(k), n(delays)])"),
    ("sweep_far_field_many", "f:c2 delays:r1 directions:r2 k:r1 tolerance:r patterns:C3", "f, size(f, 1, i8)/parts, delays, n(delays), directions, size(directions, 2, i8), k, n(k), tolerance, patterns", "mod(size(f, 1, i8), parts) == 0 .and. size(f, 2) == size(delays) .and. size(directions, 1) == self%dim .and. all(shape(patterns, i8) == [parts*size(directions, 2, i8), n(k), n(delays)])"),
    ("sweep_scattered_many", "branch:i direction:r2 polarisation:r2 delays:r1 directions:r2 k:r1 tolerance:r patterns:C3", "branch, direction, polarisation, delays, n(delays), directions, size(directions, 2, i8), k, n(k), tolerance, patterns", "all(shape(direction) == [self%dim, size(delays)]) .and. all(shape(polarisation) == shape(direction)) .and. size(directions, 1) == self%dim .and. all(shape(patterns, i8) == [parts*size(directions, 2, i8), n(k), n(delays)])"),
    ("sweep_cross_sections_many", "branch:i direction:r2 polarisation:r2 k:r1 tolerance:r sections:R3", "branch, direction, polarisation, size(direction, 2, i8), k, n(k), tolerance, sections", "size(direction, 1) == self%dim .and. all(shape(polarisation) == shape(direction)) .and. all(shape(sections, i8) == [min(parts, 2_i8), n(k), size(direction, 2, i8)])"),
    ("interpolate_many", "u:c2 positions:r2 values:C2", "u, size(u, 1, i8)/parts, size(u, 2, i8), positions, values, size(positions, 2, i8)", "mod(size(u, 1, i8), parts) == 0 .and. size(positions, 1) == self%dim .and. all(shape(values, i8) == [parts*size(positions, 2, i8), size(u, 2, i8)])"),
    ("resonance_field", "number:i u:C%", "int(number, i8), u, nodes(u)", ""),
    ("bands", "corners:r2 steps:i high:r k:C2", "corners, size(corners, 2, i8), int(steps, i8), high, k, size(k, 1, i8)", "size(corners, 1) == self%dim .and. size(k, 2, i8) == (size(corners, 2, i8) - 1)*steps + 1"),
    ("pulse", "f:r% signal:r1 dt:r positions:r2 traces:R2", "f, nodes(f), signal, n(signal), dt, positions, size(positions, 2, i8), traces", "size(positions, 1) == self%dim .and. all(shape(traces, i8) == [parts*size(positions, 2, i8), n(signal)])"),
    ("pulse_snapshots", "f:r% signal:r1 dt:r positions:r2 traces:R2 times:r1 snapshots:R+", "f, nodes(f), signal, n(signal), dt, positions, size(positions, 2, i8), traces, times, snapshots, n(times)", "size(positions, 1) == self%dim .and. all(shape(traces, i8) == [parts*size(positions, 2, i8), n(signal)]) .and. n(snapshots) == n(f)*n(times)"),
    ("pulse_many", "f:r2 delays:r1 signal:r1 dt:r positions:r2 traces:R3 times:r1 snapshots:R3", "f, size(f, 1, i8)/parts, delays, n(delays), signal, n(signal), dt, positions, size(positions, 2, i8), traces, times, snapshots, n(times)", "mod(size(f, 1, i8), parts) == 0 .and. size(f, 2) == size(delays) .and. size(positions, 1) == self%dim .and. all(shape(traces, i8) == [parts*size(positions, 2, i8), n(signal), n(delays)]) .and. n(snapshots) == n(f)*n(times)"),
    ("write_series", "path:s name:s snapshots:r+ times:r1", "c_string(path), c_string(name), snapshots, n(snapshots)/parts/max(n(times), 1_i8), times, n(times)", "mod(n(snapshots), parts*max(n(times), 1_i8)) == 0"),
]  # fmt: skip

# An argument's rank in each version of a method: one value a node, a field that may be a solid's, what goes with
# such a field as a scalar or as a rotation, and a series of such fields.
RANKS = {"@": (1, 2, 3), "%": (1, 2, 3, 4), "-": (1, 1, 2, 3), "~": (1, 1, 2, 4), "+": (2, 3, 4, 5)}

TYPES = {
    "r": "real(c_double)",
    "c": "complex(c_double)",
    "i": "integer",
    "l": "integer(i8)",
    "b": "logical",
    "s": "character(*)",
}
C_TYPES = {
    "double": "real(c_double)",
    "int32_t": "integer(c_int32_t)",
    "int64_t": "integer(c_int64_t)",
    "char": "character(kind=c_char)",
}
REAL_ARRAYS = {"lower", "upper", "parameters", "r", "gamma", "widths", "vertices", "direction", "directions", "position", "positions", "bound", "shares", "q", "e", "w", "speeds", "spacings", "powers", "damage", "volumes", "force", "polarisation", "sections", "k", "slant", "corners", "signal", "traces", "times", "snapshots", "delays", "by_stiffness"}  # fmt: skip
# Where a call's array is complex although its name is listed there, or the other way round.
EXCEPTIONS = {"resonances": "k", "bands": "k", "pulse": "f", "pulse_snapshots": "f", "pulse_many": "f", "gradient": "w", "far_field_gradient": "w"}  # fmt: skip
SINGLE_RESULTS = {"value", "power", "delta", "kind", "count", "material"}


def _statement(text: str, indent: int) -> str:
    text = re.sub(r"\bnodes\((\w+)\)", r"n(\1)/parts", text)
    text = re.sub(r"\bn\((\w+)\)", r"size(\1, kind=i8)", text)
    lines = textwrap.wrap(text, 115, initial_indent=" " * indent, subsequent_indent=" " * (indent + 3))
    return " &\n".join(lines) + "\n"


def _interface(call: Call) -> str:
    names = ", ".join(parameter.name for parameter in call.parameters)
    kind = "subroutine" if call.result == "void" else "function"
    result = {"void": "", "int32_t": "integer(c_int32_t) "}.get(call.result, "type(c_ptr) ")
    text = _statement(f"{result}{kind} c_{call.name[6:]}({names}) bind(c, name='{call.name}')", 6) + "         import\n"
    for name, c_type, _ in call.parameters:
        if c_type.endswith("_fn"):
            declaration = f"type(c_funptr), value :: {name}"
        elif c_type in ("void*", "nlpml_problem*", "nlpml_problem**"):
            declaration = f"type(c_ptr){'' if c_type.endswith('**') else ', value'} :: {name}"
        elif not c_type.endswith("*"):
            declaration = f"{C_TYPES[c_type]}, value :: {name}"
        else:
            real = name in REAL_ARRAYS | {"value", "power"} or name == "x" and not call.name.startswith("nlpml_apply")
            real ^= EXCEPTIONS.get(call.name[6:]) == name
            base = "complex(c_double)" if c_type == "double*" and not real else C_TYPES[c_type[:-1]]
            declaration = f"{base} :: {name}{'' if name in SINGLE_RESULTS else '(*)'}"
        text += f"         {declaration}\n"
    return text + f"      end {kind}\n"


def _flags(logicals: str, rank: int) -> str:
    """Fills `flags` on the heap. A compiler may put the temporary of an array expression on the stack."""
    sizes = ", ".join(f"size({logicals}, {axis + 1}, i8)" for axis in range(rank))
    return (
        _statement(f"allocate (flags({sizes}), stat=failed)", 6)
        + "      if (failed /= 0) then\n"
        + "         call report(NLPML_ERROR_MEMORY, 'out of memory for the flags: use a smaller grid', stat, errmsg)\n"
        + "         return\n      end if\n"
        + f"      flags({','.join(':' * rank)}) = 0\n      where ({logicals}) flags = 1\n"
    )


def _method(specific: str, version: int, name: str, arguments: str, passed: str, condition: str) -> str:
    pairs = [argument.split(":") for argument in arguments.split()]
    whole = (f"mod(n({field}), parts) == 0" for field in re.findall(r"\b(?:nodes|each)\((\w+)\)", passed))
    condition = " .and. ".join(filter(None, [condition, *whole]))
    # An integer that is passed as it is must have four bytes, and a default one may have eight.
    narrowed = {dummy for dummy, code in pairs if code == "i"}
    passed = re.sub(
        r"(?:^|(?<=, ))\w+(?=, |$)", lambda word: f"narrow({word[0]})" if word[0] in narrowed else word[0], passed
    )
    box = "extended_nodes" if name == "solve_extended" else "nodes"
    passed = passed.replace("sources(f)", "nodes(f)/each(f)").replace("each(f)", f"each(self, '{box}', nodes(f))")
    dummies = ", ".join(["self", *(pair[0] for pair in pairs)])
    text = _statement(f"recursive subroutine {specific}({dummies}, stat, errmsg)", 3)
    text += "      class(nlpml_problem), intent(in) :: self\n"
    ranks = {dummy: RANKS[code[1:]][version] if code[1:] in RANKS else int(code[1:] or 0) for dummy, code in pairs}
    for dummy, code in pairs:
        axes = ",".join(":" * ranks[dummy])
        intent = "out" if code[0].isupper() else "in"
        text += f"      {TYPES[code[0].lower()]}, intent({intent}) :: {dummy}{f'({axes})' if axes else ''}\n"
    text += "      integer, intent(out), optional :: stat\n      character(*), intent(inout), optional :: errmsg\n"
    if has_flags := name == "set_fixed":
        text += f"      integer(c_int32_t), allocatable :: flags({','.join(':' * ranks['fixed'])})\n      integer :: failed\n"
    if re.search(r"\b(nodes\(|parts\b)", f"{passed} {condition}"):
        text += "      integer(i8) :: parts\n      parts = components_of(self)\n"
    if condition:
        text += _statement(f"if (misfit({condition}, '{name}', stat, errmsg)) return", 6)
    for dummy in (dummy for dummy, code in pairs if code == "s"):
        text += _statement(f"if (has_zero_byte({dummy}, stat, errmsg)) return", 6)
    text += _flags("fixed", ranks["fixed"]) if has_flags else ""
    text += _statement(f"call check(self, c_{name}(self%handle{', ' if passed else ''}{passed}), stat, errmsg)", 6)
    return text + "   end subroutine\n\n"


def module() -> str:
    bindings, methods = "", ""
    for name, arguments, passed, condition in METHODS:
        versions = max((len(ranks) for code, ranks in RANKS.items() if code in arguments), default=0)
        specifics = [f"{name}_{rank + 1}" for rank in range(versions)] or [name]
        bindings += "".join(f"      procedure{', private' if versions else ''} :: {each}\n" for each in specifics)
        bindings += _statement(f"generic :: {name} => {', '.join(specifics)}", 6) if versions else ""
        methods += "".join(
            _method(each, version, name, arguments, passed, condition) for version, each in enumerate(specifics)
        )
    parts = {
        "notice": f"! {NOTICE}\n",
        "constants": "".join(
            f"   integer, parameter, public :: NLPML_{name} = {value}\n" for name, value in CONSTANTS.items()
        ),
        "interfaces": "".join(_interface(call) for call in CALLS),
        "bindings": bindings,
        "methods": methods,
    }
    text = (ROOT / "bindings/generator/nlpml.f90.in").read_text()
    for name, part in parts.items():
        text = text.replace(f"!@{name}\n", part)
    return text


def include_file() -> str:
    lines = (
        f"      INTEGER NLPML_{name}\n      PARAMETER (NLPML_{name} = {value})\n" for name, value in CONSTANTS.items()
    )
    return f"! {NOTICE}\n" + "".join(lines)
