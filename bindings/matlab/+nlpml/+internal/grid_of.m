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
nlpml.internal.require(size(extent, 2) == 2 && all(isfinite(extent(:))) && all(extent(:, 1) < extent(:, 2)), ...
                       'the extent needs a finite and ascending row [from to] for each axis');
nlpml.internal.require(isscalar(grid.h) && grid.h > 0 && grid.h < Inf, 'h must be one positive and finite number');
lengths = diff(extent, 1, 2);
is_rigid = ~any(may_grow, 2);
whole = is_whole(extent, grid.h);
for axis = find(is_rigid & ~whole).'
    error('nlpml:argument', 'along axis %d the extent is %.9g times h, and its sides need a whole number of cells: %s', ...
          axis, lengths(axis) / grid.h, advice(extent(is_rigid, :), grid.h));
end
counts = max(ceil(lengths / grid.h - 0.5 * whole), 1);
% An h that was rounded, as to single precision, becomes the one that was meant.
for axis = find(whole, 1).'
    if abs(lengths(axis) / counts(axis) - grid.h) > 4 * eps(max(abs(extent(axis, :)))) / counts(axis)
        grid.h = lengths(axis) / counts(axis);
    end
end
cells = lengths / grid.h;
downwards = may_grow(:, 1) ./ max(sum(may_grow, 2), 1);
grid.lower = (extent(:, 1) + grid.h * (0.5 - downwards .* (counts - cells))).';
grid.shape = counts.';
end

function whole = is_whole(extent, h)
% Lengths are taken as known to a few roundings in single precision.
cells = diff(extent, 1, 2) / h;
slack = min(max(4e-7 * sum(abs(extent), 2) / h, 1e-6), 0.01);
whole = abs(cells - max(round(cells), 1)) <= slack;
end

function text = advice(rigid, h)
% For the axes that cannot grow. A spacing that fits them all is sought down to half of the given one.
lengths = diff(rigid, 1, 2).';
least = ceil(min(lengths) / h);
for spacing = min(lengths) ./ (least:least + min(least, 10000))
    if all(is_whole(rigid, spacing))
        text = sprintf('h = %.17g would do', spacing);
        return
    end
end
text = sprintf('no h near this one fits the lengths %s together, so make those %s', ...
               mat2str(lengths), mat2str(h * max(round(lengths / h), 1)));
end
