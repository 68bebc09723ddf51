% The MATLAB class finds the figures of solids.c. It runs in a folder that has solids.txt.
problem = nlpml.Problem(2);
problem.set_grid([0.3 -1], [21 16], 0.1);
problem.set_kernel('constant', 0.15);
problem.set_wavenumber(4);
problem.set_elastic(2, 1.3);
problem.set_option('accuracy', Inf);
problem.set_cracks([1.02 -0.33 1.56 -0.14]);

xi = problem.roots('s');
[~, slope] = problem.symbol(xi(1), 's');
f = problem.point_force([0.8 0.1], [0.5 -1]);
values = problem.interpolate(problem.solve(f), [0.5 0; 1.9 -0.6]);
incident = problem.branch_wave('s', [0.6 0.8], [1 0]);
u = incident + problem.solve_scattered(incident);
pattern = problem.branch_far_field('p', u, [1 2]);
sections = problem.cross_sections('s', u);
dilatation = problem.dilatation(u);
rotation = problem.rotation(u);
figures = [real(xi(1)), real(slope), real(values(1, 2)), imag(values(2, 1))
           real(pattern(2)), sections(2), real(dilatation(5, 3)), imag(rotation(5, 3))];
assert(figures, load('solids.txt'), 1e-9);

assert(size(problem.solve(cat(4, f, u, f))), [21 16 2 3]);
problem.write_vti_fields('solids_octave.vti', struct('rotation', rotation, 'u', u));
assert(~isempty(strfind(fileread('solids_octave.vti'), 'Vectors="u_re"')));
problem.write_png('solids_octave.png', u(:, :, 2));
fail('problem.solve(dilatation)', 'must have \[21 16 2\]');
fail('problem.write_vti(''never.vti'', ''u'', dilatation)', 'must have');
problem.set_sides(2, 'periodic');
assert(size(problem.solve_incoming('lower', 's')), [21 16 2]);
disp('all passed');
