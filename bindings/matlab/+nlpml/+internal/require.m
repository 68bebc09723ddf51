function require(condition, varargin)
%REQUIRE Raises 'nlpml:argument' with this format and these values, unless the condition holds.
if ~condition
    error('nlpml:argument', varargin{:});
end
end
