function columns = coordinates(problem)
%COORDINATES A column of the nodes' coordinates for each axis.
along = @(axis) problem.first_node(axis) + problem.info('spacing') * (0:problem.shape(axis) - 1).';
columns = arrayfun(along, 1:problem.dim, 'UniformOutput', false);
end
