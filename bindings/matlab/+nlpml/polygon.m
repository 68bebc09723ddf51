function shape = polygon(vertices)
%POLYGON The shape within the VERTICES, one row [x y] each, in either direction. Its edges must not cross.
%   See also NLPML.SETUP.
vertices = nlpml.internal.numbers(vertices);
nlpml.internal.require(ismatrix(vertices) && size(vertices, 1) >= 3 && size(vertices, 2) == 2 && isreal(vertices) && ...
                       all(isfinite(vertices(:))), 'a polygon needs three or more rows of finite x and y');
lower = min(vertices);
corners = vertices - lower;
next = circshift(corners, -1, 1);
turn = sign(sum(corners(:, 1) .* next(:, 2) - corners(:, 2) .* next(:, 1)));
nlpml.internal.require(turn ~= 0, 'the polygon has no area, or its edges cross');
shape = nlpml.box(lower, max(vertices));
shape.shares = @(centres, h) covered((centres - lower) / h - 0.5, corners / h, turn);
shape.is_box = false;
shape.corners = vertices;
shape.with_corners = @nlpml.polygon;
end

function shares = covered(cells, corners, turn)
% Each edge adds or takes away the part of a cell that lies below it. A cell is given by its lower corner.
rounding = 1e-6;
shares = zeros(size(cells, 1), 1);
for edge = [corners circshift(corners, -1, 1)].'
    if edge(1) == edge(3), continue; end
    passed = find(cells(:, 1) > min(edge([1 3])) - 1 & cells(:, 1) < max(edge([1 3])));
    x = nlpml.internal.clip(edge([1 3]).', cells(passed, 1), cells(passed, 1) + 1);
    heights = edge(2) + (x - edge(1)) / (edge(3) - edge(1)) * (edge(4) - edge(2)) - cells(passed, 2);
    shares(passed) = shares(passed) + turn * (x(:, 1) - x(:, 2)) .* mean_fill(min(heights, [], 2), max(heights, [], 2));
end
nlpml.internal.require(all(abs(shares - 0.5) <= 0.5 + rounding), ...
                       'the polygon''s edges cross: give its vertices in their order round it');
end

function fill = mean_fill(low, high)
% The mean of a height that is cut to between 0 and 1, while it goes straight from low to high.
first = nlpml.internal.clip(low, 0, 1);
last = nlpml.internal.clip(high, 0, 1);
fill = ((last - first) .* (last + first) / 2 + (max(high, 1) - max(low, 1))) ./ (high - low);
fill(high == low) = first(high == low);
end
