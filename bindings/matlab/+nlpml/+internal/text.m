function value = text(given)
%TEXT One row of characters.
if ~(ischar(given) || isa(given, 'string') || iscellstr(given)) || size(char(given), 1) > 1
    error('nlpml:argument', 'a name or a path must be one row of text');
end
value = char(given);
end
