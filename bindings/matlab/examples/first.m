[x, y] = ndgrid(-1:1/64:1, -0.75:1/64:0.75);
f = exp(-100 * ((x - 0.3).^2 + y.^2));
u = nlpml.solve(f, 1/64, 10, 'constant', 0.1);
fprintf('|u| at the source: %.5f\n', abs(u(84, 49)));
