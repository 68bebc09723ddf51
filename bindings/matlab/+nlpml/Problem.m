classdef Problem < handle
    %PROBLEM The nonlocal Helmholtz equation L u - k^2 m u = f on an unbounded domain.
    %   P = NLPML.PROBLEM(DIM) makes an empty problem. Set a grid, a kernel and a wavenumber, and
    %   then U = P.SOLVE(F). Fields are indexed (i, j, k) by axis, as NDGRID makes them, and further
    %   sources go on a last axis. Lists of points have one point a row. Indices start at 1.
    %   Errors have identifiers such as 'nlpml:argument' and 'nlpml:refused'.
    %   A problem cannot be saved or sent to a worker: the copy refuses every call.
    %
    %   See also NLPML.SOLVE, NLPML.CONSTANTS.

    properties (SetAccess = private)
        dim = 0     % The number of axes.
        shape = []  % The grid's numbers of nodes.
    end

    % The id means something only to the object that made it. A copy that is loaded, or sent to a worker, gets 0.
    properties (Access = private, Transient)
        id = 0
    end

    properties (Access = private)
        medium_size = []
    end

    methods
        function self = Problem(dim)
            [failure, id] = nlpml.internal.gateway('create', dim);
            nlpml.internal.check(failure);
            self.id = id;
            self.dim = nlpml.internal.numbers(dim);
            self.set_progress([]);
        end

        function delete(self)
            %DELETE Frees the problem. Deleting it again does nothing.
            nlpml.internal.gateway('destroy', self.id);
        end

        function set_grid(self, lower, shape, h)
            %SET_GRID(LOWER, SHAPE, H) puts the nodes at LOWER(j) + (0:SHAPE(j)-1) * H.
            shape = self.point(shape);
            self.require(isreal(shape) && all(shape == round(shape)), 'the shape must be whole numbers');
            self.call('set_grid', self.point(lower), int64(shape), h);
            self.shape = shape;
        end

        function set_wavenumber(self, k)
            %SET_WAVENUMBER(K) sets k, with a positive real part and no negative imaginary part.
            k = nlpml.internal.numbers(k);
            self.call('set_wavenumber', real(k), imag(k));
        end

        function set_kernel(self, kind, varargin)
            %SET_KERNEL(KIND, PARAMETERS...) sets 'exponential' (c), 'gaussian' (delta), 'constant' (delta),
            %   'smoothed_constant' (delta, tol, epsilon), 'power' (delta, beta), 'fractional' (s) or 'tempered' (s, lambda).
            % Joined as they come, all would be rounded to the class of an integer among them.
            parameters = cellfun(@(given) reshape(nlpml.internal.numbers(given), 1, []), varargin, 'UniformOutput', false);
            parameters = [parameters{:}];
            self.call('set_kernel', self.constant('KERNEL_', kind), parameters, numel(parameters));
        end

        function set_kernel_table(self, r, gamma)
            %SET_KERNEL_TABLE(R, GAMMA) sets a radial kernel that is linear between these points.
            self.require(numel(r) == numel(gamma), 'r and gamma differ in length');
            self.require(isvector(r) || isvector(gamma) || isequal(size(r), size(gamma)), 'r and gamma differ in shape');
            self.call('set_kernel_table', nlpml.internal.numbers(r), nlpml.internal.numbers(gamma), numel(r));
        end

        function set_kernel_callback(self, kernel, horizon, singularity, decay, radial)
            %SET_KERNEL_CALLBACK(KERNEL, HORIZON, SINGULARITY, DECAY, RADIAL) sets GAMMA = KERNEL(X, Y, R), which gets
            %   complex points as rows and their complex distances. The last three may be left out.
            if nargin < 4, singularity = 0; end
            if nargin < 5, decay = 0; end
            flags = (nargin > 5 && nlpml.internal.flag(radial)) * nlpml.Constants.FLAG_RADIAL;
            self.call('set_kernel_callback', self.relayed('kernel', kernel), horizon, singularity, decay, flags);
        end

        function set_kernel_profile(self, profile, horizon, singularity)
            %SET_KERNEL_PROFILE(PROFILE, HORIZON, SINGULARITY) sets GAMMA = PROFILE(R) for a column of real distances.
            if nargin < 4, singularity = 0; end
            self.call('set_kernel_profile', self.relayed('profile', profile), horizon, singularity, 0);
        end

        function set_stretching(self, kind, width, z, power)
            %SET_STRETCHING(KIND, WIDTH, Z, POWER) sets a 'cartesian' or 'polar' layer by hand.
            z = nlpml.internal.numbers(z);
            self.call('set_stretching', self.constant('STRETCHING_', kind), width, real(z), imag(z), power);
        end

        function set_stretching_axes(self, widths, z, power)
            %SET_STRETCHING_AXES(WIDTHS, Z, POWER) sets a Cartesian layer with a width and a z for each axis.
            self.call('set_stretching_axes', self.point(widths), nlpml.internal.pack(self.point(z)), power);
        end

        function set_stretching_auto(self, kind, tolerance)
            %SET_STRETCHING_AUTO(KIND, TOLERANCE) lets the library choose a 'cartesian' or 'polar' layer.
            self.call('set_stretching_auto', self.constant('STRETCHING_', kind), tolerance);
        end

        function freeze_layer(self, frozen)
            %FREEZE_LAYER(FROZEN) keeps the layer, and so the numbering, while k or the kernel changes.
            self.call('freeze_layer', nargin < 2 || nlpml.internal.flag(frozen));
        end

        function set_method(self, method)
            %SET_METHOD(METHOD) chooses 'auto', 'pml', 'free_space' or 'lattice'.
            self.call('set_method', self.constant('METHOD_', method));
        end

        function set_threads(self, threads)
            %SET_THREADS(THREADS) sets the number of threads; 0 means all.
            self.call('set_threads', threads);
        end

        function set_option(self, name, value)
            %SET_OPTION(NAME, VALUE) sets an option, such as 'tolerance'.
            self.call('set_option', nlpml.internal.text(name), value);
        end

        function set_medium(self, m)
            %SET_MEDIUM(M) sets the complex medium, with one value a node. [] clears it.
            self.call('set_medium', nlpml.internal.pack(m), numel(m));
            self.medium_size = size(m);
        end

        function set_medium_mixture(self, m, shares)
            %SET_MEDIUM_MIXTURE(M, SHARES) sets a medium whose cells hold several materials, which go on a last axis and
            %   are averaged rightly. SHARES, of the same size, says how much of each cell a material fills. Without it
            %   all count equally, as for samples within the cells.
            if nargin < 3, shares = []; end
            self.require(isempty(shares) || isequal(size(shares), size(m)), 'm and shares differ in size');
            self.require(ndims(m) <= self.dim + 1, 'm needs the axes of the grid, and one for the materials');
            sizes = [size(m) 1 1];
            counts = sizes(1:self.dim);
            self.call('set_medium_mixture', nlpml.internal.pack(m), nlpml.internal.numbers(shares), prod(counts), sizes(self.dim + 1));
            self.medium_size = counts;
        end

        function set_bond_factor(self, factor)
            %SET_BOND_FACTOR(FACTOR) sets B = FACTOR(X, Y), which gets the real ends of bonds as rows. [] clears it.
            if ~isempty(factor), factor = self.relayed('bond', factor); end
            self.call('set_bond_factor', factor, 0);
        end

        function set_cracks(self, pieces)
            %SET_CRACKS(PIECES) takes one piece a row: [x] in 1D, [x1 y1 x2 y2] in 2D, [x1 y1 z1 ... z3] in 3D. [] clears them.
            self.call('set_cracks', self.rows(pieces, self.dim^2), size(pieces, 1));
        end

        function set_progress(self, progress)
            %SET_PROGRESS(PROGRESS) sets GO_ON = PROGRESS(STAGE, FRACTION); false cancels. Ctrl-C works with [] too.
            self.call('set_progress', self.relayed('progress', progress));
        end

        function assemble(self)
            %ASSEMBLE does the work that all sources share.
            self.check_medium_axes();
            self.call('assemble');
        end

        function [u, converged] = solve(self, f)
            %SOLVE(F) gives the outgoing field. With a second output, a missed tolerance gives the best iterate and false.
            [u, converged] = self.solve_with('solve', f, false, nargout > 1);
        end

        function [u, converged] = solve_extended(self, f)
            %SOLVE_EXTENDED(F) is SOLVE on the extended box, which shows the layer.
            [u, converged] = self.solve_with('solve_extended', f, true, nargout > 1);
        end

        function [u, converged] = solve_scattered(self, incident)
            %SOLVE_SCATTERED(INCIDENT) gives the field that the medium and the bonds scatter.
            [u, converged] = self.solve_with('solve_scattered', incident, false, nargout > 1);
        end

        function extended = extend(self, u)
            %EXTEND(U) puts a field on the extended box, with zeros around it.
            box = self.box(true);
            extended = nlpml.internal.unpack(self.call('extend', self.field(u), numel(u), 2 * prod(box), prod(box)), box);
        end

        function u = restrict(self, extended)
            %RESTRICT(EXTENDED) takes the grid's part of a field on the extended box.
            n = prod(self.box(false));
            u = nlpml.internal.unpack(self.call('restrict', self.field(extended, true), numel(extended), 2 * n, n), self.shape);
        end

        function y = apply(self, x)
            %APPLY(X) multiplies a vector of unknowns by the system matrix.
            self.check_medium_axes();
            y = nlpml.internal.unpack(self.call('apply', nlpml.internal.pack(x), 2 * numel(x), numel(x)));
        end

        function y = apply_transpose(self, x)
            %APPLY_TRANSPOSE(X) multiplies a vector of unknowns by A.', where A is the system matrix.
            self.check_medium_axes();
            y = nlpml.internal.unpack(self.call('apply_transpose', nlpml.internal.pack(x), 2 * numel(x), numel(x)));
        end

        function u = plane_wave(self, direction)
            %PLANE_WAVE(DIRECTION) gives the empty medium's plane wave.
            n = prod(self.box(false));
            u = nlpml.internal.unpack(self.call('plane_wave', self.point(direction), 2 * n, n), self.shape);
        end

        function f = point_source(self, position)
            %POINT_SOURCE(POSITION) gives a source of unit strength.
            n = prod(self.box(false));
            f = nlpml.internal.unpack(self.call('point_source', self.point(position), 2 * n, n), self.shape);
        end

        function values = interpolate(self, u, positions)
            %INTERPOLATE(U, POSITIONS) gives a field at any points in the grid.
            n = size(positions, 1);
            values = nlpml.internal.unpack(self.call('interpolate', self.field(u), numel(u), self.rows(positions, self.dim), 2 * n, n));
        end

        function pattern = far_field(self, total, directions, f)
            %FAR_FIELD(TOTAL, DIRECTIONS, F) gives the pattern that the scatterers, and the source F if given, radiate.
            if nargin < 4, f = []; else, f = self.field(f); end
            n = size(directions, 1);
            pattern = nlpml.internal.unpack(self.call('far_field', f, self.field(total), numel(total), self.rows(directions, self.dim), 2 * n, n));
        end

        function values = radiated_field(self, total, positions, f)
            %RADIATED_FIELD(TOTAL, POSITIONS, F) gives what the scatterers, and the source F if given, radiate to points outside the grid.
            if nargin < 4, f = []; else, f = self.field(f); end
            n = size(positions, 1);
            values = nlpml.internal.unpack(self.call('radiated_field', f, self.field(total), numel(total), self.rows(positions, self.dim), 2 * n, n));
        end

        function power = scattered_power(self, total, f)
            %SCATTERED_POWER(TOTAL, F) integrates the squared pattern over all directions.
            if nargin < 3, f = []; else, f = self.field(f); end
            power = self.call('scattered_power', f, self.field(total), numel(total), 1);
        end

        function value = info(self, name)
            %INFO(NAME) reads a number, such as 'unknowns' or 'iterations'.
            value = self.call('get_info', nlpml.internal.text(name), 1);
        end

        function text = message(self)
            %MESSAGE gives the text of the last error.
            text = self.from_bytes(self.call('copy_message', 1024, 1024));
        end

        function list = warnings(self)
            %WARNINGS gives the reasons not to trust the last solve, as structs with a kind and a message.
            list = struct('kind', {}, 'message', {});
            for i = 1:self.info('warnings')
                [kind, bytes] = self.call('get_warning', i - 1, 1, 512, 512);
                list(i) = struct('kind', double(kind), 'message', self.from_bytes(bytes));
            end
        end

        function box = layout(self)
            %LAYOUT describes the extended box: its first node (lower), its shape, and the nodes before the grid (offset).
            [first, counts, offset] = self.call('get_layout', self.dim, self.dim, self.dim);
            box = struct('lower', first.', 'shape', double(counts.'), 'offset', double(offset.'));
        end

        function varargout = nodes(self, extended)
            %NODES(EXTENDED) gives the coordinates, as in [X, Y] = P.NODES().
            box = self.box(nargin > 1 && nlpml.internal.flag(extended));
            x = self.call('get_nodes', self.dim * prod(box), prod(box));
            varargout = arrayfun(@(a) reshape(x(a:numel(box):end), [box 1]), 1:numel(box), 'UniformOutput', false);
        end

        function places = unknown_nodes(self)
            %UNKNOWN_NODES gives the unknowns' linear indices in a field on the extended box.
            n = self.info('unknowns');
            places = double(self.call('get_unknown_nodes', 0, n, n)) + 1;
        end

        function A = matrix(self, varargin)
            %MATRIX(FIRST, ROWS) gives the system matrix, or some of its rows, as a sparse array.
            self.check_medium_axes();
            A = self.read_rows('get_matrix', varargin{:});
        end

        function P = local_matrix(self, varargin)
            %LOCAL_MATRIX(FIRST, ROWS) gives P, for the preconditioner @(r) d .* r + P \ r.
            P = self.read_rows('get_local_matrix', varargin{:});
        end

        function d = local_diagonal(self)
            %LOCAL_DIAGONAL gives d, for the preconditioner @(r) d .* r + P \ r.
            n = self.info('unknowns');
            d = nlpml.internal.unpack(self.call('get_local_diagonal', 0, n, 2 * n));
        end

        function [mu, slope] = symbol(self, xi)
            %SYMBOL(XI) gives a radial kernel's symbol and its derivative.
            [mu, slope] = self.call('get_symbol', nlpml.internal.pack(xi), 2 * numel(xi), 2 * numel(xi), numel(xi));
            mu = nlpml.internal.unpack(mu, size(xi));
            slope = nlpml.internal.unpack(slope, size(xi));
        end

        function [xi, velocities] = roots(self)
            %ROOTS gives the roots of the dispersion relation and their group velocities.
            [~, ~, n] = self.call('get_roots', -1, -1, 0, 1);
            [xi, velocities, ~] = self.call('get_roots', 2 * n, 2 * n, n, 1);
            xi = nlpml.internal.unpack(xi);
            velocities = nlpml.internal.unpack(velocities);
        end

        function [values, delta] = green_function(self, quantity, x)
            %GREEN_FUNCTION(QUANTITY, X) gives, in 1D, that of the 'average' or the 'field', and its delta function's weight.
            [values, delta] = self.call('green_function', self.constant('QUANTITY_', quantity), nlpml.internal.numbers(x), 2 * numel(x), numel(x), 2);
            values = nlpml.internal.unpack(values, size(x));
            delta = nlpml.internal.unpack(delta);
        end

        function average = weighted_average(self, u)
            %WEIGHTED_AVERAGE(U) gives, in 1D, the average that solves the local equation.
            average = nlpml.internal.unpack(self.call('weighted_average', nlpml.internal.pack(u), 2 * numel(u), numel(u)), size(u));
        end

        function bound = decay_bound(self, quantity, f)
            %DECAY_BOUND(QUANTITY, F) bounds, in 1D, the 'average' or the 'field' on the extended box.
            n = prod(self.box(true));
            bound = self.call('decay_bound', self.constant('QUANTITY_', quantity), self.field(f), numel(f), n, n);
        end

        function write_png(self, path, u, part)
            %WRITE_PNG(PATH, U, PART) draws the 'real' or 'imaginary' part or the 'modulus'.
            if nargin < 4, part = 'real'; end
            self.call('write_png', nlpml.internal.text(path), self.any_field(u), numel(u), self.constant('PART_', part));
        end

        function write_vti(self, path, name, u)
            %WRITE_VTI(PATH, NAME, U) writes a field for ParaView.
            self.call('write_vti', nlpml.internal.text(path), nlpml.internal.text(name), self.any_field(u), numel(u));
        end

        function write_npy(self, path, u)
            %WRITE_NPY(PATH, U) writes a field for NumPy.
            self.call('write_npy', nlpml.internal.text(path), self.any_field(u), numel(u));
        end
    end

    methods (Access = private)
        function varargout = call(self, name, varargin)
            results = cell(1, nargout + 1);
            [results{:}] = nlpml.internal.gateway(name, self.id, varargin{:});
            nlpml.internal.check(results{1});
            varargout = results(2:end);
        end

        function require(~, condition, varargin)
            if ~condition
                error('nlpml:argument', varargin{:});
            end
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

        function text = from_bytes(~, bytes)
            text = char(bytes(1:find(bytes == 0, 1) - 1).');
        end

        function handle = relayed(self, kind, callback)
            self.require(isa(callback, 'function_handle') || isempty(callback) && strcmp(kind, 'progress'), 'a callback must be a function handle');
            handle = nlpml.internal.bind(kind, callback, self.dim);
        end

        function values = point(self, values)
            self.require(numel(values) == self.dim, 'an array has %d values: it must have %d', numel(values), self.dim);
            values = reshape(nlpml.internal.numbers(values), 1, []);
        end

        function values = rows(self, values, width)
            self.require(isequal(size(values), [0 0]) || ismatrix(values) && size(values, 2) == width, 'an array must have %d columns', width);
            values = nlpml.internal.numbers(values).';
        end

        function counts = box(self, extended)
            self.info('nodes');
            counts = self.shape;
            self.require(~prod([self.medium_size numel(self.medium_size)]) || self.dim == 1 || isequal(self.medium_size, counts), ...
                         'the medium does not have the shape of the grid');
            if extended
                described = self.layout();
                counts = described.shape;
            end
        end

        function check_medium_axes(self)
            % Calls on unknowns also take the medium as a vector, first axis fastest.
            if nnz(self.medium_size > 1) > 1
                self.box(false);
            end
        end

        function values = field(self, u, extended, many)
            counts = self.box(nargin > 2 && extended);
            sizes = [size(u) 1];
            fits = isequal(sizes(1:self.dim), counts) && (numel(u) == prod(counts) || nargin > 3 && many);
            self.require(fits || self.dim == 1 && isvector(u) && numel(u) == counts, ...
                         'a field has the size %s: it must have %s', mat2str(size(u)), mat2str(counts));
            values = nlpml.internal.pack(u);
        end

        function values = any_field(self, u)
            values = self.field(u, numel(u) ~= prod(self.shape));
        end

        function [u, converged] = solve_with(self, name, f, extended, lenient)
            n = prod(self.box(extended));
            [failure, u] = nlpml.internal.gateway(name, self.id, self.field(f, extended, true), 2 * numel(f), n, numel(f) / n);
            converged = isempty(failure);
            if ~(lenient && isfield(failure, 'status') && failure.status == nlpml.Constants.ERROR_NOT_CONVERGED)
                nlpml.internal.check(failure);
            end
            u = nlpml.internal.unpack(u, size(f));
        end

        function A = read_rows(self, name, first, count)
            n = self.info('unknowns');
            if nargin < 3, first = 1; end
            first = nlpml.internal.numbers(first);
            if nargin < 4, count = n - first + 1; end
            count = nlpml.internal.numbers(count);
            self.require(isscalar(first) && isscalar(count), 'the first row and the number of rows must be one number each');
            self.require(first >= 1 && count >= 0 && first - 1 + count <= n, 'the rows are out of range');
            [offsets, ~, ~] = self.call(name, first - 1, count, count + 1, -1, -1, 0);
            entries = double(offsets(end));
            [~, columns, values] = self.call(name, first - 1, count, count + 1, entries, 2 * entries, entries);
            starts = zeros(entries, 1);
            starts(double(offsets(1:end - 1)) + 1) = 1;
            A = sparse(cumsum(starts), double(columns) + 1, nlpml.internal.unpack(values), count, n);
        end
    end
end
