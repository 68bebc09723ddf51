function grid = grid_of(settings)
%GRID_OF The grid's lower, shape and h, and its sides, with a row of two kinds for each axis.
has_extent = ~isempty(settings.extent);
nlpml.internal.require(~isempty(settings.h) && has_extent == isempty(settings.shape) && ...
                       ~(has_extent && ~isempty(settings.lower)), ...
                       'a grid needs h, and either an extent, or a shape and perhaps lower');
grid.h = nlpml.internal.numbers(settings.h);
if has_extent
    extent = nlpml.internal.numbers(settings.extent);
    sides = each_side(settings.sides, size(extent, 1));
    grid = filling(grid, extent, strcmpi(sides, 'open') | strcmpi(sides, 'continued'));
else
    grid.shape = reshape(nlpml.internal.numbers(settings.shape), 1, []);
    grid.lower = reshape(nlpml.internal.numbers(settings.lower), 1, []);
    if isempty(grid.lower), grid.lower = zeros(size(grid.shape)); end
    sides = each_side(settings.sides, numel(grid.shape));
end
grid.sides = sides;
end

function sides = each_side(given, dim)
if isempty(given), given = 'open'; end
ends = cellfun(@(kinds) repeated(kinds, 2), repeated(given, dim), 'UniformOutput', false);
sides = cellfun(@nlpml.internal.text, vertcat(ends{:}), 'UniformOutput', false);
end

function list = repeated(given, count)
if isa(given, 'string') && ~isscalar(given), given = cellstr(given); end
if ~iscell(given), given = repmat({given}, 1, count); end
nlpml.internal.require(numel(given) == count, 'sides needs one kind, or one for each axis, or a pair for its two ends');
list = reshape(given, 1, []);
end

function grid = filling(grid, extent, may_grow)
% To hold whole cells the box grows, but only through sides that lead on.
rounding = 1e-6;
nlpml.internal.require(size(extent, 2) == 2 && all(isfinite(extent(:))) && all(extent(:, 1) < extent(:, 2)), ...
                       'the extent needs a finite and ascending row [from to] for each axis');
nlpml.internal.require(isscalar(grid.h) && grid.h > 0 && grid.h < Inf, 'h must be one positive and finite number');
cells = diff(extent, 1, 2) / grid.h;
counts = max(ceil(cells - rounding), 1);
for axis = find(abs(counts - cells) > rounding & ~any(may_grow, 2)).'
    error('nlpml:argument', ['along axis %d the extent is %.7g times h, and its sides need a whole number of cells: ' ...
                             'h = %.17g would do'], axis, cells(axis), diff(extent(axis, :)) / counts(axis));
end
downwards = may_grow(:, 1) ./ max(sum(may_grow, 2), 1);
grid.lower = (extent(:, 1) + grid.h * (0.5 - downwards .* (counts - cells))).';
grid.shape = counts.';
end
