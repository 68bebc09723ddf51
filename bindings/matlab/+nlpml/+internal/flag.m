function value = flag(given)
%FLAG One logical value. Text such as 'false' and arrays would otherwise count as true.
value = nlpml.internal.numbers(given);
if numel(value) > 1 || ~isreal(value) || any(isnan(value))
    error('nlpml:argument', 'a flag must be true or false');
end
value = any(value);
end
