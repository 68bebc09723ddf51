% The MATLAB class in Octave. It runs in a folder that has reference.txt.
1;

function problem = small()
    problem = nlpml.Problem(2);
    problem.set_grid([0.3 -1], [21 16], 0.1);
    problem.set_wavenumber(3);
    problem.set_stretching('cartesian', 0.8, 25 + 15i, 2);
    problem.set_kernel('gaussian', 0.04);
end

function fails(identifier, action)
    caught = '';
    try
        action();
    catch failure
        caught = failure.identifier;
    end
    assert(caught, identifier);
end

[i, j] = ndgrid(1:21, 1:16);
f = (1 + 0.5i) * exp(-((i - 13).^2 + (j - 8).^2) / 5);
table = load('reference.txt');
at = sub2ind(size(f), table(:, 1), table(:, 2));
problem = small();
u = problem.solve(f);
assert(u(at), complex(table(:, 3), table(:, 4)), 1e-9);
assert(problem.solve(cat(3, real(f), f))(:, :, 2), u, 1e-12);
b = problem.extend(f);
x = problem.matrix() \ b(problem.unknown_nodes());
assert(problem.restrict(reshape(x, size(b))), u, 1e-8);
assert(problem.apply(x), b(:), 1e-7);
assert(norm(problem.local_diagonal() .* b(:) + problem.local_matrix() \ b(:) - x) < 0.1 * norm(x));
assert(problem.interpolate(u, [0.5 -0.9]), u(3, 2), 1e-12);
assert(problem.symbol(problem.roots()(1)), 9, 1e-9);
assert(all(cellfun(@ischar, {problem.warnings().message})) && ischar(nlpml.version()));

sheared = @(d) 8e5 * exp(-625 * (d(:, 1).^2 + 0.4 * d(:, 1) .* d(:, 2) + 1.7 * d(:, 2).^2));
problem.set_kernel_callback(@(x, y, r) sheared(x - y), 0.19);
assert(problem.solve(f)(at), complex(table(:, 5), table(:, 6)), 1e-9);

fails('nlpml:argument', @() problem.solve(f.'));
fails('nlpml:argument', @() problem.set_kernel('unheard of', 1));
fails('nlpml:argument', @() problem.set_wavenumber('text'));
fails('nlpml:argument', @() nlpml.Problem(9));
problem.set_kernel_profile(@(r) error('mine:own', 'mine'), 0.2);
fails('mine:own', @() problem.solve(f));
problem.set_kernel_profile(@(r) [1 2 3], 0.2);
fails('nlpml:callback', @() problem.solve(f));
problem.set_kernel('gaussian', 0.04);
problem.set_progress(@(stage, fraction) stage < 2);
fails('nlpml:cancelled', @() problem.solve(f));
problem.set_progress([]);
problem.set_bond_factor(@(x, y) 1);
assert(problem.solve(f), u);

problem.delete();
problem.delete();
fails('nlpml:argument', @() problem.assemble());

% Objects are alive when everything is cleared, and at the exit.
alive = {small(), small()};
alive{1}.assemble();
clear all
survivor = nlpml.Problem(1);
survivor.set_grid(0, 50, 0.1);
assert(survivor.info('nodes'), 50);
assert(size(nlpml.solve(exp(-linspace(-5, 5, 101).^2), 0.05, 2, 'constant', 0.2)), [1 101]);
disp('all passed');
