classdef Problem < nlpml.internal.Body
    %PROBLEM The nonlocal Helmholtz equation L u - k^2 m u = f on an unbounded domain.
    %   P = NLPML.PROBLEM(DIM) makes an empty problem. Set a grid, a kernel and a wavenumber, and
    %   then U = P.SOLVE(F). Fields are indexed (i, j, k) by axis, as NDGRID makes them, then by a
    %   solid's component, and then by source. Lists of points have one point a row. Indices start at 1.
    %   Errors have identifiers such as 'nlpml:argument' and 'nlpml:refused'. Doubts about an answer are raised as
    %   the warning 'nlpml:doubt'. A result whose estimated error is above the option 'accuracy' is the error
    %   'nlpml:inaccurate'. A call with a further output, CONVERGED, returns such a result with false.
    %   A problem cannot be saved or sent to a worker: the copy refuses every call.
    %
    %   See also NLPML.SOLVE, NLPML.SETUP, NLPML.CONSTANTS.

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

        function set_wavenumber(self, k)
            %SET_WAVENUMBER(K) sets k, with a positive real part and no negative imaginary part.
            k = nlpml.internal.numbers(k);
            self.call('set_wavenumber', real(k), imag(k));
        end

        function set_kernel(self, kind, varargin)
            %SET_KERNEL(KIND, PARAMETERS...) sets 'exponential' (c), 'gaussian' (delta), 'constant' (delta),
            %   'smoothed_constant' (delta, tol, epsilon), 'power' (delta, beta), 'fractional' (s), 'tempered' (s, lambda)
            %   or 'local'.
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

        function set_kernel_springs(self, offsets, w)
            %SET_KERNEL_SPRINGS(OFFSETS, W) sets springs as the kernel, with one row of OFFSETS in cells for each weight.
            if self.dim == 1 && isvector(offsets), offsets = offsets(:); end
            cells = self.rows(offsets, self.dim);
            self.require(isreal(cells) && all(cells(:) == round(cells(:))), 'the offsets must be whole numbers');
            self.require(size(offsets, 1) == numel(w), 'each spring needs one row of offsets and one weight');
            self.call('set_kernel_springs', int64(cells), nlpml.internal.numbers(w), numel(w));
        end

        function set_elastic(self, lambda, mu)
            %SET_ELASTIC(LAMBDA, MU) makes the problem a solid with these Lame moduli. Two zeros make it scalar again.
            self.call('set_elastic', lambda, mu);
        end

        function set_side(self, axis, which, kind)
            %SET_SIDE(AXIS, WHICH, KIND) makes the 'lower' or 'upper' side of an axis 'open', 'continued', 'free', 'fixed'
            %   or 'periodic'.
            self.call('set_side', self.axis_index(axis), self.constant('END_', which), self.constant('SIDE_', kind));
        end

        function set_sides(self, axis, kind)
            %SET_SIDES(AXIS, KIND) is SET_SIDE for both ends of an axis.
            self.set_side(axis, 'lower', kind);
            self.set_side(axis, 'upper', kind);
        end

        function set_bloch(self, q)
            %SET_BLOCH(Q) sets q in u(x + period) = exp(i q period) u(x). Only its values for the periodic axes count.
            self.call('set_bloch', self.point(q));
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
            %SET_METHOD(METHOD) chooses 'auto', which is the default, 'pml', 'free_space' or 'lattice'.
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

        function add_source(self, kind, parameters, amplitudes)
            %ADD_SOURCE(KIND, PARAMETERS, AMPLITUDES) adds a 'point' (position) or a 'gaussian' ([centre width]) to the
            %   sources that SOURCE sums. Its integral is the AMPLITUDES, one for each component, or else 1.
            %   ADD_SOURCE(FUNCTION) adds a function such as @(x, y), with a last axis for a solid's component.
            if isa(kind, 'function_handle')
                self.call('add_source_function', self.relayed('field', kind), self.info('components'));
                return
            end
            if nargin < 4, amplitudes = 1; end
            self.call('add_source', self.constant('SOURCE_', kind), nlpml.internal.numbers(parameters), numel(parameters), ...
                      nlpml.internal.pack(amplitudes), numel(amplitudes));
        end

        function clear_sources(self)
            %CLEAR_SOURCES removes all sources.
            self.call('clear_sources');
        end

        function f = source(self)
            %SOURCE gives the sum of the problem's sources on the grid.
            f = self.filled('get_source');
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

        function told = report(self)
            %REPORT tells how the last solve went: its method, error_estimate, grids, residual, iterations, seconds and
            %   doubts.
            names = {'pml', 'free_space', 'lattice'};
            told = struct('method', names{self.info('method')}, 'error_estimate', self.info('error_estimate'));
            told.grids = self.grids();
            told.residual = self.info('residual');
            told.iterations = self.info('iterations');
            told.seconds = self.info('assemble_seconds') + self.info('factor_seconds') + self.info('solve_seconds');
            told.doubts = self.warnings();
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

        function [u, converged] = radiate(self)
            %RADIATE gives the field of the problem's sources. With no h the library first chooses the grid.
            [u, converged] = self.find_field('sources', nargout > 1);
        end

        function [total, converged] = scatter(self, direction, varargin)
            %SCATTER(DIRECTION, BRANCH, POLARISATION) does the same for the total field of a plane wave. The last two are as
            %   for BRANCH_WAVE, and may be left out.
            wave = self.incident(self.point(direction), varargin{:});
            [total, converged] = self.find_field('plane_wave', nargout > 1, wave{:});
        end

        function [total, converged] = solve_incoming(self, which, branch)
            %SOLVE_INCOMING(WHICH, BRANCH) gives the total field of the plane wave that comes in through the 'lower' or
            %   'upper' end of the one axis that is not periodic. BRANCH may be left out, and in a solid is 'p' or 's'.
            if nargin < 3, branch = 0; end
            [total, converged] = self.find_field('incoming', nargout > 1, self.constant('END_', which), self.constant('BRANCH_', branch));
        end

        function [modes, converged] = guide_modes(self, axis, which)
            %GUIDE_MODES(AXIS, WHICH) lists the modes that can come in through a side, the shortest first. The struct has
            %   a row of wavenumbers, orders and group_velocities for each.
            side = {self.axis_index(axis), self.constant('END_', which)};
            n = self.mode_count(side{:});
            [converged, xi, orders, speeds, ~] = self.tolerant('get_guide_modes', nargout > 1, side{:}, 2 * n, self.dim * n, n, n, 1);
            modes = self.modes(xi, orders);
            modes.group_velocities = speeds;
        end

        function [total, converged] = solve_mode(self, axis, which, mode)
            %SOLVE_MODE(AXIS, WHICH, MODE) gives the total field of one of the GUIDE_MODES, which count from 1.
            index = self.counted('mode', mode);
            [total, converged] = self.find_field('mode', nargout > 1, self.axis_index(axis), self.constant('END_', which), index);
        end

        function waves = outgoing_waves(self, axis, which)
            %OUTGOING_WAVES(AXIS, WHICH) lists what leaves through a side after SOLVE_INCOMING or SOLVE_MODE. The struct
            %   has a row of wavenumbers, orders, amplitudes and powers for each mode.
            side = {self.axis_index(axis), self.constant('END_', which)};
            [~, ~, ~, ~, n] = self.call('get_outgoing_waves', side{:}, -1, -1, -1, -1, 0, 1);
            n = double(n);
            [xi, orders, amplitudes, powers, ~] = self.call('get_outgoing_waves', side{:}, 2 * n, self.dim * n, 2 * n, n, n, 1);
            waves = self.modes(xi, orders);
            waves.amplitudes = nlpml.internal.unpack(amplitudes);
            waves.powers = powers;
        end

        function power = power_through(self, u, axis, position)
            %POWER_THROUGH(U, AXIS, POSITION) gives the power that a field carries up an axis, through a plane across it.
            power = self.call('power_through', self.field(u), prod(self.shape), self.axis_index(axis), position, 1);
        end

        function shares = damage(self)
            %DAMAGE gives the share of broken bonds at each node. It needs no wavenumber.
            n = prod(self.box(false));
            shares = reshape(self.call('get_damage', n, n), [self.shape 1]);
        end

        function found = volumes(self)
            %VOLUMES gives the volume that each node stands for, which is its weight in an integral over the body.
            n = prod(self.box(false));
            found = reshape(self.call('get_volumes', n, n), [self.shape 1]);
        end

        function extended = extend(self, u)
            %EXTEND(U) puts a field on the extended box, with zeros around it.
            box = self.box(true);
            counts = [box self.components()];
            extended = nlpml.internal.unpack(self.call('extend', self.field(u), prod(self.shape), 2 * prod(counts), prod(box)), counts);
        end

        function u = restrict(self, extended)
            %RESTRICT(EXTENDED) takes the grid's part of a field on the extended box.
            u = self.filled('restrict', self.field(extended, true), prod(self.box(true)));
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
            u = self.filled('plane_wave', self.point(direction));
        end

        function u = branch_wave(self, branch, direction, varargin)
            %BRANCH_WAVE(BRANCH, DIRECTION, POLARISATION) gives a solid's plane 'p' or 's' wave. Without a polarisation,
            %   an S wave moves in the plane of its direction and the first axis.
            wave = self.incident(self.point(direction), branch, varargin{:});
            u = self.filled('branch_wave', wave{:});
        end

        function f = point_source(self, position)
            %POINT_SOURCE(POSITION) gives a source of unit strength.
            f = self.filled('point_source', self.point(position));
        end

        function f = point_force(self, position, force)
            %POINT_FORCE(POSITION, FORCE) gives the source of a force in a solid.
            f = self.filled('point_force', self.point(position), self.point(force));
        end

        function values = interpolate(self, u, positions)
            %INTERPOLATE(U, POSITIONS) gives a field at any points in the grid, with a column for each component.
            %   A stack of fields gives VALUES(POINT, COMPONENT, SOURCE), where a scalar has no component.
            [fields, sources] = self.stack(u);
            values = self.at_points('interpolate_many', positions, sources, fields, prod(self.shape), sources);
        end

        function pattern = far_field(self, total, directions, varargin)
            %FAR_FIELD(TOTAL, DIRECTIONS, F) gives the pattern that the scatterers, and the source F if given, radiate.
            %   A stack of fields gives PATTERN(DIRECTION, COMPONENT, SOURCE), where a scalar has no component.
            [fields, sources] = self.stack(total);
            f = [];
            if nargin > 3
                self.require(numel(varargin{1}) == numel(total), 'f and the total field differ in size');
                f = self.stack(varargin{1});
            end
            pattern = self.at_points('far_fields', directions, sources, f, fields, prod(self.shape), sources);
        end

        function pattern = branch_far_field(self, branch, total, directions, varargin)
            %BRANCH_FAR_FIELD(BRANCH, TOTAL, DIRECTIONS, F) gives the part of that in a solid's 'p' or 's' waves.
            radiating = self.radiating(total, varargin{:});
            pattern = self.at_points('branch_far_field', directions, 1, self.constant('BRANCH_', branch), radiating{:});
        end

        function values = radiated_field(self, total, positions, varargin)
            %RADIATED_FIELD(TOTAL, POSITIONS, F) gives what the scatterers, and the source F if given, radiate to points outside the grid.
            radiating = self.radiating(total, varargin{:});
            values = self.at_points('radiated_field', positions, 1, radiating{:});
        end

        function power = scattered_power(self, total, varargin)
            %SCATTERED_POWER(TOTAL, F) integrates the squared pattern over all directions.
            radiating = self.radiating(total, varargin{:});
            power = self.call('scattered_power', radiating{:}, 1);
        end

        function sections = cross_sections(self, incident, total, varargin)
            %CROSS_SECTIONS(INCIDENT, TOTAL, F) gives the powers that go into P and into S waves, over the intensity of
            %   an INCIDENT 'p' or 's' wave with the amplitude 1.
            radiating = self.radiating(total, varargin{:});
            sections = self.call('cross_sections', self.constant('BRANCH_', incident), radiating{:}, 2);
        end

        function values = dilatation(self, u)
            %DILATATION(U) gives the divergence of a solid's field, which only P waves have.
            values = self.derived('get_dilatation', u, []);
        end

        function values = rotation(self, u)
            %ROTATION(U) gives half of its curl, which only S waves have: an angle in 2D, and a vector in 3D.
            values = self.derived('get_rotation', u, self.dim(self.dim == 3));
        end

        function [values, converged] = sweep(self, f, positions, k, tolerance, varargin)
            %SWEEP(F, POSITIONS, K, TOLERANCE, DELAYS) gives the field of F as VALUES(K, RECEIVER, COMPONENT), from few solves.
            %   An F of [] stands for the problem's sources.
            %   The tolerance is relative to the largest value. With a second result, missing it is no error.
            %   A stack of sources is as for PULSE. Its DELAYS may be left out, and multiply the values by exp(i k delay).
            source = self.driven_by(f, varargin{:});
            [values, converged] = self.sweep_points('sweep_many', nargout > 1, positions, k, tolerance, source{:});
        end

        function [patterns, converged] = sweep_far_field(self, f, directions, k, tolerance, varargin)
            %SWEEP_FAR_FIELD(F, DIRECTIONS, K, TOLERANCE, DELAYS) does the same for the far field of F.
            source = self.driven_by(f, varargin{:});
            [patterns, converged] = self.sweep_points('sweep_far_field_many', nargout > 1, directions, k, tolerance, source{:});
        end

        function [patterns, converged] = sweep_scattered(self, direction, directions, k, tolerance, varargin)
            %SWEEP_SCATTERED(DIRECTION, DIRECTIONS, K, TOLERANCE, BRANCH, POLARISATION, DELAYS) does the same for the far field
            %   that is scattered from a plane wave, or from a stack with a row of DIRECTION for each wave.
            %   BRANCH and POLARISATION are as for BRANCH_WAVE. The last three may be left out.
            [wave, waves] = self.incident(direction, varargin{1:min(end, 2)});
            wave = [wave self.delayed(waves, varargin{3:end})];
            [patterns, converged] = self.sweep_points('sweep_scattered_many', nargout > 1, directions, k, tolerance, wave{:});
        end

        function [sections, converged] = sweep_cross_sections(self, direction, k, tolerance, varargin)
            %SWEEP_CROSS_SECTIONS(DIRECTION, K, TOLERANCE, BRANCH, POLARISATION) gives a row for each K with that wave's
            %   cross section, or in a solid those into P and into S. A stack of waves adds an axis.
            [wave, waves] = self.incident(direction, varargin{:});
            [sections, converged] = self.sweep_powers('sweep_cross_sections_many', nargout > 1, [self.branches() waves], k, tolerance, wave{:}, waves);
        end

        function [shares, converged] = sweep_incoming(self, which, k, tolerance, branch, slant)
            %SWEEP_INCOMING(WHICH, K, TOLERANCE, BRANCH, SLANT) gives a row for each K with the reflectance and the transmittance of
            %   the wave of SOLVE_INCOMING. In a solid each is a pair, of P and of S. Along each periodic axis, SLANT is
            %   the sine of the wave's angle in the medium that it comes from.
            if nargin < 5, branch = 0; end
            if nargin < 6, slant = zeros(1, self.dim); end
            [shares, converged] = self.sweep_powers('sweep_incoming', nargout > 1, 2 * self.branches(), k, tolerance, ...
                                                    self.constant('END_', which), self.constant('BRANCH_', branch), self.point(slant));
        end

        function [shares, converged] = sweep_mode(self, axis, which, mode, k, tolerance)
            %SWEEP_MODE(AXIS, WHICH, MODE, K, TOLERANCE) gives the same two columns for the wave of SOLVE_MODE.
            [shares, converged] = self.sweep_powers('sweep_mode', nargout > 1, 2, k, tolerance, self.axis_index(axis), ...
                                                    self.constant('END_', which), self.counted('mode', mode));
        end

        function [k, converged] = resonances(self, low, high, least_q)
            %RESONANCES(LOW, HIGH, LEAST_Q) gives the complex K between LOW and HIGH at which the body rings with at least
            %   this Q. With a second result, a search that runs out of solves is no error.
            self.check_arrays();
            capacity = 4096;
            [converged, k, n] = self.attempt('resonances', nargout > 1, low, high, least_q, 2 * capacity, capacity, 1);
            if converged && n > capacity
                [k, ~] = self.call('resonances', low, high, least_q, 2 * n, n, 1);
            end
            k = nlpml.internal.unpack(k(1:min(2 * n, end)));
        end

        function u = resonance_field(self, index)
            %RESONANCE_FIELD(INDEX) gives the field of one of those, whose largest value is 1.
            u = self.filled('resonance_field', self.counted('index', index));
        end

        function [k, converged] = bands(self, corners, steps, high, count)
            %BANDS(CORNERS, STEPS, HIGH, COUNT) gives K(POINT, BAND) for the lowest COUNT bands, with NaN above HIGH. The Bloch
            %   wavevector takes STEPS from each row of CORNERS to the next.
            self.check_arrays();
            counts = [self.counted('count', count) + 1, (max(size(corners, 1), 1) - 1) * (self.counted('steps', steps) + 1) + 1];
            [k, converged] = self.solved('bands', counts, nargout > 1, self.rows(corners, self.dim), size(corners, 1), steps, high, ...
                                         2 * prod(counts), count);
            k = k.';
        end

        function [traces, snapshots, converged] = pulse(self, f, signal, dt, positions, times, varargin)
            %PULSE(F, SIGNAL, DT, POSITIONS, TIMES, DELAYS) solves m u_tt + L u = F(x) SIGNAL(t) from rest, for a SIGNAL at the
            %   times 0, DT and so on. It gives TRACES(TIME, RECEIVER, COMPONENT), and with TIMES the whole field at each of those.
            %   An F of [] stands for the problem's sources.
            %   A stack of sources on a last axis fire one at a time, each after its one of the DELAYS if there are any, and both
            %   results get that axis. With DELAYS and an F of [], the problem's sources are such a stack.
            self.require(nargin > 5 || nargout ~= 2, 'snapshots need their times');
            if nargin < 6, times = []; end
            source = self.driven_by(f, varargin{:});
            if ~isempty(f), source{1} = self.real_field(f); end
            counts = [prod(self.components()) size(positions, 1) numel(signal) source{4}];
            given = {self.series(signal), numel(signal), dt, self.rows(positions, self.dim), counts(2), prod(counts), self.series(times)};
            frames = [0 0];
            if ~isempty(times)
                if isempty(f) && self.info('chooses_grids')
                    [~, ~, ~] = self.tolerant('pulse_many', true, source{:}, given{:}, 0, numel(times));
                end
                frames = [self.box(false) self.components() numel(times) counts(4)];
                source{2} = prod(self.shape);
            end
            [converged, traces, snapshots] = self.attempt('pulse_many', nargout > 2, source{:}, given{:}, prod(frames), numel(times));
            snapshots = reshape(snapshots, frames);
            traces = self.by_moment(reshape(traces, counts));
        end

        function write_series(self, path, name, snapshots, times)
            %WRITE_SERIES(PATH, NAME, SNAPSHOTS, TIMES) writes those for ParaView to play. PATH should end in '.pvd'.
            values = self.real_field(snapshots);
            self.require(numel(values) == prod([self.shape self.components()]) * numel(times), 'there is not one snapshot for each time');
            self.call('write_series', nlpml.internal.text(path), nlpml.internal.text(name), values, prod(self.shape), self.series(times), numel(times));
        end

        function [by_medium, by_stiffness] = gradient(self, u, w)
            %GRADIENT(U, W) gives dJ = Re sum(BY_MEDIUM .* dm) + sum(BY_STIFFNESS .* de) for a real J with dJ = Re sum(W .* du),
            %   where U has the total fields of one or more sources.
            [fields, sources] = self.stack(u);
            self.require(isequal(size(w), size(u)), 'u and w differ in size');
            [by_medium, by_stiffness] = self.differentiate('gradient', nargout > 1, fields, self.stack(w), prod(self.shape), sources);
        end

        function [by_medium, by_stiffness] = far_field_gradient(self, u, directions, w)
            %FAR_FIELD_GRADIENT(U, DIRECTIONS, W) does the same for dJ = Re sum(W .* dF), where F is FAR_FIELD(U, DIRECTIONS).
            [fields, sources] = self.stack(u);
            counts = [size(directions, 1) prod(self.components()) sources];
            self.require(size(w, 1) == counts(1) && numel(w) == prod(counts), 'w does not have the size of the far field');
            weights = nlpml.internal.pack(permute(reshape(nlpml.internal.numbers(w), counts), [2 1 3]));
            [by_medium, by_stiffness] = self.differentiate('far_field_gradient', nargout > 1, fields, prod(self.shape), sources, ...
                                                           self.rows(directions, self.dim), weights, counts(1));
        end

        function derivatives = material_gradient(self, name, materials)
            %MATERIAL_GRADIENT(NAME, MATERIALS) gives the last gradient's derivatives by a property of each of the MATERIALS.
            n = numel(materials);
            derivatives = nlpml.internal.unpack(self.call('material_gradient', nlpml.internal.text(name), int32(materials), n, 2 * n));
        end

        function by_parts = mixture_gradient(self, by_medium, m, shares)
            %MIXTURE_GRADIENT(BY_MEDIUM, M, SHARES) turns a gradient into the derivative by each value of the M that
            %   SET_MEDIUM_MIXTURE got with these SHARES, which may be left out as there.
            if nargin < 4, shares = []; end
            self.require(isempty(shares) || isequal(size(shares), size(m)), 'm and shares differ in size');
            n = prod(self.shape);
            by_parts = self.call('mixture_gradient', nlpml.internal.pack(m), nlpml.internal.numbers(shares), n, numel(m) / n, ...
                                 self.checked(by_medium, self.box(false), false), 2 * numel(m));
            by_parts = nlpml.internal.unpack(by_parts, size(m));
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

        function [mu, slope] = symbol(self, xi, branch)
            %SYMBOL(XI, BRANCH) gives a radial kernel's symbol and its derivative. BRANCH is for a solid, and is 'p'
            %   unless it is given as 's'.
            named = {'get_symbol'};
            if nargin > 2, named = {'get_branch_symbol', self.constant('BRANCH_', branch)}; end
            [mu, slope] = self.call(named{:}, nlpml.internal.pack(xi), 2 * numel(xi), 2 * numel(xi), numel(xi));
            mu = nlpml.internal.unpack(mu, size(xi));
            slope = nlpml.internal.unpack(slope, size(xi));
        end

        function [xi, velocities] = roots(self, branch)
            %ROOTS(BRANCH) gives the roots of the dispersion relation and their group velocities. BRANCH is as for SYMBOL.
            named = {'get_roots'};
            if nargin > 1, named = {'get_branch_roots', self.constant('BRANCH_', branch)}; end
            [~, ~, n] = self.call(named{:}, -1, -1, 0, 1);
            [xi, velocities, ~] = self.call(named{:}, 2 * n, 2 * n, n, 1);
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
            %WRITE_PNG(PATH, U, PART) draws the 'real' or 'imaginary' part or the 'modulus'. U has one value a node.
            if nargin < 4, part = 'real'; end
            values = self.checked(u, self.box(numel(u) ~= prod(self.shape)), false);
            self.call('write_png', nlpml.internal.text(path), values, numel(u), self.constant('PART_', part));
        end

        function write_vti(self, path, name, u)
            %WRITE_VTI(PATH, NAME, U) writes a field for ParaView.
            self.call('write_vti', nlpml.internal.text(path), nlpml.internal.text(name), self.any_field(u), numel(u) / prod(self.components()));
        end

        function write_vti_fields(self, path, fields)
            %WRITE_VTI_FIELDS(PATH, FIELDS) writes each field of a struct into one file, under its name. Those of a solid
            %   may also be scalars.
            self.require(isstruct(fields) && isscalar(fields) && numel(fieldnames(fields)) > 0, 'the fields must be in a struct');
            common = {nlpml.internal.text(path), strjoin(fieldnames(fields).', ',')};
            if isempty(self.components())
                packed = cellfun(@(u) self.any_field(u), struct2cell(fields), 'UniformOutput', false);
                self.require(all(cellfun(@numel, packed) == numel(packed{1})), 'the fields differ in size');
                self.call('write_vti_fields', common{:}, [packed{:}], size(packed{1}, 2), numel(packed));
                return
            end
            box = self.box(false);
            vector = @(u) self.dim(numel(u) ~= prod(box));
            packed = cellfun(@(u) self.checked(u, [box vector(u)], false), struct2cell(fields), 'UniformOutput', false);
            components = int32(cellfun(@(values) size(values, 2), packed) / prod(box));
            self.call('write_vti_arrays', common{:}, [packed{:}], prod(box), components, numel(packed));
        end

        function write_npy(self, path, u)
            %WRITE_NPY(PATH, U) writes a field for NumPy.
            self.call('write_npy', nlpml.internal.text(path), self.any_field(u), numel(u) / prod(self.components()));
        end
    end

    methods (Access = private)
        function text = from_bytes(~, bytes)
            text = char(bytes(1:find(bytes == 0, 1) - 1).');
        end

        function values = rows(self, values, width)
            self.require(isequal(size(values), [0 0]) || ismatrix(values) && size(values, 2) == width, 'an array must have %d columns', width);
            values = nlpml.internal.numbers(values).';
        end

        function counts = box(self, extended)
            counts = self.grid_shape();
            if extended
                described = self.layout();
                counts = described.shape;
            end
        end

        function check_medium_axes(self)
            % Calls on unknowns also take the medium as a vector, first axis fastest.
            if nnz(self.sizes.medium > 1) > 1
                self.box(false);
            end
        end

        function count = components(self)
            % The axis that a solid's fields have after those of the grid. It is empty for a scalar.
            count = self.info('components');
            count = count(count > 1);
        end

        function values = checked(self, u, counts, many)
            given = [size(u) 1 1];
            fits = isequal(given(1:numel(counts)), counts) && (numel(u) == prod(counts) || many);
            self.require(fits || self.dim == 1 && isvector(u) && numel(u) == counts, ...
                'a field has the size %s: it must have %s', mat2str(size(u)), mat2str(counts));
            values = nlpml.internal.pack(u);
        end

        function values = field(self, u, extended, many)
            values = self.checked(u, [self.box(nargin > 2 && extended) self.components()], nargin > 3 && many);
        end

        function values = any_field(self, u)
            values = self.field(u, numel(u) ~= prod([self.shape self.components()]));
        end

        function u = filled(self, name, varargin)
            counts = [self.box(false) self.components()];
            u = nlpml.internal.unpack(self.call(name, varargin{:}, 2 * prod(counts), prod(self.shape)), counts);
        end

        function values = derived(self, name, u, components)
            counts = [self.box(false) components];
            values = nlpml.internal.unpack(self.call(name, self.field(u), 2 * prod(counts), prod(self.shape)), counts);
        end

        function given = radiating(self, total, f)
            if nargin < 3, f = []; else, f = self.field(f); end
            given = {f, self.field(total), prod(self.shape)};
        end

        function values = at_points(self, name, points, sources, varargin)
            counts = [prod(self.components()) size(points, 1) sources];
            values = self.call(name, varargin{:}, self.rows(points, self.dim), 2 * prod(counts), counts(2));
            values = reshape(permute(nlpml.internal.unpack(values, counts), [2 1 3]), [counts(2) self.components() sources]);
        end

        function [u, converged] = solve_with(self, name, f, extended, lenient)
            n = prod(self.box(extended));
            [u, converged] = self.solved(name, size(f), lenient, self.field(f, extended, true), 2 * numel(f), n, ...
                numel(f) / prod([n self.components()]));
        end

        function [u, converged] = find_field(self, kind, lenient, varargin)
            self.check_arrays();
            parameters = cellfun(@(given) reshape(double(given), 1, []), varargin, 'UniformOutput', false);
            parameters = [zeros(1, 0) parameters{:}];
            converged = self.attempt('find_field', lenient, self.constant('EXCITATION_', kind), parameters, numel(parameters));
            u = self.filled('get_field');
        end

        function count = mode_count(self, varargin)
            self.check_arrays();
            [~, ~, ~, ~, count] = self.tolerant('get_guide_modes', true, varargin{:}, -1, -1, -1, 0, 1);
            count = double(count);
        end

        function given = driven_by(self, f, varargin)
            % Sources, their nodes, their delays and their number. An F of [] stands for the problem's sources.
            if isempty(f)
                given = [{[], 0} self.delayed(max([1 cellfun(@numel, varargin)]), varargin{:})];
            else
                [fields, sources] = self.stack(f);
                given = [{fields, prod(self.shape)} self.delayed(sources, varargin{:})];
            end
        end

        function given = delayed(self, sources, delays)
            if nargin < 3 || isempty(delays), delays = 0; end
            self.require(any(numel(delays) == [1 sources]), 'there are %d delays for %d sources', numel(delays), sources);
            given = {reshape(self.series(delays), 1, []) + zeros(1, sources), sources};
        end

        function values = by_moment(self, values)
            % From (COMPONENT, POINT, MOMENT, SOURCE). A scalar has no component.
            counts = [size(values, 3) size(values, 2) self.components() size(values, 4)];
            values = reshape(permute(values, [3 2 1 4]), counts);
        end

        function [u, converged] = solved(self, name, counts, lenient, varargin)
            [converged, u] = self.attempt(name, lenient, varargin{:});
            u = nlpml.internal.unpack(u, counts);
        end

        function [converged, varargout] = tolerant(self, name, lenient, varargin)
            [failure, varargout{1:nargout - 1}] = nlpml.internal.gateway(name, self.id, varargin{:});
            converged = isempty(failure);
            with_result = [nlpml.Constants.ERROR_NOT_CONVERGED nlpml.Constants.ERROR_INACCURATE];
            if ~(lenient && isfield(failure, 'status') && any(failure.status == with_result))
                nlpml.internal.check(failure);
            end
        end

        function [converged, varargout] = attempt(self, name, lenient, varargin)
            [converged, varargout{1:nargout - 1}] = self.tolerant(name, lenient, varargin{:});
            self.announce();
        end

        function announce(self)
            doubts = self.warnings();
            for i = 1:numel(doubts)
                warning('nlpml:doubt', '%s', doubts(i).message);
            end
        end

        function [values, sources] = stack(self, u)
            values = self.field(u, false, true);
            sources = numel(u) / prod([self.shape self.components()]);
        end

        function values = real_field(self, u)
            values = self.field(u, false, true);
            self.require(~any(values(2, :)), 'a field in time must be real');
            values = values(1, :);
        end

        function values = series(self, values)
            self.require(isvector(values) || isempty(values), 'an array has the size %s: it must be a vector', mat2str(size(values)));
            values = nlpml.internal.numbers(values);
        end

        function count = branches(self)
            count = min(self.info('components'), 2);
        end

        function [wave, waves] = incident(self, direction, branch, polarisation)
            if nargin < 3, branch = 0; end
            if nargin < 4 || isempty(polarisation), polarisation = zeros(1, self.dim); end
            if numel(direction) <= self.dim, direction = self.point(direction); end
            waves = size(direction, 1);
            if ~isequal(size(polarisation), size(direction)), polarisation = repmat(self.point(polarisation), waves, 1); end
            wave = {self.constant('BRANCH_', branch), self.rows(direction, self.dim), self.rows(polarisation, self.dim)};
        end

        function [values, converged] = sweep_points(self, name, lenient, points, k, tolerance, varargin)
            % The last of the other arguments is the number of sources.
            self.check_arrays();
            counts = [prod(self.components()) size(points, 1) numel(k) varargin{end}];
            [values, converged] = self.solved(name, counts, lenient, varargin{:}, self.rows(points, self.dim), counts(2), ...
                                              self.series(k), numel(k), tolerance, 2 * prod(counts));
            values = self.by_moment(values);
        end

        function [values, converged] = sweep_powers(self, name, lenient, each, k, tolerance, varargin)
            % EACH is the number of values at one k, and then that of the waves if there may be several.
            self.check_arrays();
            [converged, values] = self.attempt(name, lenient, varargin{:}, self.series(k), numel(k), tolerance, prod(each) * numel(k));
            values = permute(reshape(values, [each(1) numel(k) each(2:end)]), [2 1 3]);
            if each(1) == 1, values = reshape(values, numel(k), []); end
        end

        function [by_medium, by_stiffness] = differentiate(self, name, has_stiffness, varargin)
            n = prod(self.shape);
            [by_medium, by_stiffness] = self.call(name, varargin{:}, 2 * n, n * has_stiffness);
            by_medium = nlpml.internal.unpack(by_medium, self.shape);
            if has_stiffness, by_stiffness = reshape(by_stiffness, size(by_medium)); end
        end

        function index = counted(self, name, value)
            value = nlpml.internal.numbers(value);
            self.require(isscalar(value) && value >= 1 && value == fix(value) && value < 2^31, ...
                         'the %s is %s: it must be a whole number from 1 on', name, mat2str(value));
            index = value - 1;
        end

        function index = from_one(self, name, value, count)
            value = nlpml.internal.numbers(value);
            self.require(isscalar(value) && any(value == 1:count), 'the %s is %s, and there are %d, which count from 1', ...
                         name, mat2str(value), count);
            index = value - 1;
        end

        function index = axis_index(self, axis)
            index = self.from_one('axis', axis, self.dim);
        end

        function list = modes(self, wavenumbers, orders)
            list = struct('wavenumbers', nlpml.internal.unpack(wavenumbers), 'orders', reshape(double(orders), self.dim, []).');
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
