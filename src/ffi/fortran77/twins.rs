// Written by bindings/generator from include/nlpml.h. Do not edit.

entries! {
    nlpml_find_field_(problem: Handle, kind: *const i32, parameters: *const f64, count: *const i32)
        { nlpml_find_field(*problem, *kind, parameters, (*count).into()) }
    nlpml_get_field_(problem: Handle, u: *mut f64, nodes: *const i32)
        { nlpml_get_field(*problem, u, (*nodes).into()) }
    nlpml_get_grids_(problem: Handle, spacings: *mut f64, capacity: *const i32, count: *mut i32)
        { counted(count, |count| nlpml_get_grids(*problem, spacings, (*capacity).into(), count)) }
    nlpml_gradient_(problem: Handle, u: *const f64, w: *const f64, nodes: *const i32, sources: *const i32, by_medium: *mut f64, by_stiffness: *mut f64)
        { nlpml_gradient(*problem, u, w, (*nodes).into(), (*sources).into(), by_medium, by_stiffness) }
    nlpml_far_field_gradient_(problem: Handle, u: *const f64, nodes: *const i32, sources: *const i32, directions: *const f64, w: *const f64, count: *const i32, by_medium: *mut f64, by_stiffness: *mut f64)
        { nlpml_far_field_gradient(*problem, u, (*nodes).into(), (*sources).into(), directions, w, (*count).into(), by_medium, by_stiffness) }
    nlpml_mixture_gradient_(problem: Handle, m: *const f64, shares: *const f64, nodes: *const i32, parts: *const i32, by_medium: *const f64, by_parts: *mut f64)
        { nlpml_mixture_gradient(*problem, m, shares, (*nodes).into(), (*parts).into(), by_medium, by_parts) }
    nlpml_material_gradient_(problem: Handle, name: *const c_char, materials: *const i32, count: *const i32, derivatives: *mut f64; name_length)
        { nlpml_material_gradient(*problem, trimmed(name, name_length).as_ptr(), materials, (*count).into(), derivatives) }
    nlpml_get_info_(problem: Handle, name: *const c_char, value: *mut f64; name_length)
        { nlpml_get_info(*problem, trimmed(name, name_length).as_ptr(), value) }
    nlpml_get_nodes_(problem: Handle, x: *mut f64, nodes: *const i32)
        { nlpml_get_nodes(*problem, x, (*nodes).into()) }
    nlpml_get_unknown_nodes_(problem: Handle, first: *const i32, count: *const i32, places: *mut i64)
        { nlpml_get_unknown_nodes(*problem, (*first).into(), (*count).into(), places) }
    nlpml_add_material_(problem: Handle, material: *mut i32)
        { nlpml_add_material(*problem, material) }
    nlpml_set_material_(problem: Handle, material: *const i32, name: *const c_char, re: *const f64, im: *const f64; name_length)
        { nlpml_set_material(*problem, *material, trimmed(name, name_length).as_ptr(), *re, *im) }
    nlpml_set_material_image_(problem: Handle, material: *const i32, name: *const c_char, lower: *const f64, upper: *const f64, pixels: *const i32, values: *const f64, count: *const i32; name_length)
        { nlpml_set_material_image(*problem, *material, trimmed(name, name_length).as_ptr(), lower, upper, pixels, values, (*count).into()) }
    nlpml_remove_material_(problem: Handle, material: *const i32)
        { nlpml_remove_material(*problem, *material) }
    nlpml_add_shape_(problem: Handle, kind: *const i32, parameters: *const f64, count: *const i32, material: *const i32)
        { nlpml_add_shape(*problem, *kind, parameters, (*count).into(), *material) }
    nlpml_get_property_(problem: Handle, name: *const c_char, values: *mut f64, nodes: *const i32; name_length)
        { nlpml_get_property(*problem, trimmed(name, name_length).as_ptr(), values, (*nodes).into()) }
    nlpml_get_coverage_(problem: Handle, material: *const i32, shares: *mut f64, nodes: *const i32)
        { nlpml_get_coverage(*problem, *material, shares, (*nodes).into()) }
    nlpml_add_source_(problem: Handle, kind: *const i32, parameters: *const f64, count: *const i32, amplitudes: *const f64, components: *const i32)
        { nlpml_add_source(*problem, *kind, parameters, (*count).into(), amplitudes, *components) }
    nlpml_clear_sources_(problem: Handle)
        { nlpml_clear_sources(*problem) }
    nlpml_get_source_(problem: Handle, f: *mut f64, nodes: *const i32)
        { nlpml_get_source(*problem, f, (*nodes).into()) }
    nlpml_apply_(problem: Handle, x: *const f64, y: *mut f64, unknowns: *const i32)
        { nlpml_apply(*problem, x, y, (*unknowns).into()) }
    nlpml_apply_transpose_(problem: Handle, x: *const f64, y: *mut f64, unknowns: *const i32)
        { nlpml_apply_transpose(*problem, x, y, (*unknowns).into()) }
    nlpml_get_matrix_(problem: Handle, first: *const i32, rows: *const i32, offsets: *mut i64, columns: *mut i64, values: *mut f64, capacity: *const i32)
        { nlpml_get_matrix(*problem, (*first).into(), (*rows).into(), offsets, columns, values, (*capacity).into()) }
    nlpml_get_local_matrix_(problem: Handle, first: *const i32, rows: *const i32, offsets: *mut i64, columns: *mut i64, values: *mut f64, capacity: *const i32)
        { nlpml_get_local_matrix(*problem, (*first).into(), (*rows).into(), offsets, columns, values, (*capacity).into()) }
    nlpml_get_local_diagonal_(problem: Handle, first: *const i32, rows: *const i32, diagonal: *mut f64)
        { nlpml_get_local_diagonal(*problem, (*first).into(), (*rows).into(), diagonal) }
    nlpml_write_png_(problem: Handle, path: *const c_char, field: *const f64, nodes: *const i32, part: *const i32; path_length)
        { nlpml_write_png(*problem, trimmed(path, path_length).as_ptr(), field, (*nodes).into(), *part) }
    nlpml_write_vti_(problem: Handle, path: *const c_char, name: *const c_char, field: *const f64, nodes: *const i32; path_length, name_length)
        { nlpml_write_vti(*problem, trimmed(path, path_length).as_ptr(), trimmed(name, name_length).as_ptr(), field, (*nodes).into()) }
    nlpml_write_vti_fields_(problem: Handle, path: *const c_char, names: *const c_char, fields: *const f64, nodes: *const i32, count: *const i32; path_length, names_length)
        { nlpml_write_vti_fields(*problem, trimmed(path, path_length).as_ptr(), trimmed(names, names_length).as_ptr(), fields, (*nodes).into(), (*count).into()) }
    nlpml_write_vti_arrays_(problem: Handle, path: *const c_char, names: *const c_char, fields: *const f64, nodes: *const i32, components: *const i32, count: *const i32; path_length, names_length)
        { nlpml_write_vti_arrays(*problem, trimmed(path, path_length).as_ptr(), trimmed(names, names_length).as_ptr(), fields, (*nodes).into(), components, (*count).into()) }
    nlpml_write_npy_(problem: Handle, path: *const c_char, field: *const f64, nodes: *const i32; path_length)
        { nlpml_write_npy(*problem, trimmed(path, path_length).as_ptr(), field, (*nodes).into()) }
    nlpml_pulse_(problem: Handle, f: *const f64, nodes: *const i32, signal: *const f64, samples: *const i32, dt: *const f64, positions: *const f64, receivers: *const i32, traces: *mut f64)
        { nlpml_pulse(*problem, f, (*nodes).into(), signal, (*samples).into(), *dt, positions, (*receivers).into(), traces) }
    nlpml_pulse_snapshots_(problem: Handle, f: *const f64, nodes: *const i32, signal: *const f64, samples: *const i32, dt: *const f64, positions: *const f64, receivers: *const i32, traces: *mut f64, times: *const f64, snapshots: *mut f64, frames: *const i32)
        { nlpml_pulse_snapshots(*problem, f, (*nodes).into(), signal, (*samples).into(), *dt, positions, (*receivers).into(), traces, times, snapshots, (*frames).into()) }
    nlpml_pulse_many_(problem: Handle, f: *const f64, nodes: *const i32, delays: *const f64, sources: *const i32, signal: *const f64, samples: *const i32, dt: *const f64, positions: *const f64, receivers: *const i32, traces: *mut f64, times: *const f64, snapshots: *mut f64, frames: *const i32)
        { nlpml_pulse_many(*problem, f, (*nodes).into(), delays, (*sources).into(), signal, (*samples).into(), *dt, positions, (*receivers).into(), traces, times, snapshots, (*frames).into()) }
    nlpml_write_series_(problem: Handle, path: *const c_char, name: *const c_char, snapshots: *const f64, nodes: *const i32, times: *const f64, frames: *const i32; path_length, name_length)
        { nlpml_write_series(*problem, trimmed(path, path_length).as_ptr(), trimmed(name, name_length).as_ptr(), snapshots, (*nodes).into(), times, (*frames).into()) }
    nlpml_resonances_(problem: Handle, low: *const f64, high: *const f64, least_q: *const f64, k: *mut f64, capacity: *const i32, count: *mut i32)
        { counted(count, |count| nlpml_resonances(*problem, *low, *high, *least_q, k, (*capacity).into(), count)) }
    nlpml_resonance_field_(problem: Handle, index: *const i32, u: *mut f64, nodes: *const i32)
        { nlpml_resonance_field(*problem, (*index).into(), u, (*nodes).into()) }
    nlpml_bands_(problem: Handle, corners: *const f64, count: *const i32, steps: *const i32, high: *const f64, k: *mut f64, bands: *const i32)
        { nlpml_bands(*problem, corners, (*count).into(), (*steps).into(), *high, k, (*bands).into()) }
    nlpml_set_medium_(problem: Handle, m: *const f64, nodes: *const i32)
        { nlpml_set_medium(*problem, if *nodes == 0 { null() } else { m }, (*nodes).into()) }
    nlpml_set_medium_mixture_(problem: Handle, m: *const f64, shares: *const f64, nodes: *const i32, parts: *const i32)
        { nlpml_set_medium_mixture(*problem, m, shares, (*nodes).into(), (*parts).into()) }
    nlpml_set_cracks_(problem: Handle, vertices: *const f64, count: *const i32)
        { nlpml_set_cracks(*problem, vertices, (*count).into()) }
    nlpml_plane_wave_(problem: Handle, direction: *const f64, u: *mut f64, nodes: *const i32)
        { nlpml_plane_wave(*problem, direction, u, (*nodes).into()) }
    nlpml_solve_scattered_(problem: Handle, incident: *const f64, scattered: *mut f64, nodes: *const i32, sources: *const i32)
        { nlpml_solve_scattered(*problem, incident, scattered, (*nodes).into(), (*sources).into()) }
    nlpml_far_field_(problem: Handle, f: *const f64, total: *const f64, nodes: *const i32, directions: *const f64, pattern: *mut f64, count: *const i32)
        { nlpml_far_field(*problem, f, total, (*nodes).into(), directions, pattern, (*count).into()) }
    nlpml_far_fields_(problem: Handle, f: *const f64, total: *const f64, nodes: *const i32, sources: *const i32, directions: *const f64, patterns: *mut f64, count: *const i32)
        { nlpml_far_fields(*problem, f, total, (*nodes).into(), (*sources).into(), directions, patterns, (*count).into()) }
    nlpml_scattered_power_(problem: Handle, f: *const f64, total: *const f64, nodes: *const i32, power: *mut f64)
        { nlpml_scattered_power(*problem, f, total, (*nodes).into(), power) }
    nlpml_radiated_field_(problem: Handle, f: *const f64, total: *const f64, nodes: *const i32, positions: *const f64, values: *mut f64, count: *const i32)
        { nlpml_radiated_field(*problem, f, total, (*nodes).into(), positions, values, (*count).into()) }
    nlpml_point_source_(problem: Handle, position: *const f64, f: *mut f64, nodes: *const i32)
        { nlpml_point_source(*problem, position, f, (*nodes).into()) }
    nlpml_interpolate_(problem: Handle, u: *const f64, nodes: *const i32, positions: *const f64, values: *mut f64, count: *const i32)
        { nlpml_interpolate(*problem, u, (*nodes).into(), positions, values, (*count).into()) }
    nlpml_interpolate_many_(problem: Handle, u: *const f64, nodes: *const i32, sources: *const i32, positions: *const f64, values: *mut f64, count: *const i32)
        { nlpml_interpolate_many(*problem, u, (*nodes).into(), (*sources).into(), positions, values, (*count).into()) }
    nlpml_set_extent_(problem: Handle, lower: *const f64, upper: *const f64, h: *const f64)
        { nlpml_set_extent(*problem, lower, upper, *h) }
    nlpml_set_wavenumber_(problem: Handle, re: *const f64, im: *const f64)
        { nlpml_set_wavenumber(*problem, *re, *im) }
    nlpml_set_kernel_(problem: Handle, kind: *const i32, parameters: *const f64, count: *const i32)
        { nlpml_set_kernel(*problem, *kind, parameters, (*count).into()) }
    nlpml_set_kernel_table_(problem: Handle, r: *const f64, gamma: *const f64, count: *const i32)
        { nlpml_set_kernel_table(*problem, r, gamma, (*count).into()) }
    nlpml_set_stretching_(problem: Handle, kind: *const i32, width: *const f64, z_re: *const f64, z_im: *const f64, power: *const f64)
        { nlpml_set_stretching(*problem, *kind, *width, *z_re, *z_im, *power) }
    nlpml_set_stretching_axes_(problem: Handle, widths: *const f64, z: *const f64, power: *const f64)
        { nlpml_set_stretching_axes(*problem, widths, z, *power) }
    nlpml_set_stretching_auto_(problem: Handle, kind: *const i32, tolerance: *const f64)
        { nlpml_set_stretching_auto(*problem, *kind, *tolerance) }
    nlpml_freeze_layer_(problem: Handle, frozen: *const i32)
        { nlpml_freeze_layer(*problem, *frozen) }
    nlpml_set_method_(problem: Handle, method: *const i32)
        { nlpml_set_method(*problem, *method) }
    nlpml_set_threads_(problem: Handle, threads: *const i32)
        { nlpml_set_threads(*problem, *threads) }
    nlpml_set_option_(problem: Handle, name: *const c_char, value: *const f64; name_length)
        { nlpml_set_option(*problem, trimmed(name, name_length).as_ptr(), *value) }
    nlpml_set_elastic_(problem: Handle, lambda: *const f64, mu: *const f64)
        { nlpml_set_elastic(*problem, *lambda, *mu) }
    nlpml_point_force_(problem: Handle, position: *const f64, force: *const f64, f: *mut f64, nodes: *const i32)
        { nlpml_point_force(*problem, position, force, f, (*nodes).into()) }
    nlpml_branch_wave_(problem: Handle, branch: *const i32, direction: *const f64, polarisation: *const f64, u: *mut f64, nodes: *const i32)
        { nlpml_branch_wave(*problem, *branch, direction, polarisation, u, (*nodes).into()) }
    nlpml_branch_far_field_(problem: Handle, branch: *const i32, f: *const f64, total: *const f64, nodes: *const i32, directions: *const f64, pattern: *mut f64, count: *const i32)
        { nlpml_branch_far_field(*problem, *branch, f, total, (*nodes).into(), directions, pattern, (*count).into()) }
    nlpml_cross_sections_(problem: Handle, incident: *const i32, f: *const f64, total: *const f64, nodes: *const i32, sections: *mut f64)
        { nlpml_cross_sections(*problem, *incident, f, total, (*nodes).into(), sections) }
    nlpml_get_dilatation_(problem: Handle, u: *const f64, dilatation: *mut f64, nodes: *const i32)
        { nlpml_get_dilatation(*problem, u, dilatation, (*nodes).into()) }
    nlpml_get_rotation_(problem: Handle, u: *const f64, rotation: *mut f64, nodes: *const i32)
        { nlpml_get_rotation(*problem, u, rotation, (*nodes).into()) }
    nlpml_assemble_(problem: Handle)
        { nlpml_assemble(*problem) }
    nlpml_solve_(problem: Handle, f: *const f64, u: *mut f64, nodes: *const i32, sources: *const i32)
        { nlpml_solve(*problem, f, u, (*nodes).into(), (*sources).into()) }
    nlpml_solve_extended_(problem: Handle, f: *const f64, u: *mut f64, extended_nodes: *const i32, sources: *const i32)
        { nlpml_solve_extended(*problem, f, u, (*extended_nodes).into(), (*sources).into()) }
    nlpml_extend_(problem: Handle, field: *const f64, nodes: *const i32, extended: *mut f64, extended_nodes: *const i32)
        { nlpml_extend(*problem, field, (*nodes).into(), extended, (*extended_nodes).into()) }
    nlpml_restrict_(problem: Handle, extended: *const f64, extended_nodes: *const i32, field: *mut f64, nodes: *const i32)
        { nlpml_restrict(*problem, extended, (*extended_nodes).into(), field, (*nodes).into()) }
    nlpml_set_side_(problem: Handle, axis: *const i32, end: *const i32, kind: *const i32)
        { nlpml_set_side(*problem, *axis, *end, *kind) }
    nlpml_set_bloch_(problem: Handle, q: *const f64)
        { nlpml_set_bloch(*problem, q) }
    nlpml_set_stiffness_(problem: Handle, e: *const f64, nodes: *const i32)
        { nlpml_set_stiffness(*problem, if *nodes == 0 { null() } else { e }, (*nodes).into()) }
    nlpml_set_fixed_(problem: Handle, fixed: *const i32, nodes: *const i32)
        { nlpml_set_fixed(*problem, if *nodes == 0 { null() } else { fixed }, (*nodes).into()) }
    nlpml_solve_incoming_(problem: Handle, end: *const i32, branch: *const i32, total: *mut f64, nodes: *const i32)
        { nlpml_solve_incoming(*problem, *end, *branch, total, (*nodes).into()) }
    nlpml_get_guide_modes_(problem: Handle, axis: *const i32, end: *const i32, wavenumbers: *mut f64, orders: *mut i32, speeds: *mut f64, capacity: *const i32, count: *mut i32)
        { counted(count, |count| nlpml_get_guide_modes(*problem, *axis, *end, wavenumbers, orders, speeds, (*capacity).into(), count)) }
    nlpml_solve_mode_(problem: Handle, axis: *const i32, end: *const i32, mode: *const i32, total: *mut f64, nodes: *const i32)
        { nlpml_solve_mode(*problem, *axis, *end, (*mode).into(), total, (*nodes).into()) }
    nlpml_get_outgoing_waves_(problem: Handle, axis: *const i32, end: *const i32, wavenumbers: *mut f64, orders: *mut i32, amplitudes: *mut f64, powers: *mut f64, capacity: *const i32, count: *mut i32)
        { counted(count, |count| nlpml_get_outgoing_waves(*problem, *axis, *end, wavenumbers, orders, amplitudes, powers, (*capacity).into(), count)) }
    nlpml_power_through_(problem: Handle, u: *const f64, nodes: *const i32, axis: *const i32, position: *const f64, power: *mut f64)
        { nlpml_power_through(*problem, u, (*nodes).into(), *axis, *position, power) }
    nlpml_get_damage_(problem: Handle, damage: *mut f64, nodes: *const i32)
        { nlpml_get_damage(*problem, damage, (*nodes).into()) }
    nlpml_get_volumes_(problem: Handle, volumes: *mut f64, nodes: *const i32)
        { nlpml_get_volumes(*problem, volumes, (*nodes).into()) }
    nlpml_sweep_(problem: Handle, f: *const f64, nodes: *const i32, positions: *const f64, receivers: *const i32, k: *const f64, count: *const i32, tolerance: *const f64, values: *mut f64)
        { nlpml_sweep(*problem, f, (*nodes).into(), positions, (*receivers).into(), k, (*count).into(), *tolerance, values) }
    nlpml_sweep_many_(problem: Handle, f: *const f64, nodes: *const i32, delays: *const f64, sources: *const i32, positions: *const f64, receivers: *const i32, k: *const f64, count: *const i32, tolerance: *const f64, values: *mut f64)
        { nlpml_sweep_many(*problem, f, (*nodes).into(), delays, (*sources).into(), positions, (*receivers).into(), k, (*count).into(), *tolerance, values) }
    nlpml_sweep_far_field_(problem: Handle, f: *const f64, nodes: *const i32, directions: *const f64, rays: *const i32, k: *const f64, count: *const i32, tolerance: *const f64, patterns: *mut f64)
        { nlpml_sweep_far_field(*problem, f, (*nodes).into(), directions, (*rays).into(), k, (*count).into(), *tolerance, patterns) }
    nlpml_sweep_far_field_many_(problem: Handle, f: *const f64, nodes: *const i32, delays: *const f64, sources: *const i32, directions: *const f64, rays: *const i32, k: *const f64, count: *const i32, tolerance: *const f64, patterns: *mut f64)
        { nlpml_sweep_far_field_many(*problem, f, (*nodes).into(), delays, (*sources).into(), directions, (*rays).into(), k, (*count).into(), *tolerance, patterns) }
    nlpml_sweep_scattered_(problem: Handle, branch: *const i32, direction: *const f64, polarisation: *const f64, directions: *const f64, rays: *const i32, k: *const f64, count: *const i32, tolerance: *const f64, patterns: *mut f64)
        { nlpml_sweep_scattered(*problem, *branch, direction, polarisation, directions, (*rays).into(), k, (*count).into(), *tolerance, patterns) }
    nlpml_sweep_scattered_many_(problem: Handle, branch: *const i32, direction: *const f64, polarisation: *const f64, delays: *const f64, sources: *const i32, directions: *const f64, rays: *const i32, k: *const f64, count: *const i32, tolerance: *const f64, patterns: *mut f64)
        { nlpml_sweep_scattered_many(*problem, *branch, direction, polarisation, delays, (*sources).into(), directions, (*rays).into(), k, (*count).into(), *tolerance, patterns) }
    nlpml_sweep_cross_sections_(problem: Handle, branch: *const i32, direction: *const f64, polarisation: *const f64, k: *const f64, count: *const i32, tolerance: *const f64, sections: *mut f64)
        { nlpml_sweep_cross_sections(*problem, *branch, direction, polarisation, k, (*count).into(), *tolerance, sections) }
    nlpml_sweep_cross_sections_many_(problem: Handle, branch: *const i32, direction: *const f64, polarisation: *const f64, sources: *const i32, k: *const f64, count: *const i32, tolerance: *const f64, sections: *mut f64)
        { nlpml_sweep_cross_sections_many(*problem, *branch, direction, polarisation, (*sources).into(), k, (*count).into(), *tolerance, sections) }
    nlpml_sweep_incoming_(problem: Handle, end: *const i32, branch: *const i32, slant: *const f64, k: *const f64, count: *const i32, tolerance: *const f64, shares: *mut f64)
        { nlpml_sweep_incoming(*problem, *end, *branch, slant, k, (*count).into(), *tolerance, shares) }
    nlpml_sweep_mode_(problem: Handle, axis: *const i32, end: *const i32, mode: *const i32, k: *const f64, count: *const i32, tolerance: *const f64, shares: *mut f64)
        { nlpml_sweep_mode(*problem, *axis, *end, (*mode).into(), k, (*count).into(), *tolerance, shares) }
    nlpml_get_symbol_(problem: Handle, xi: *const f64, mu: *mut f64, slope: *mut f64, count: *const i32)
        { nlpml_get_symbol(*problem, xi, mu, slope, (*count).into()) }
    nlpml_get_branch_symbol_(problem: Handle, branch: *const i32, xi: *const f64, mu: *mut f64, slope: *mut f64, count: *const i32)
        { nlpml_get_branch_symbol(*problem, *branch, xi, mu, slope, (*count).into()) }
    nlpml_get_roots_(problem: Handle, roots: *mut f64, velocities: *mut f64, capacity: *const i32, count: *mut i32)
        { counted(count, |count| nlpml_get_roots(*problem, roots, velocities, (*capacity).into(), count)) }
    nlpml_get_branch_roots_(problem: Handle, branch: *const i32, roots: *mut f64, velocities: *mut f64, capacity: *const i32, count: *mut i32)
        { counted(count, |count| nlpml_get_branch_roots(*problem, *branch, roots, velocities, (*capacity).into(), count)) }
    nlpml_green_function_(problem: Handle, kind: *const i32, x: *const f64, values: *mut f64, count: *const i32, delta: *mut f64)
        { nlpml_green_function(*problem, *kind, x, values, (*count).into(), delta) }
    nlpml_weighted_average_(problem: Handle, u: *const f64, average: *mut f64, nodes: *const i32)
        { nlpml_weighted_average(*problem, u, average, (*nodes).into()) }
    nlpml_decay_bound_(problem: Handle, kind: *const i32, f: *const f64, nodes: *const i32, bound: *mut f64, extended_nodes: *const i32)
        { nlpml_decay_bound(*problem, *kind, f, (*nodes).into(), bound, (*extended_nodes).into()) }
}
