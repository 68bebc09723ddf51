function [owners, shares] = paint(shapes, grid, needs_node)
%PAINT For each cell, a row with the shapes in it and a row with their shares. A later shape covers an earlier.
%   An owner counts the shapes from 1, and 0 is none. A stroke is a shape, moved by some periods, with its cells.
%   NEEDS_NODE says for each shape whether it will be rounded to whole cells, and so must be left with one.
rounding = 1e-9;
ground = zeros(prod(grid.shape), 1);
filled_at = ground;
edges = {};
for owner = 1:numel(shapes)
    shape = shapes{owner};
    nlpml.internal.require(isfield(shape, 'shares') && numel(shape.lower) == numel(grid.shape), ...
                           'shape %d must be an nlpml.box, disk, ball or polygon with the grid''s dimension', owner);
    shape = shape.with_corners(continued(shape.corners, grid));
    largest = 0;
    for shift = shifts(shape, grid).'
        stroke = struct('owner', owner, 'shape', shape, 'shift', shift.');
        stroke.cells = cells_near(shape, shift.', grid);
        stroke.shares = shape.shares(centres(grid, stroke.cells) - shift.', grid.h);
        is_whole = stroke.shares > 1 - rounding;
        ground(stroke.cells(is_whole)) = owner;
        edges{end + 1} = only(stroke, stroke.shares > rounding & ~is_whole); %#ok<AGROW>
        filled_at(stroke.cells(is_whole)) = numel(edges);
        largest = max([largest; stroke.shares]);
    end
    nlpml.internal.require(largest > rounding, 'shape %d lies outside the grid, or covers next to nothing of it', owner);
    nlpml.internal.require(~needs_node(owner) || largest >= nlpml.internal.most_of_a_cell(), ...
                           'shape %d covers half of no cell, and would be lost: use a smaller h, or for a slit a crack', owner);
end
for place = 1:numel(edges)
    edges{place} = only(edges{place}, filled_at(edges{place}.cells) < place);
end
[owners, shares] = with_edges(ground, edges, grid);
end

function stroke = only(stroke, is_kept)
stroke.cells = reshape(stroke.cells(is_kept), [], 1);
stroke.shares = reshape(stroke.shares(is_kept), [], 1);
end

function rows = combinations(choices)
% Each way to take one value from each of the choices, the first fastest.
columns = choices;
[columns{:}] = ndgrid(choices{:}, 1);
rows = cell2mat(cellfun(@(values) values(:), columns, 'UniformOutput', false));
end

function ends = edges_of(grid, axis)
ends = grid.lower(axis) + grid.h * ([0 grid.shape(axis)] - 0.5);
end

function moved = continued(corners, grid)
% The last cell before a continued side goes on for ever, so a shape that comes into it and ends there fills it.
moved = corners;
inwards = [1 -1];
[axes, sides] = find(strcmpi(grid.sides, 'continued'));
for place = [axes(:) sides(:)].'
    ends = edges_of(grid, place(1));
    depths = inwards(place(2)) * (corners(:, place(1)) - ends(place(2))) / grid.h;
    moved(depths > 0 & depths < 1 - 1e-9 & max(depths) > 1, place(1)) = ends(place(2));
end
end

function rows = shifts(shape, grid)
% A shape that crosses a periodic side comes in through the opposite one. An infinite end just reaches the side.
most_periods = 16;
choices = num2cell(zeros(size(grid.shape)));
for axis = find(strcmpi(grid.sides(:, 1), 'periodic')).'
    ends = edges_of(grid, axis);
    bounds = [shape.lower(axis) shape.upper(axis)];
    is_crossed = bounds(1) < ends & ends < bounds(2) & isfinite(bounds);
    if shape.is_box && bounds(1) <= ends(1) && bounds(2) >= ends(2), continue; end
    turns = [0 0];
    turns(is_crossed) = ceil(abs(bounds(is_crossed) - ends(is_crossed)) / diff(ends));
    nlpml.internal.require(sum(turns) <= most_periods, 'a shape winds round the periodic axis %d over %d times: cut it shorter', ...
                           axis, most_periods);
    choices{axis} = (-turns(2):turns(1)) * diff(ends);
end
rows = combinations(choices);
end

function cells = cells_near(shape, shift, grid)
place = @(corner) floor((corner + shift - grid.lower) / grid.h + 0.5);
first = nlpml.internal.clip(place(shape.lower), 0, grid.shape);
last = nlpml.internal.clip(place(shape.upper), -1, grid.shape - 1);
places = combinations(arrayfun(@(from, to) from:to, first, last, 'UniformOutput', false));
cells = 1 + reshape(places, [], numel(first)) * cumprod([1 grid.shape(1:end - 1)]).';
end

function points = centres(grid, cells)
points = grid.lower + grid.h * mod(floor((cells - 1) ./ cumprod([1 grid.shape(1:end - 1)])), grid.shape);
end

function [owners, shares] = with_edges(ground, edges, grid)
cuts = zeros(size(ground));
for place = 1:numel(edges)
    cuts(edges{place}.cells) = cuts(edges{place}.cells) + 1;
    edges{place}.parts = 1 + cuts(edges{place}.cells);
end
owners = repmat(ground, 1, 1 + max(cuts));
shares = zeros(size(owners));
for edge = [edges{:}]
    places = sub2ind(size(owners), edge.cells, edge.parts);
    owners(places) = edge.owner;
    shares(places) = edge.shares;
end
shares(:, 1) = 1 - sum(shares, 2);
shared = find(cuts > 1);
if ~isempty(shared)
    shares(shared, :) = shared_cells(shared, size(shares, 2), [edges{:}], grid);
end
shares = nlpml.internal.clip(shares, 0, 1);
end

function means = shared_cells(cells, parts, edges, grid)
% A cell that several strokes cut is split into so many pieces along each axis, for each dimension.
counts = [256 16 4];
count = counts(numel(grid.shape));
% One more piece lies beyond each face, for the slopes.
pieces = combinations(repmat({0:count + 1}, size(grid.shape)));
offsets = grid.h * ((pieces - 0.5) / count - 0.5);
strides = (count + 2).^(0:numel(grid.shape) - 1);
neighbours.above = (1:size(pieces, 1)).' + (pieces <= count) .* strides;
neighbours.below = (1:size(pieces, 1)).' - (pieces > 0) .* strides;
shares = zeros(size(offsets, 1), parts, numel(cells));
shares(:, 1, :) = 1;
for edge = edges
    [is_shared, rows] = ismember(edge.cells, cells);
    for i = find(is_shared).'
        added = edge.shape.shares(centres(grid, edge.cells(i)) + offsets - edge.shift, grid.h / count);
        shares(:, :, rows(i)) = uncovered(shares(:, :, rows(i)), added, neighbours);
        shares(:, edge.parts(i), rows(i)) = added;
    end
end
is_within = all(pieces > 0 & pieces <= count, 2);
means = reshape(mean(shares(is_within, :, :), 1), parts, []).';
end

function earlier = uncovered(earlier, added, neighbours)
% Where two edges run through one piece, the parts that grow towards the same side as the new shape give way first.
likeness = 0;
for axis = 1:size(neighbours.above, 2)
    slope = @(values) values(neighbours.above(:, axis), :) - values(neighbours.below(:, axis), :);
    likeness = likeness + slope(earlier) .* slope(added);
end
[~, order] = sort(likeness, 2, 'descend');
ranks = (1:numel(added)).' + numel(added) * (order - 1);
earlier(ranks) = nlpml.internal.clip(cumsum(earlier(ranks), 2) - added, 0, earlier(ranks));
end
