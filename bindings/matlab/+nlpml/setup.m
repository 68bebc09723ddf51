function problem = setup(varargin)
%SETUP A problem with its settings, and with the most accurate method that applies.
%   PROBLEM = NLPML.SETUP(NAME, VALUE, ...) gives an NLPML.PROBLEM. Every setting is optional but those of the grid.
%
%   'extent'     A row [from to] for each axis. The cells fill this box.
%   'accuracy'   The relative error that a result may have. With none the library aims for 1%, and accepts 5%.
%   'h'          The spacing of the nodes. With none the library chooses the grids.
%   'shape'      Or else the numbers of nodes, with the first node at 'lower', which is 0 unless given.
%   'k'          The k of the equation.
%   'kernel'     From NLPML.KERNEL.
%   'medium'     A number, an array, a function such as @(x, y), an NLPML.IMAGE, or {SHAPE, VALUE; ...}, where a
%                later shape covers an earlier, and the value is 1 outside them.
%   'stiffness'  In the same forms. 0 is a void.
%   'fixed'      An array or a function that is true where the field is held at 0, a shape, or a cell array of shapes.
%   'materials'  {SHAPE, struct('medium', M, 'stiffness', E); ...}, which lie over those three. See ADD_MATERIAL.
%   'cracks'     As for SET_CRACKS.
%   'sides'      One kind such as 'free', or a cell array with one for each axis, where a pair is for the two ends.
%   'bloch'      The wavevector for periodic sides.
%   'elastic'    Lame's [lambda mu], which makes it a solid.
%   'method'     As for SET_METHOD.
%   'threads'    As for SET_THREADS.
%   'options'    A struct of options, as for SET_OPTION.
%   'progress'   Whether long calls show a bar, which they do on the desktop, or a function as for SET_PROGRESS.
%
%   Example: problem = nlpml.setup('extent', [-2 2; -1 1], 'accuracy', 1e-3, 'k', 6, 'kernel', nlpml.kernel('constant', 0.1), ...
%                                  'medium', {nlpml.disk([0 0], 0.5), 2});
%
%   See also NLPML.SOLVE, NLPML.SOLUTION, NLPML.BOX, NLPML.DISK, NLPML.BALL, NLPML.POLYGON, NLPML.CYLINDER,
%   NLPML.MESH.
problem = nlpml.internal.prepared(nlpml.internal.settings(varargin));
end
