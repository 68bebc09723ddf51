function answer = relay(kind, callback, dim, varargin)
%RELAY Runs a user's function for the gateway. An error comes back as a struct, to be raised later.
try
    switch kind
        case 'kernel'
            x = reshape(nlpml.internal.unpack(varargin{1}), dim, []).';
            y = reshape(nlpml.internal.unpack(varargin{2}), dim, []).';
            answer = nlpml.internal.pack(one_each(callback(x, y, nlpml.internal.unpack(varargin{3})), size(x, 1)));
        case 'profile'
            answer = real_only(one_each(callback(varargin{1}), numel(varargin{1})));
        case 'bond'
            x = reshape(varargin{1}, dim, []).';
            answer = real_only(one_each(callback(x, reshape(varargin{2}, dim, []).'), size(x, 1)));
        case 'progress'
            answer = double(isempty(callback) || ~isequal(callback(varargin{1}, varargin{2}), false));
    end
catch failure
    answer = struct('identifier', failure.identifier, 'message', failure.message);
end
end

function values = one_each(values, count)
if numel(values) ~= count && ~isscalar(values)
    error('nlpml:callback', 'the callback returned %d values for %d points', numel(values), count);
end
values = double(full(values(:))) + zeros(count, 1);
end

function values = real_only(values)
if ~isreal(values)
    error('nlpml:callback', 'the callback returned complex values where real ones are needed');
end
end
