% The MATLAB class finds the figures of grids.c. It runs in a folder that has grids.txt.
warning('off', 'nlpml:doubt');
expected = sscanf(fileread('grids.txt'), '%f').';
body = {'extent', [-0.6 1; 0 0.7], 'k', 2, 'kernel', nlpml.kernel('local'), 'sides', {'continued', 'free'}, ...
        'stiffness', {nlpml.disk([0.1 0.7], 0.3), 0}};
problem = nlpml.setup(body{:}, 'accuracy', 5e-3);
problem.add_source('gaussian', [-0.3 0.2 0.1]);
point = [0.9 0.2];
signal = exp(-(0.2 * (0:29) - 3).^2);

u = problem.solve_mode(1, 'lower', 1);
told = problem.report();
figures = [problem.info('reflectance'), told.grids(1), real(u(1))];
at_point = problem.interpolate(u, point);
swept = problem.sweep([], point, [1.5 2.5], 1e-3);
trace = problem.pulse([], signal, 0.2, point);
[again, snapshots] = problem.pulse([], signal, 0.2, point, [3 5]);
assert(again(26), trace(26), -0.01);
assert(numel(snapshots), 2 * problem.info('nodes'));
assert(size(problem.radiate()), problem.shape);

problem.set_option('accuracy', 1e-6);
problem.set_option('max_unknowns', 3000);
try
    problem.solve_mode(1, 'lower', 1);
    error('no error');
catch failure
    assert(failure.identifier, 'nlpml:inaccurate');
end
[rough, converged] = problem.solve_mode(1, 'lower', 1);
assert(~converged);
assert([figures, real(swept(2)), trace(26), real(rough(1)), real(at_point)], expected, 1e-9);

fail('nlpml.setup(body{:}, ''h'', 0)', 'h');
fail('nlpml.setup(body{:}, ''accuracy'', -1)', 'positive');
hole = nlpml.setup('extent', [-1 1; -1 1], 'k', 4, 'kernel', nlpml.kernel('local'), 'stiffness', {nlpml.disk([0 0], 0.5), 0});
assert(hole.scattered_power(hole.scatter([1 0])), 1.358755, -0.01);
disp('all passed');
