source = @(x, y) exp(-100 * ((x - 0.3).^2 + y.^2));
[u, wave] = nlpml.solve(source, 1 / 64, 10, nlpml.kernel('constant', 0.1), 'lower', [-1 -0.75], 'shape', [129 97]);
fprintf('|u| at the source: %.5f, to about %.0e\n', abs(u(84, 49)), wave.report.error_estimate);
