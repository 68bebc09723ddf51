function [u, solution] = solve(f, h, k, kernel, varargin)
%SOLVE The outgoing field of a source, in one call.
%   U = NLPML.SOLVE(F, H, K, KERNEL) solves L u - K^2 m u = F on a grid of spacing H, by the most accurate method that
%   applies. KERNEL comes from NLPML.KERNEL. F is a vector, a matrix or a 3D array, with a further axis for a solid's
%   component. It may also be a function such as @(x, y), and then the grid is given by 'extent', and with H = [] the
%   library chooses it for the 'accuracy'.
%   Doubts about the answer are raised as the warning 'nlpml:doubt'.
%
%   U = NLPML.SOLVE(..., NAME, VALUE) takes the settings of NLPML.SETUP, such as 'medium', 'cracks' and 'sides'.
%
%   [U, SOLUTION] = NLPML.SOLVE(...) also gives an NLPML.SOLUTION, which has the coordinates and a report, and can plot.
%
%   U = NLPML.SOLVE(F, H, K, KIND, PARAMETERS..., NAME, VALUE) names a built-in kernel in place.
%
%   Example: [u, wave] = nlpml.solve(@(x) exp(-20 * x.^2), 0.05, 3, nlpml.kernel('gaussian', 0.1), 'extent', [-5 5]);
%
%   See also NLPML.SETUP, NLPML.KERNEL, NLPML.SOLUTION.
pairs = varargin;
if ~isstruct(kernel)
    count = find([cellfun(@nlpml.internal.is_text, varargin) true], 1) - 1;
    kernel = nlpml.kernel(kernel, varargin{1:count});
    pairs = varargin(count + 1:end);
end
settings = nlpml.internal.settings([pairs {'h', h, 'k', k, 'kernel', kernel}]);
is_function = isa(f, 'function_handle');
if isempty(settings.extent) && isempty(settings.shape)
    nlpml.internal.require(~is_function, 'f is a function, so the grid needs an extent or a shape');
    settings.shape = shape_of(f, ~isempty(settings.elastic));
end
problem = nlpml.internal.prepared(settings);
cleanup = onCleanup(@() problem.delete());
if is_function
    problem.add_source(f);
    u = problem.radiate();
else
    u = problem.solve(f);
end
if nargout > 1
    solution = nlpml.Solution(problem, u, problem.report());
end
end

function shape = shape_of(f, is_solid)
shape = size(f);
if is_solid
    shape(end) = [];
elseif isvector(f)
    shape = numel(f);
end
end
