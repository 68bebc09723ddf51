function problem = prepared(settings)
%PREPARED A problem with these settings.
problem = with_grid(settings);
if isempty(settings.progress), settings.progress = usejava('desktop'); end
setters = {'k', @(k) problem.set_wavenumber(k)
           'kernel', @(kernel) take_kernel(problem, kernel)
           'medium', @(m) take_property(problem, 'medium', m)
           'stiffness', @(e) take_property(problem, 'stiffness', e)
           'fixed', @(fixed) take_fixed(problem, fixed)
           'materials', @(pairs) take_materials(problem, pairs)
           'cracks', @(pieces) problem.set_cracks(pieces)
           'bloch', @(q) problem.set_bloch(q)
           'elastic', @(moduli) take_elastic(problem, moduli)
           'method', @(method) problem.set_method(method)
           'threads', @(threads) problem.set_threads(threads)
           'options', @(options) take_options(problem, options)
           'accuracy', @(accuracy) problem.set_option('accuracy', accuracy)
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

function problem = with_grid(settings)
has_extent = ~isempty(settings.extent);
nlpml.internal.require((has_extent || ~isempty(settings.h)) && has_extent == isempty(settings.shape) && ...
                       ~(has_extent && ~isempty(settings.lower)), ...
                       'a grid needs h with a shape and perhaps lower, or else an extent');
nlpml.internal.require(~isequal(settings.h, 0), 'h is 0: it must be positive, or left out for the library to choose');
problem = nlpml.Problem(max(size(settings.extent, 1), numel(settings.shape)));
if isempty(settings.sides), settings.sides = 'open'; end
sides = repeated(settings.sides, problem.dim);
for axis = 1:problem.dim
    ends = repeated(sides{axis}, 2);
    problem.set_side(axis, 'lower', nlpml.internal.text(ends{1}));
    problem.set_side(axis, 'upper', nlpml.internal.text(ends{2}));
end
if has_extent
    problem.set_extent(settings.extent, settings.h);
elseif isempty(settings.lower)
    problem.set_grid(zeros(1, problem.dim), settings.shape, settings.h);
else
    problem.set_grid(settings.lower, settings.shape, settings.h);
end
if ~problem.info('chooses_grids'), problem.info('nodes'); end
end

function list = repeated(given, count)
if isa(given, 'string') && ~isscalar(given), given = cellstr(given); end
if ~iscell(given), given = repmat({given}, 1, count); end
nlpml.internal.require(numel(given) == count, 'sides needs one kind, or one for each axis, or a pair for its two ends');
list = given;
end

function take_property(problem, name, given)
if iscell(given) || isscalar(given)
    problem.set_shapes(name, given);
    % So that a shape or a function that does not suit the grid is refused at once.
    if ~problem.info('chooses_grids'), problem.property(name); end
else
    feval(['set_' name], problem, given);
end
end

function take_fixed(problem, fixed)
if isfield(fixed, 'kind'), fixed = num2cell(fixed); end
if iscell(fixed), fixed = [fixed(:), repmat({1}, numel(fixed), 1)]; end
take_property(problem, 'fixed', fixed);
end

function take_materials(problem, pairs)
nlpml.internal.require(iscell(pairs) && size(pairs, 2) == 2 && all(cellfun(@isstruct, pairs(:))), ...
                       'materials go as {shape, struct(name, value, ...); ...}');
for pair = pairs.'
    problem.add_shape(pair{1}, problem.add_material(pair{2}));
end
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
