function answer = is_text(given)
%IS_TEXT Whether it is characters or a string.
answer = ischar(given) || isa(given, 'string');
end
