function u = solve(f, h, k, kernel, varargin)
%SOLVE The outgoing field of a source, in one line.
%   U = NLPML.SOLVE(F, H, K, KERNEL, PARAMETERS...) solves L u - K^2 u = F on a grid of spacing H,
%   with the PML method and an automatic layer. F is a vector, a matrix or a 3D array. KERNEL is a name, as for
%   nlpml.Problem.set_kernel. The library's warnings are raised as 'nlpml:doubt'.
%
%   Example: u = nlpml.solve(f, 0.02, 8, 'constant', 0.1);
shape = size(f);
if isvector(f)
    shape = numel(f);
end
problem = nlpml.Problem(numel(shape));
cleanup = onCleanup(@() problem.delete());
problem.set_grid(zeros(size(shape)), shape, h);
problem.set_wavenumber(k);
problem.set_kernel(kernel, varargin{:});
u = problem.solve(f);
doubts = problem.warnings();
for i = 1:numel(doubts)
    warning('nlpml:doubt', '%s', doubts(i).message);
end
end
