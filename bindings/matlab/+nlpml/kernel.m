function made = kernel(kind, varargin)
%KERNEL A kernel for NLPML.SOLVE and NLPML.SETUP.
%   NLPML.KERNEL(KIND, PARAMETERS...) is 'exponential' (c), 'gaussian' (delta), 'constant' (delta), 'smoothed_constant'
%   (delta, tol, epsilon), 'power' (delta, beta), 'fractional' (s), 'tempered' (s, lambda) or 'local'.
%
%   The kinds 'table', 'profile', 'callback' and 'springs' take the arguments of SET_KERNEL_TABLE and its likes.
%   The parameters are checked when a problem gets the kernel.
made.setter = 'set_kernel';
made.inputs = [{kind} varargin];
if nlpml.internal.is_text(kind) && any(strcmpi(kind, {'table', 'profile', 'callback', 'springs'}))
    made.setter = ['set_kernel_' lower(char(kind))];
    made.inputs = varargin;
end
end
