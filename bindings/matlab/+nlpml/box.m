function shape = box(lower, upper)
%BOX The shape between a LOWER and an UPPER corner, in any dimension. Infinite coordinates make a layer or a strip.
%   See also NLPML.SETUP.
lower = reshape(nlpml.internal.numbers(lower), 1, []);
upper = reshape(nlpml.internal.numbers(upper), 1, []);
nlpml.internal.require(numel(lower) == numel(upper) && isreal([lower upper]) && all(lower < upper), ...
                       'each coordinate of a box''s upper corner must exceed that of the lower');
within = @(corner, centres, h) nlpml.internal.clip((corner - centres) / h, -0.5, 0.5);
shares = @(centres, h) prod(within(upper, centres, h) - within(lower, centres, h), 2);
shape = struct('lower', lower, 'upper', upper, 'shares', shares, 'is_box', true, 'corners', [lower; upper]);
shape.with_corners = @(corners) nlpml.box(corners(1, :), corners(2, :));
end
