function problem = prepared(settings)
%PREPARED A problem with these settings.
grid = nlpml.internal.grid_of(settings);
problem = nlpml.Problem(numel(grid.shape));
problem.set_grid(grid.lower, grid.shape, grid.h);
for axis = 1:problem.dim
    problem.set_side(axis, 'lower', grid.sides{axis, 1});
    problem.set_side(axis, 'upper', grid.sides{axis, 2});
end

if isempty(settings.progress), settings.progress = usejava('desktop'); end
setters = {'k', @(k) problem.set_wavenumber(k)
           'kernel', @(kernel) take_kernel(problem, kernel)
           'medium', @(m) take_medium(problem, grid, m)
           'stiffness', @(e) take_stiffness(problem, grid, e)
           'fixed', @(fixed) take_fixed(problem, grid, fixed)
           'cracks', @(pieces) problem.set_cracks(pieces)
           'bloch', @(q) problem.set_bloch(q)
           'elastic', @(moduli) take_elastic(problem, moduli)
           'method', @(method) problem.set_method(method)
           'threads', @(threads) problem.set_threads(threads)
           'options', @(options) take_options(problem, options)
           'progress', @(progress) take_progress(problem, progress)};
for setter = setters.'
    if ~isempty(settings.(setter{1}))
        setter{2}(settings.(setter{1}));
    end
end
end

function take_kernel(problem, kernel)
nlpml.internal.require(isscalar(kernel) && isfield(kernel, 'setter'), 'the kernel must come from nlpml.kernel');
feval(kernel.setter, problem, kernel.inputs{:});
end

function [values, shares] = painted(grid, pairs, has_voids)
% For each cell and each of its parts, on a last axis.
nlpml.internal.require(size(pairs, 2) == 2 && all(cellfun(@isscalar, pairs(:))), 'shapes go as {shape, value; ...}');
each = [1; cellfun(@nlpml.internal.numbers, pairs(:, 2))];
[owners, shares] = nlpml.internal.paint(pairs(:, 1), grid, has_voids & each(2:end) == 0);
values = reshape(each(owners + 1), size(owners));
end

function take_medium(problem, grid, m)
if iscell(m)
    [values, shares] = painted(grid, m, false);
    counts = [grid.shape size(shares, 2)];
    problem.set_medium_mixture(reshape(values, counts), reshape(shares, counts));
else
    problem.set_medium(nlpml.internal.sampled(problem, m));
end
end

function take_stiffness(problem, grid, e)
if iscell(e)
    [values, shares] = painted(grid, e, true);
    nlpml.internal.require(isreal(values) && all(values(:) >= 0 & values(:) < Inf), 'a stiffness must be finite and >= 0');
    e = reshape(mean_stiffness(values, shares, problem.dim), [grid.shape 1]);
end
problem.set_stiffness(nlpml.internal.sampled(problem, e));
end

function e = mean_stiffness(values, shares, dim)
% A cell that is half void or more is a void. The power lies between the harmonic mean, which is right across an interface,
% and the plain one, which is right along it.
shares(values == 0) = 0;
values(values == 0) = 1;
total = sum(shares, 2);
power = 1 - 2 / dim;
if power == 0
    e = exp(sum(shares .* log(values), 2) ./ total);
else
    e = (sum(shares .* values.^power, 2) ./ total).^(1 / power);
end
is_plain = all(values == values(:, 1), 2);
e(is_plain) = values(is_plain, 1);
e(1 - total >= nlpml.internal.most_of_a_cell()) = 0;
end

function take_fixed(problem, grid, fixed)
if isstruct(fixed), fixed = num2cell(fixed); end
if iscell(fixed)
    [owners, shares] = nlpml.internal.paint(fixed, grid, true(size(fixed)));
    fixed = reshape(sum(shares .* (owners > 0), 2) >= nlpml.internal.most_of_a_cell(), [grid.shape 1]);
end
problem.set_fixed(nlpml.internal.sampled(problem, fixed));
end

function take_elastic(problem, moduli)
nlpml.internal.require(numel(moduli) == 2, 'elastic must be the pair of Lame''s lambda and mu');
problem.set_elastic(moduli(1), moduli(2));
end

function take_options(problem, options)
nlpml.internal.require(isstruct(options) && isscalar(options), 'the options must be one struct');
for name = fieldnames(options).'
    problem.set_option(name{1}, options.(name{1}));
end
end

function take_progress(problem, progress)
if isa(progress, 'function_handle')
    problem.set_progress(progress);
elseif nlpml.internal.flag(progress)
    bar = nlpml.internal.Bar();
    problem.set_progress(bar.as_function());
end
end
