% A plane wave on a crack beside a dense disk.
problem = nlpml.setup('extent', [-1 1; -1 1], 'h', 1 / 80, 'k', 14, 'kernel', nlpml.kernel('constant', 0.05), ...
                      'cracks', [-0.2 -0.4 0.2 0.4], 'medium', {nlpml.disk([0.5 -0.4], 0.2), 2}, 'progress', true);
incident = problem.plane_wave([1 0]);
total = incident + problem.solve_scattered(incident);
fprintf('cross section %.3f\n', problem.scattered_power(total));
plot(nlpml.Solution(problem, total));
