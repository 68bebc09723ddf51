% The MATLAB class in Octave. It runs in a folder that has reference.txt, and the ids of another process
% in foreign_ids.txt.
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
assert(problem.apply_transpose(x), problem.matrix().' * x, 1e-7);
assert(norm(problem.local_diagonal() .* b(:) + problem.local_matrix() \ b(:) - x) < 0.1 * norm(x));
assert(problem.interpolate(u, [0.5 -0.9]), u(3, 2), 1e-12);
assert(problem.symbol(problem.roots()(1)), 9, 1e-9);
assert(all(cellfun(@ischar, {problem.warnings().message})) && ischar(nlpml.version()));

problem.set_method('auto');
w = problem.solve(f);
assert(problem.info('method') == nlpml.Constants.METHOD_LATTICE && problem.info('error_estimate') < 0.01);
assert(problem.radiated_field(w, [0.5 -0.9], f), w(3, 2), -0.01);
problem.set_method('pml');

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

% Numbers of any class mean their value.
problem = small();
A = problem.matrix();
assert(norm(problem.matrix(int8(3), int8(127)) - A(3:129, :), 1) < 1e-9);
assert(norm(problem.matrix(uint8(200)) - A(200:end, :), 1) < 1e-9);
problem.set_kernel('tempered', 0.4, 2);
expected = problem.symbol(3);
problem.set_kernel('tempered', 0.4, int32(2));
assert(problem.symbol(3), expected);
problem.set_wavenumber(sparse(4));
problem.set_option('solver', sparse(0));
assert([problem.info('k_re'), problem.info('k_im')], [4 0]);

% What would be misread is refused, and changes nothing.
problem = small();
refused = {@() problem.set_wavenumber('3'), @() problem.set_wavenumber([3 4]), @() problem.set_wavenumber({3}), ...
           @() problem.set_kernel('gaussian', '1'), @() problem.set_kernel('gaussian', 1i), ...
           @() problem.set_grid('ab', [21 16], 0.1), @() problem.set_grid([0 0], [21.5 16], 0.1), ...
           @() problem.set_stretching('polar', 0.8, 'z', 2), @() problem.set_threads(1.5), ...
           @() problem.set_kernel_table([1 3 5; 2 4 6], ones(3, 2)), @() problem.set_cracks('abcd'), ...
           @() problem.solve(repmat('f', 21, 16)), @() problem.set_medium(num2cell(f)), ...
           @() problem.freeze_layer('false'), @() problem.nodes([true false]), ...
           @() problem.set_kernel_callback(@(x, y, r) r, 0.19, 0, 0, 'no'), ...
           @() problem.info(['nodes' char(0) 'more']), @() problem.write_npy(['ab'; 'cd'], f), @() problem.write_npy(65, f), ...
           @() problem.matrix(uint8(0), 2), @() problem.matrix(1, [2 3]), @() problem.matrix(1, 2.5)};
cellfun(@(action) fails('nlpml:argument', action), refused);
assert(problem.solve(f), u);
problem.set_medium(1 + f.');
fails('nlpml:argument', @() problem.matrix());
problem.set_medium([]);
for profile = {@(r) 5e3 * (1 - r(1) / 0.2), @(r) 5e3 * exp(-norm(r)), @(r) 'g', @(r) r + 1i}
    problem.set_kernel_profile(profile{1}, 0.2);
    fails('nlpml:callback', @() problem.solve(f));
end

% Octave cannot save an object. MATLAB gives a loaded copy the default id, since the property is transient.
described = meta.class.fromName('nlpml.Problem').PropertyList;
id_property = described{cellfun(@(each) strcmp(each.Name, 'id'), described)};
assert(id_property.Transient);
% Neither that id nor those of another process reach a problem here.
[~, own] = nlpml.internal.gateway('create', 1);
foreign = load('foreign_ids.txt').';
for id = [id_property.DefaultValue, foreign]
    nlpml.internal.gateway('destroy', id);
    failure = nlpml.internal.gateway('get_info', id, 'dim', 1);
    assert(~isempty(strfind(failure.message, 'loaded or sent to a worker')));
end
nlpml.internal.gateway('destroy', NaN);
[failure, dim] = nlpml.internal.gateway('get_info', own, 'dim', 1);
assert(isempty(failure) && dim == 1 && problem.info('dim') == 2 && numel(foreign) == 20);

problem = small();
problem.set_option('accuracy', Inf);
cover = zeros(21, 16);
cover(6:9, 7:10) = 0.25;
problem.set_medium((2500 - 1 ./ ((1 - cover) / 2491 + cover / 2140)) / 9);
averaged = problem.solve(f);
problem.set_medium_mixture(cat(3, ones(21, 16), 40 * ones(21, 16)), cat(3, 1 - cover, cover));
assert(problem.solve(f), averaged, 1e-9);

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
