% The MATLAB class finds the figures of structures.c. It runs in a folder that has structures.txt.
stiffness = ones(21, 16);
stiffness(14:end, :) = 1.5;
stiffness(7:9, 3:6) = 0;
fixed = false(21, 16);
fixed(11, 10) = true;
problem = nlpml.Problem(2);
problem.set_grid([0.3 -1], [21 16], 0.1);
problem.set_wavenumber(5);
problem.set_kernel_springs([1 0; 0 1; 2 -1], [100 80 5]);
problem.set_side(1, 'upper', 'continued');
problem.set_sides(2, 'periodic');
problem.set_bloch([0 0.7]);
problem.set_stiffness(stiffness);
problem.set_fixed(fixed);

damage = problem.damage();
u = problem.solve_incoming('lower');
modes = problem.guide_modes(1, 'upper');
problem.solve_mode(1, 'upper', 2);
waves = problem.outgoing_waves(1, 'lower');
figures = [damage(6, 4), real(u(5, 3)), imag(u(5, 3)), problem.power_through(u, 1, 1.25)
           numel(modes.wavenumbers), real(modes.wavenumbers(2)), modes.orders(2, 2), modes.group_velocities(2)
           real(waves.wavenumbers(3)), waves.orders(3, 2), imag(waves.amplitudes(3)), waves.powers(3)];
assert(figures, load('structures.txt'), 1e-9);

problem.write_vti_fields('structures_octave.vti', struct('total', u, 'damage', damage));
assert(~isempty(strfind(fileread('structures_octave.vti'), '"damage_re"')));
fail('problem.solve_mode(1, ''upper'', 0)', 'from 1');
fail('problem.set_kernel_springs([1.5 0], 1)', 'whole');
problem.set_stiffness(stiffness.');
fail('problem.solve_incoming(''lower'')', 'shape of the grid');
problem.set_stiffness([]);
problem.set_fixed([]);
assert(abs(problem.solve_incoming('lower')), ones(21, 16), 1e-6);
disp('all passed');
