% A plane wave on a crack, with a progress bar and a plot.
problem = nlpml.Problem(2);
problem.set_grid([-1 -1], [161 161], 1/80);
problem.set_kernel('constant', 0.05);
problem.set_wavenumber(14);
problem.set_method('auto');
problem.set_cracks([-0.2 -0.4 0.2 0.4]);
problem.set_progress(@(stage, done) isnumeric(fprintf('\rstage %d [%-30s]', stage, repmat('#', 1, round(30 * done)))));
incident = problem.plane_wave([1 0]);
total = incident + problem.solve_scattered(incident);
fprintf('\ncross section %.3f\n', problem.scattered_power(total));

[x, y] = problem.nodes();
imagesc(x(:, 1), y(1, :), real(total).');
axis xy equal tight;
colorbar();
title('Re u');
