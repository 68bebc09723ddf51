% nlpml.solve, nlpml.setup and the shapes.
1;

function refused(word, action)
    try
        action();
    catch failure
        assert(failure.identifier, 'nlpml:argument');
        assert(~isempty(strfind(failure.message, word)), failure.message);
        return
    end
    error('it was not refused: %s', word);
end

function sizes = painted(shapes, varargin)
    problem = nlpml.setup(varargin{:});
    materials = cellfun(@(~) problem.add_material(), shapes);
    arrayfun(@(i) problem.add_shape(shapes{i}, materials(i)), 1:numel(shapes));
    cells = arrayfun(@(material) sum(reshape(problem.coverage(material), [], 1)), materials);
    sizes = [prod(problem.shape) - sum(cells), cells] * problem.info('spacing')^problem.dim;
end

% A Gaussian's wave on a line, for the exponential kernel.
c = 0.1;
k = 4;
xi = k / sqrt(1 - c^2 * k^2);
lastwarn('');
[u, wave] = nlpml.solve(@(x) exp(-25 * (x - 0.3).^2), 0.05, k, nlpml.kernel('exponential', c), 'extent', [-2 5]);
x = wave.coordinates{1};
exact = 1i / (2 * xi) / (1 - c^2 * k^2)^2 * sqrt(pi / 25) * exp(-xi^2 / 100) * exp(1i * xi * (x - 0.3));
assert(u(x > 2), exact(x > 2), -1e-6);
assert(x([1 end]), [-1.975; 4.975], 1e-12);
assert(strcmp(wave.report.method, 'lattice') && wave.report.error_estimate < 1e-5 && isempty(lastwarn()));

% A kernel that is named in place has the automatic method too.
f = exp(-25 * (x - 0.3).^2);
[~, plain] = nlpml.solve(f, 0.05, k, 'exponential', c, 'method', 'pml');
assert(strcmp(plain.report.method, 'pml') && plain.report.error_estimate < 0.05);
assert(nlpml.solve(f.', 0.05, k, 'exponential', c), u.', 1e-12);

% Advice for an extent can be followed, and a spacing in single precision gives the grid that was meant.
try
    nlpml.setup('extent', [0 1; 0 sqrt(3)], 'h', 0.05, 'sides', 'periodic');
    error('it was accepted');
catch failure
    assert(~isempty(strfind(failure.message, 'make those [1.0, 1.75]')));
end
plate = nlpml.setup('extent', [0 1; 0 1], 'h', single(0.01), 'sides', 'free');
assert(plate.shape, [100 100]);
assert(plate.info('spacing'), 0.01);

warning('error', 'nlpml:doubt');
bare = nlpml.Problem(1);
bare.set_grid(0, 9, 0.7);
bare.set_kernel('constant', 0.1);
bare.set_wavenumber(4);
bare.set_option('accuracy', Inf);
try
    bare.solve(ones(9, 1));
    error('nothing was announced');
catch failure
    assert(failure.identifier, 'nlpml:doubt');
end
try
    nlpml.solve(ones(9, 1), 0.7, k, nlpml.kernel('exponential', c), 'accuracy', Inf);
    error('there was no doubt');
catch failure
    assert(failure.identifier, 'nlpml:doubt');
end
warning('off', 'nlpml:doubt');

% The settings are those of the setters.
problem = nlpml.Problem(2);
problem.set_grid([0.05 0.05], [17 9], 0.1);
problem.set_kernel_springs([1 0; 0 1; 1 1; 1 -1], [50 50 20 20]);
problem.set_wavenumber(2);
problem.set_sides(1, 'continued');
problem.set_side(2, 'lower', 'fixed');
problem.set_side(2, 'upper', 'free');
[x, y] = problem.nodes();
problem.set_medium(2 + 0 * x);
problem.set_stiffness(1 - (x > 1 & x < 1.2 & y > 0.6));
problem.set_fixed(x > 0.3 & x < 0.4 & y < 0.2);
problem.set_cracks([0.7 0.1 0.8 0.5]);
f = problem.point_source([0.55 0.45]);
u = nlpml.solve(f, 0.1, 2, nlpml.kernel('springs', [1 0; 0 1; 1 1; 1 -1], [50 50 20 20]), 'extent', [0 1.7; 0 0.9], ...
                'sides', {'continued', {'fixed', 'free'}}, 'medium', 2, 'stiffness', {nlpml.box([1 0.6], [1.2 Inf]), 0}, ...
                'fixed', nlpml.box([0.3 -1], [0.4 0.2]), 'cracks', [0.7 0.1 0.8 0.5], 'threads', 1, ...
                'options', struct('tolerance', 1e-10), 'progress', true);
assert(u, problem.solve(f), 1e-7 * max(abs(u(:))));
force = cat(3, f, 0 * f);
assert(size(nlpml.solve(force, 0.1, 2, nlpml.kernel('constant', 0.25), 'elastic', [1 1])), [17 9 2]);

plane = {'extent', [-1 1.3; -0.9 1.1], 'h', 0.1};
ring = painted({nlpml.disk([0.13 0.07], 0.62), nlpml.disk([0.13 0.07], 0.59)}, plane{:});
assert(ring(2:3), pi * [0.62^2 - 0.59^2, 0.59^2], 1e-10);
pair = painted({nlpml.polygon([0 0; 0.83 0.11; 0.2 0.77]), nlpml.polygon([0 0; 0.83 0.11; 0.5 -0.6])}, plane{:});
assert(pair(2:3), [0.83 * 0.77 - 0.11 * 0.2, 0.83 * 0.6 + 0.11 * 0.5] / 2, 1e-4);
corner = painted({nlpml.disk([0.02 0.97], 0.3)}, 'extent', [0 1; 0 1], 'h', 0.1, 'sides', 'periodic');
assert(corner(2), pi * 0.09, 1e-12);
ball = painted({nlpml.ball([0.1 0.02 -0.07], 0.43)}, 'extent', [-1 1; -0.6 0.6; -0.7 0.5], 'h', 0.1);
assert(ball(2), 4 / 3 * pi * 0.43^3, -1e-5);
layers = painted({nlpml.box(-Inf, 0.137), nlpml.box(0.137, 0.52), nlpml.ball(0.8, 0.01)}, 'extent', [0 1], 'h', 0.1);
assert(layers, [0.46 0.137 0.383 0.02], 1e-12);
thin = painted({nlpml.box([-9 -9 -9], [0.112 9 9]), nlpml.box([0.112 -9 -9], [0.141 9 9])}, 'extent', [0 1; 0 0.2; 0 0.5], 'h', 0.1);
assert(thin(2:3), 0.1 * [0.112 0.029], 1e-12);

guide = painted({nlpml.box([-1 -0.3], [1 0.3])}, 'extent', [-1 1; -1 1], 'h', 0.07, 'sides', {'continued', 'open'});
assert(guide(2), 29 * 0.07 * 0.6, 1e-12);
wound = painted({nlpml.polygon([0 0; 4.5 0.9; 4.5 1; 0 0.1])}, 'extent', [0 1; 0 1], 'h', 0.1, 'sides', 'periodic');
half = painted({nlpml.box([-99 0.63], [99 Inf])}, 'extent', [0 1; 0 1], 'h', 0.1, 'sides', 'periodic');
assert([wound(2) half(2)], [0.45 0.37], 1e-9);

% Each layer ends within a cell, and the two are springs in series.
slab = nlpml.setup('extent', [0 1], 'h', 0.1, 'k', 1e-3, 'kernel', nlpml.kernel('local'), ...
                   'sides', {{'fixed', 'free'}}, 'stiffness', {nlpml.box(0.33, 0.58), 0.25});
u = slab.solve([zeros(9, 1); 10]);
assert(real(u(9)), 0.6 + 0.25 / 0.25, 1e-4);

gaussian = nlpml.kernel('gaussian', 0.1);
refused('no setting', @() nlpml.solve(f, 0.1, 2, gaussian, 'meduim', 2));
refused('pairs', @() nlpml.solve(f, 0.1, 2, gaussian, 'medium'));
refused('extent', @() nlpml.solve(@(x) x, 0.1, 2, gaussian));
refused('whole number', @() nlpml.setup('extent', [0 1.05], 'h', 0.1, 'sides', 'free'));
refused('nlpml.kernel', @() nlpml.setup(plane{:}, 'kernel', 'gaussian'));
refused('outside', @() nlpml.setup(plane{:}, 'medium', {nlpml.disk([9 9], 1), 2}));
refused('dimension', @() nlpml.setup(plane{:}, 'medium', {nlpml.ball([0 0 0], 1), 2}));
refused('cross', @() nlpml.setup(plane{:}, 'medium', {nlpml.polygon([0 0; 1 1; 1 0; 0 0.5]), 2}));
speck = nlpml.setup(plane{:}, 'k', 2, 'kernel', gaussian, 'fixed', nlpml.disk([0 0], 0.03));
refused('would be lost', @() speck.solve(zeros(23, 20)));
refused('all nodes', @() nlpml.setup(plane{:}, 'medium', @(x, y) 1 + (norm([x y]) < 0.5)));
refused('sides', @() nlpml.setup(plane{:}, 'sides', {'free'}));
disp('all passed');
