function values = numbers(given)
%NUMBERS A full array of doubles. Integer classes saturate in arithmetic, and text would pass as its character codes.
if nlpml.internal.is_text(given)
    error('nlpml:argument', 'an argument must be numeric, not text');
end
try
    values = full(double(given));
catch
    error('nlpml:argument', 'an argument must be numeric, not of the class %s', class(given));
end
% The lengths that the library gets are taken from what was given.
if ~isequal(size(values), size(given)) || numel(values) ~= numel(given)
    error('nlpml:argument', 'an argument of the class %s must be converted to double first', class(given));
end
end
