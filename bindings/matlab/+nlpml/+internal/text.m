function value = text(given)
%TEXT One row of characters.
if ~(nlpml.internal.is_text(given) || iscellstr(given)) || size(char(given), 1) > 1
    error('nlpml:argument', 'a name or a path must be one row of text');
end
value = char(given);
end
