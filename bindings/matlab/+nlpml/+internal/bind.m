function handle = bind(kind, callback, dim)
%BIND The handle that the gateway keeps. Made here, it holds no reference to the problem, which can then be freed.
handle = @(varargin) nlpml.internal.relay(kind, callback, dim, varargin{:});
end
