problem = nlpml.Problem(2);
problem.set_grid([-1 -0.75], [129 97], 1/64);
problem.set_kernel('constant', 0.1);
problem.set_wavenumber(10);
problem.set_method('auto');
[x, y] = problem.nodes();
u = problem.solve(exp(-100 * ((x - 0.3).^2 + y.^2)));
fprintf('|u| at the source: %.5f\n', abs(u(84, 49)));
