function shape = ball(centre, radius)
%BALL The shape within a RADIUS of a CENTRE, in any dimension.
%   See also NLPML.SETUP.
centre = reshape(nlpml.internal.numbers(centre), 1, []);
radius = nlpml.internal.numbers(radius);
nlpml.internal.require(isscalar(radius) && isreal([centre radius]) && all(isfinite([centre radius])) && radius > 0, ...
                       'a ball needs a finite centre and a positive radius');
shape = nlpml.box(centre - radius, centre + radius);
if ~isscalar(centre)
    shape.shares = @(centres, h) covered((centres - centre) / h, radius / h);
    shape.is_box = false;
end
shape.with_corners = @(~) nlpml.ball(centre, radius);
end

function shares = covered(cells, radius)
dim = size(cells, 2);
depth = radius - sqrt(sum(cells.^2, 2));
shares = double(depth > 0);
is_near = abs(depth) < sqrt(dim) / 2;
if dim == 2
    shares(is_near) = disk_in_cell(cells(is_near, 1), cells(is_near, 2), radius);
else
    shares(is_near) = ball_in_cell(sort(abs(cells(is_near, :)), 2), radius);
end
end

function volume = ball_in_cell(cells, radius)
% The slices lie across the first axis, along which the surface changes least. Twelve leave about 1e-4 of a cell.
n = 1:11;
[vectors, places] = eig(diag(n ./ sqrt(4 * n.^2 - 1), 1) + diag(n ./ sqrt(4 * n.^2 - 1), -1));
bottom = nlpml.internal.clip(cells(:, 1) - 0.5, -radius, radius);
top = nlpml.internal.clip(cells(:, 1) + 0.5, -radius, radius);
levels = (top + bottom + (top - bottom) * diag(places).') / 2;
areas = disk_in_cell(cells(:, 2), cells(:, 3), sqrt(max(radius^2 - levels.^2, 0)));
volume = (top - bottom) .* (areas * vectors(1, :).'.^2);
end

function area = disk_in_cell(x, y, radius)
area = corner_area(x + 0.5, y + 0.5, radius) - corner_area(x - 0.5, y + 0.5, radius) - ...
       corner_area(x + 0.5, y - 0.5, radius) + corner_area(x - 0.5, y - 0.5, radius);
end

function area = corner_area(x, y, radius)
% The signed area of the disk within the rectangle from its centre to (x, y).
height = @(along) sqrt(max((radius - along) .* (radius + along), 0));
under_arc = @(along) (along .* height(along) + radius.^2 .* atan2(along, height(along))) / 2;
width = min(abs(x), radius);
top = min(abs(y), radius);
straight = min(width, height(top));
area = sign(x .* y) .* (straight .* top + under_arc(width) - under_arc(straight));
end
