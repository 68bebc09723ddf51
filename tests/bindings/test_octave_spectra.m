% The MATLAB class finds the figures of spectra.c. It runs in a folder that has spectra.txt.
k = [2 1.5 2.5];
points = [0.25 0.1; 0.6 0.55];
m = ones(9, 8);
m(5, 4) = 9;
problem = nlpml.Problem(2);
problem.set_grid([0 0], [9 8], 0.1);
problem.set_kernel('constant', 0.15);
problem.set_elastic(1, 1);
problem.set_option('accuracy', Inf);
problem.set_medium(m);
f = problem.point_force([0.3 0.4], [0.5 -1]);
values = problem.sweep(f, points, k, 1e-3);
radiated = problem.sweep_far_field(f, points, k, 1e-3);
scattered = problem.sweep_scattered(points(1, :), points, k, 1e-3, 's');
sections = problem.sweep_cross_sections(points(1, :), k, 1e-3, 's');

stack = cat(4, 0 * f, f);
lag = exp(0.4i * k(:));
assert(problem.sweep(stack, points, k, 1e-3, [0 0.4]), cat(4, 0 * values, lag .* values), -1e-6);
assert(problem.sweep_far_field(stack, points, k, 1e-3), cat(4, 0 * radiated, radiated), -1e-6);
assert(problem.sweep_scattered(points([1 1], :), points, k, 1e-3, 's', [], [0 0.4]), cat(4, scattered, lag .* scattered), -1e-6);
assert(problem.sweep_cross_sections(points([1 1], :), k, 1e-3, 's'), cat(3, sections, sections), -1e-6);
assert(problem.interpolate(stack, points), cat(3, zeros(2), problem.interpolate(f, points)));
fail('problem.sweep(stack, points, k, 1e-3, [0 1 2])', '3 delays for 2 sources');

problem.set_wavenumber(3);
u = problem.solve(f);
u = cat(4, u, problem.solve(u));
patterns = problem.far_field(u, points, cat(4, f, u(:, :, :, 1)));
of_patterns = problem.far_field_gradient(u, points, patterns);
problem.set_sides(2, 'periodic');
[by_medium, by_stiffness] = problem.gradient(u, u);
parts = {cat(3, m, m), cat(3, ones(9, 8), 3 * ones(9, 8))};
problem.set_medium_mixture(parts{:});
assert(problem.mixture_gradient(by_medium, parts{:}), cat(3, by_medium, 3 * by_medium) / 4, -1e-12);
plane = problem.sweep_incoming('upper', k, 1e-3, 's', [0 0.2]);
guided = problem.sweep_mode(1, 'lower', 1, k, 1e-3);

problem.set_sides(1, 'fixed');
found = problem.resonances(1, 6, 1);
field = problem.resonance_field(2);
bands = problem.bands([0 0; 0 2], 2, 6, 4);
signal = exp(-(0.2 * (0:39) - 4).^2);
traces = problem.pulse(real(f), signal, 0.2, points);
[~, snapshots] = problem.pulse(real(f), signal, 0.2, [], [1 5]);
problem.write_series('spectra_octave.pvd', 'u', snapshots, [1 5]);
figures = [real([values(3, 2, 1), radiated(2, 1, 2), scattered(3, 2, 1), sections(3, 1), patterns(1, 2, 2)]), ...
           imag(of_patterns(5, 4)), real(by_medium(5, 4)), by_stiffness(5, 4), plane(3, 2), guided(2, 2), ...
           real([found(2), field(5, 4, 1), bands(3, 1)]), traces(23, 2, 1), snapshots(5, 4, 1, 2)];
assert(figures.', load('spectra.txt'), -1e-9);

[firings, frames] = problem.pulse(real(stack), signal, 0.2, points, [1.4 5.4], [0 0.4]);
assert(firings(3:end, :, :, 2), traces(1:end - 2, :, :), 1e-2 * max(abs(traces(:))));
assert(frames, cat(5, 0 * snapshots, snapshots), 1e-2 * max(abs(snapshots(:))));
fail('problem.pulse(1i * f, signal, 0.2, points)', 'must be real');
fail('problem.gradient(u, f)', 'differ in size');
fail('problem.far_field_gradient(u, points, [1; 2])', 'size of the far field');
fail('problem.write_series(''never.pvd'', ''u'', snapshots, 1:3)', 'one snapshot for each');
fail('problem.resonance_field(0)', 'from 1 on');
problem.set_option('max_solves', 2);
fail('problem.sweep(f, points, k, 1e-3)', 'max_solves');
[values, converged] = problem.sweep(f, points, k, 1e-3);
assert(~converged && isequal(size(values), [3 2 2]));
[found, converged] = problem.resonances(1, 6, 1);
assert(~converged && isempty(found));
disp('all passed');
