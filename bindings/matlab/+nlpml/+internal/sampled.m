function values = sampled(problem, given)
%SAMPLED An array as it is, a function's values at the nodes, or one number at each of them.
values = given;
if isa(given, 'function_handle')
    nodes = cell(1, problem.dim);
    [nodes{:}] = problem.nodes();
    values = given(nodes{:});
    % One number is no constant here. It may come from a function of one point that took all nodes for it.
    nlpml.internal.require(numel(values) >= numel(nodes{1}), ...
                           'a function returned the size %s: it gets the coordinates of all nodes at once, and must return a value for each', ...
                           mat2str(size(values)));
elseif isscalar(values)
    values = repmat(nlpml.internal.numbers(values), [problem.shape 1]);
end
end
