classdef Body < handle
    %BODY The part of NLPML.PROBLEM that holds its handle, its grid and its materials.

    properties (SetAccess = protected)
        dim = 0     % The number of axes.
    end

    properties (Dependent, SetAccess = private)
        shape       % The grid's numbers of nodes.
        first_node  % The coordinates of its first node.
    end

    % The id means something only to the object that made it. A copy that is loaded, or sent to a worker, gets 0.
    properties (Access = protected, Transient)
        id = 0
    end

    properties (Access = protected)
        % Of the arrays with one value a node.
        sizes = struct('medium', [], 'stiffness', [], 'fixed', [])
        % The materials that SET_SHAPES made for each property.
        fillings = struct('medium', [], 'stiffness', [], 'fixed', [])
    end

    methods
        function counts = get.shape(self)
            [~, counts] = self.known_grid();
        end

        function lower = get.first_node(self)
            lower = self.known_grid();
        end

        function set_extent(self, extent, h)
            %SET_EXTENT(EXTENT, H) sets the grid whose cells fill a box, which has a row [from to] for each axis.
            %   With no H the library chooses the grids, to meet the option 'accuracy'.
            if nargin < 3 || isempty(h), h = 0; end
            self.require(isequal(size(extent), [self.dim 2]), 'the extent needs a row [from to] for each axis');
            self.call('set_extent', self.point(extent(:, 1)), self.point(extent(:, 2)), h);
        end

        function set_grid(self, lower, shape, h)
            %SET_GRID(LOWER, SHAPE, H) puts the nodes at LOWER(j) + (0:SHAPE(j)-1) * H.
            self.call('set_grid', self.point(lower), self.whole_shape(shape), h);
        end

        function use_grid(self, lower, shape, h)
            %USE_GRID(LOWER, SHAPE, H) goes back to a grid that the library chose earlier, so that a field on it can be used.
            self.call('use_grid', self.point(lower), self.whole_shape(shape), h);
        end

        function spacings = grids(self)
            %GRIDS gives the spacings of all grids that the last result took, in their order.
            [~, n] = self.call('get_grids', -1, 0, 1);
            [spacings, ~] = self.call('get_grids', double(n), double(n), 1);
        end

        function set_medium(self, m)
            %SET_MEDIUM(M) sets the complex medium, with one value a node. [] clears it.
            self.call('set_medium', nlpml.internal.pack(m), numel(m));
            self.took_array('medium', size(m));
        end

        function set_medium_mixture(self, m, shares)
            %SET_MEDIUM_MIXTURE(M, SHARES) sets a medium whose cells hold several materials, which go on a last axis and
            %   are averaged rightly. SHARES, of the same size, says how much of each cell a material fills. Without it
            %   all count equally, as for samples within the cells.
            if nargin < 3, shares = []; end
            self.require(isempty(shares) || isequal(size(shares), size(m)), 'm and shares differ in size');
            self.require(ndims(m) <= self.dim + 1, 'm needs the axes of the grid, and one for the materials');
            given = [size(m) 1 1];
            counts = given(1:self.dim);
            self.call('set_medium_mixture', nlpml.internal.pack(m), nlpml.internal.numbers(shares), prod(counts), given(self.dim + 1));
            self.took_array('medium', counts);
        end

        function set_stiffness(self, e)
            %SET_STIFFNESS(E) sets the stiffness, with one value a node, where 0 is a void. [] clears it.
            self.call('set_stiffness', nlpml.internal.numbers(e), numel(e));
            self.took_array('stiffness', size(e));
        end

        function set_fixed(self, fixed)
            %SET_FIXED(FIXED) holds the field at 0 at the nodes where FIXED is true. [] clears it.
            flags = nlpml.internal.numbers(fixed);
            self.require(~any(isnan(flags(:))), 'each value of fixed must be true or false');
            self.call('set_fixed', int32(flags ~= 0), numel(fixed));
            self.took_array('fixed', size(fixed));
        end

        function set_shapes(self, name, given)
            %SET_SHAPES(NAME, GIVEN) sets the 'medium', the 'stiffness' or 'fixed' to {SHAPE, VALUE; ...}, a number, a
            %   function such as @(x, y), or an NLPML.IMAGE. It replaces what that property was, and follows a new grid.
            name = lower(nlpml.internal.text(name));
            self.require(isfield(self.fillings, name), 'the property %s is unknown: use medium, stiffness or fixed', name);
            if iscell(given)
                added = self.add_fillings(name, given);
                feval(['set_' name], self, []);
                self.fillings.(name) = added;
            else
                self.set_material(nlpml.Constants.MATERIAL_BASE, name, given);
                self.took_array(name, []);
            end
        end

        function material = add_material(self, values)
            %ADD_MATERIAL(VALUES) gives the number of a new material. The struct VALUES, which may be left out, has a
            %   field for each property that it sets, as for SET_MATERIAL.
            if nargin < 2, values = struct(); end
            self.require(isstruct(values) && isscalar(values), 'a material''s properties must be one struct');
            material = double(self.call('add_material', 1));
            for name = fieldnames(values).'
                self.set_material(material, name{1}, values.(name{1}));
            end
        end

        function set_material(self, material, name, value)
            %SET_MATERIAL(MATERIAL, NAME, VALUE) sets its 'medium', 'stiffness' or 'fixed' to a number, a function such as
            %   @(x, y), or an NLPML.IMAGE. Where it leaves one unset, that of what lies beneath it holds.
            name = nlpml.internal.text(name);
            if isa(value, 'function_handle')
                self.call('set_material_function', material, name, self.relayed('field', value));
            elseif isfield(value, 'pixels')
                self.call('set_material_image', material, name, self.point(value.extent(:, 1)), self.point(value.extent(:, 2)), ...
                          int32(self.point(value.pixels)), nlpml.internal.pack(value.values), numel(value.values));
            else
                value = nlpml.internal.numbers(value);
                self.call('set_material', material, name, real(value), imag(value));
            end
        end

        function remove_material(self, material)
            %REMOVE_MATERIAL(MATERIAL) removes a material, with all shapes that it fills.
            self.call('remove_material', material);
        end

        function add_shape(self, shape, material)
            %ADD_SHAPE(SHAPE, MATERIAL) fills a shape, such as NLPML.DISK gives, over all earlier ones.
            self.require(isscalar(shape) && isfield(shape, 'kind'), 'a shape must come from nlpml.box, nlpml.disk or their likes');
            self.require(shape.dim == self.dim, 'a %s has the dimension %d, and the problem %d', shape.kind, shape.dim, self.dim);
            self.call('add_shape', self.constant('SHAPE_', shape.kind), shape.parameters, numel(shape.parameters), material);
        end

        function values = property(self, name)
            %PROPERTY(NAME) gives the 'medium', the 'stiffness' or 'fixed' at each node, as shapes and arrays make it.
            counts = self.grid_shape();
            values = nlpml.internal.unpack(self.call('get_property', nlpml.internal.text(name), 2 * prod(counts), prod(counts)), counts);
        end

        function shares = coverage(self, material)
            %COVERAGE(MATERIAL) gives the share of each node's cell that a material fills.
            counts = self.grid_shape();
            shares = reshape(self.call('get_coverage', material, prod(counts), prod(counts)), [counts 1]);
        end

        function value = info(self, name)
            %INFO(NAME) reads a number, such as 'unknowns' or 'iterations'.
            value = self.call('get_info', nlpml.internal.text(name), 1);
        end
    end

    methods (Access = protected)
        function varargout = call(self, name, varargin)
            results = cell(1, nargout + 1);
            [results{:}] = nlpml.internal.gateway(name, self.id, varargin{:});
            nlpml.internal.check(results{1});
            varargout = results(2:end);
        end

        function [lower, counts] = known_grid(self)
            % Both are empty while there is no grid.
            [failure, lower, counts] = nlpml.internal.gateway('get_grid', self.id, self.dim, self.dim);
            if isfield(failure, 'status') && failure.status == nlpml.Constants.ERROR_INCOMPLETE
                [lower, counts] = deal([]);
            else
                nlpml.internal.check(failure);
            end
            lower = lower.';
            counts = double(counts).';
        end

        function added = add_fillings(self, name, given)
            self.require(size(given, 2) == 2, 'shapes go as {shape, value; ...}');
            added = [];
            try
                for pair = given.'
                    added(end + 1) = self.add_material(struct(name, pair(2))); %#ok<AGROW>
                    self.add_shape(pair{1}, added(end));
                end
            catch failure
                arrayfun(@(material) self.remove_material(material), added);
                rethrow(failure);
            end
        end

        function took_array(self, name, counts)
            % An array or a base value replaces the shapes that SET_SHAPES gave its property.
            self.sizes.(name) = counts;
            arrayfun(@(material) self.remove_material(material), self.fillings.(name));
            self.fillings.(name) = [];
        end

        function require(~, condition, varargin)
            nlpml.internal.require(condition, varargin{:});
        end

        function value = constant(~, prefix, value)
            if ~isnumeric(value)
                name = [prefix upper(nlpml.internal.text(value))];
                try
                    value = nlpml.Constants.(name);
                catch
                    error('nlpml:argument', 'there is no constant %s', name);
                end
            end
        end

        function handle = relayed(self, kind, callback)
            self.require(isa(callback, 'function_handle') || isempty(callback) && strcmp(kind, 'progress'), 'a callback must be a function handle');
            handle = nlpml.internal.bind(kind, callback, self.dim);
        end

        function values = point(self, values)
            self.require(numel(values) == self.dim, 'an array has %d values: it must have %d', numel(values), self.dim);
            values = reshape(nlpml.internal.numbers(values), 1, []);
        end

        function shape = whole_shape(self, shape)
            shape = self.point(shape);
            self.require(isreal(shape) && all(shape == round(shape)), 'the shape must be whole numbers');
            shape = int64(shape);
        end

        function check_arrays(self)
            % With no h the library refuses any array.
            if ~self.info('chooses_grids'), self.grid_shape(); end
        end

        function counts = grid_shape(self)
            % It must be set, and every array must have it.
            self.info('nodes');
            counts = self.shape;
            for name = fieldnames(self.sizes).'
                given = self.sizes.(name{1});
                self.require(~prod([given numel(given)]) || self.dim == 1 || isequal(given, counts), ...
                             'the %s does not have the shape of the grid', strrep(name{1}, 'fixed', 'array of fixed nodes'));
            end
        end
    end
end
