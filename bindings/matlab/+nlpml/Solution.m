classdef Solution
    %SOLUTION A field with its coordinates and its report.
    %   S = NLPML.SOLUTION(PROBLEM, U) wraps any field on the problem's grid. It is plain data, which outlives the
    %   problem. PLOT(S) draws it. The one from NLPML.SOLVE also has the report of its solve.
    %
    %   See also NLPML.SOLVE.

    properties (SetAccess = private)
        u            % The values, indexed (i, j, k) by axis and then by a solid's component.
        coordinates  % A column of the nodes' coordinates for each axis.
        report = []  % As from the problem's REPORT, or [].
    end

    methods
        function self = Solution(problem, u, report)
            self.u = nlpml.internal.numbers(u);
            nlpml.internal.require(numel(u) == prod(problem.shape) * problem.info('components'), ...
                                   'a field has the size %s: it must be one field on the grid', mat2str(size(u)));
            self.coordinates = nlpml.internal.coordinates(problem);
            if nargin > 2, self.report = report; end
        end

        function drawn = plot(self, part, component)
            %PLOT(S, PART, COMPONENT) draws the 'real' or 'imaginary' part or the 'modulus' into the current axes: a
            %   curve in 1D, a map in 2D, and the middle slice across z in 3D. The last two may be left out.
            if nargin < 2, part = 'real'; end
            if nargin < 3, component = 1; end
            which = find(strcmpi(nlpml.internal.text(part), {'real', 'imaginary', 'modulus'}));
            nlpml.internal.require(~isempty(which), 'the part must be real, imaginary or modulus');
            counts = [cellfun(@numel, self.coordinates) 1 1];
            values = reshape(self.u, counts(1), counts(2), counts(3), []);
            nlpml.internal.require(isscalar(component) && any(component == 1:size(values, 4)), ...
                                   'the component must be from 1 to %d', size(values, 4));
            takes = {@real, @imag, @abs};
            labels = {'Re u', 'Im u', '|u|'};
            values = takes{which}(values(:, :, floor(end / 2) + 1, component));
            if isscalar(self.coordinates)
                handle = plot(self.coordinates{1}, values);
            else
                handle = imagesc(self.coordinates{1}, self.coordinates{2}, values.');
                axis('xy', 'equal', 'tight');
                colorbar();
                ylabel('y');
            end
            xlabel('x');
            title(labels{which});
            if nargout > 0, drawn = handle; end
        end
    end
end
