// nlpml for C++17. Each method is the C call of the same name, and nlpml.h documents them and the constants.
// Errors are thrown as nlpml::Error, and whatever a callback throws comes out of the call that ran it.
#ifndef NLPML_HPP
#define NLPML_HPP

#include <nlpml.h>

#include <algorithm>
#include <complex>
#include <exception>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace nlpml {

using Complex = std::complex<double>;
/// One value for each node, first axis fastest. A solid's is one such field for each component.
using Field = std::vector<Complex>;
using Reals = std::vector<double>;
using Indices = std::vector<int64_t>;

// Each enum converts to the constant of nlpml.h, so the two can be mixed and compared.
// The enums are written by bindings/generator from nlpml.h. Do not edit them.
/// How a call ended.
struct Status {
    enum Value : int32_t {
        Ok = NLPML_OK,
        Argument = NLPML_ERROR_ARGUMENT,
        Incomplete = NLPML_ERROR_INCOMPLETE,
        Refused = NLPML_ERROR_REFUSED,
        Memory = NLPML_ERROR_MEMORY,
        Callback = NLPML_ERROR_CALLBACK,
        NotConverged = NLPML_ERROR_NOT_CONVERGED,
        Cancelled = NLPML_ERROR_CANCELLED,
        Busy = NLPML_ERROR_BUSY,
        Io = NLPML_ERROR_IO,
        Internal = NLPML_ERROR_INTERNAL,
        Inaccurate = NLPML_ERROR_INACCURATE,
    };
};
/// A built-in kernel.
struct KernelKind {
    enum Value : int32_t {
        Exponential = NLPML_KERNEL_EXPONENTIAL,
        Gaussian = NLPML_KERNEL_GAUSSIAN,
        Constant = NLPML_KERNEL_CONSTANT,
        SmoothedConstant = NLPML_KERNEL_SMOOTHED_CONSTANT,
        Power = NLPML_KERNEL_POWER,
        Fractional = NLPML_KERNEL_FRACTIONAL,
        Tempered = NLPML_KERNEL_TEMPERED,
        Local = NLPML_KERNEL_LOCAL,
    };
};
/// A material that every problem has.
struct MaterialNumber {
    enum Value : int32_t {
        Base = NLPML_MATERIAL_BASE,
    };
};
/// A kind of shape.
struct ShapeKind {
    enum Value : int32_t {
        Box = NLPML_SHAPE_BOX,
        Ball = NLPML_SHAPE_BALL,
        Polygon = NLPML_SHAPE_POLYGON,
        Cylinder = NLPML_SHAPE_CYLINDER,
        Mesh = NLPML_SHAPE_MESH,
    };
};
/// A kind of source.
struct SourceKind {
    enum Value : int32_t {
        Point = NLPML_SOURCE_POINT,
        Gaussian = NLPML_SOURCE_GAUSSIAN,
    };
};
/// What makes a field.
struct Excitation {
    enum Value : int32_t {
        Sources = NLPML_EXCITATION_SOURCES,
        PlaneWave = NLPML_EXCITATION_PLANE_WAVE,
        Incoming = NLPML_EXCITATION_INCOMING,
        Mode = NLPML_EXCITATION_MODE,
    };
};
/// A promise about a callback.
struct Flag {
    enum Value : int32_t {
        ThreadSafe = NLPML_FLAG_THREAD_SAFE,
        Radial = NLPML_FLAG_RADIAL,
    };
};
/// The shape of the PML method's absorbing layer.
struct Stretching {
    enum Value : int32_t {
        Cartesian = NLPML_STRETCHING_CARTESIAN,
        Polar = NLPML_STRETCHING_POLAR,
    };
};
/// How a problem is solved.
struct Method {
    enum Value : int32_t {
        Auto = NLPML_METHOD_AUTO,
        Pml = NLPML_METHOD_PML,
        FreeSpace = NLPML_METHOD_FREE_SPACE,
        Lattice = NLPML_METHOD_LATTICE,
    };
};
/// What lies beyond a side of the grid.
struct Side {
    enum Value : int32_t {
        Open = NLPML_SIDE_OPEN,
        Continued = NLPML_SIDE_CONTINUED,
        Free = NLPML_SIDE_FREE,
        Fixed = NLPML_SIDE_FIXED,
        Periodic = NLPML_SIDE_PERIODIC,
    };
};
/// One of the two ends of an axis.
struct End {
    enum Value : int32_t {
        Lower = NLPML_END_LOWER,
        Upper = NLPML_END_UPPER,
    };
};
/// A kind of wave.
struct Branch {
    enum Value : int32_t {
        P = NLPML_BRANCH_P,
        S = NLPML_BRANCH_S,
    };
};
/// How the linear system is solved.
struct Solver {
    enum Value : int32_t {
        Auto = NLPML_SOLVER_AUTO,
        Direct = NLPML_SOLVER_DIRECT,
        Iterative = NLPML_SOLVER_ITERATIVE,
    };
};
/// Which waves travel in the empty medium.
struct Regime {
    enum Value : int32_t {
        Evanescent = NLPML_REGIME_EVANESCENT,
        OneWave = NLPML_REGIME_ONE_WAVE,
        Backward = NLPML_REGIME_BACKWARD,
        Border = NLPML_REGIME_BORDER,
    };
};
/// What the 1D theory is asked about.
struct Quantity {
    enum Value : int32_t {
        Average = NLPML_QUANTITY_AVERAGE,
        Field = NLPML_QUANTITY_FIELD,
    };
};
/// What a long call is doing.
struct Stage {
    enum Value : int32_t {
        Assemble = NLPML_STAGE_ASSEMBLE,
        Factor = NLPML_STAGE_FACTOR,
        Solve = NLPML_STAGE_SOLVE,
    };
};
/// What is drawn of a complex field.
struct Part {
    enum Value : int32_t {
        Real = NLPML_PART_REAL,
        Imaginary = NLPML_PART_IMAGINARY,
        Modulus = NLPML_PART_MODULUS,
    };
};
/// Why an answer should not be trusted.
struct WarningKind {
    enum Value : int32_t {
        CoarseGrid = NLPML_WARNING_COARSE_GRID,
        PhaseError = NLPML_WARNING_PHASE_ERROR,
        WeakLayer = NLPML_WARNING_WEAK_LAYER,
        SteepLayer = NLPML_WARNING_STEEP_LAYER,
        FieldAtWall = NLPML_WARNING_FIELD_AT_WALL,
        SourceAtEdge = NLPML_WARNING_SOURCE_AT_EDGE,
        RoughSource = NLPML_WARNING_ROUGH_SOURCE,
        NearBorder = NLPML_WARNING_NEAR_BORDER,
        Tolerance = NLPML_WARNING_TOLERANCE,
        PaperMethod = NLPML_WARNING_PAPER_METHOD,
        Horizon = NLPML_WARNING_HORIZON,
        ContentAtEdge = NLPML_WARNING_CONTENT_AT_EDGE,
        Reflection = NLPML_WARNING_REFLECTION,
        UnresolvedScatterer = NLPML_WARNING_UNRESOLVED_SCATTERER,
        UnusedSetting = NLPML_WARNING_UNUSED_SETTING,
        RoughSignal = NLPML_WARNING_ROUGH_SIGNAL,
        UnconfirmedResonance = NLPML_WARNING_UNCONFIRMED_RESONANCE,
    };
};
// The enums end here.

/// The points have dim coordinates each.
using KernelFunction = std::function<Complex(const Complex *x, const Complex *y, Complex r)>;
using ProfileFunction = std::function<double(double r)>;
using BondFunction = std::function<double(const double *x, const double *y)>;
using MaterialFunction = std::function<Complex(const double *x)>;
using SourceFunction = std::function<Complex(const double *x, int32_t component)>;
/// Returns false to cancel the call.
using ProgressFunction = std::function<bool(int32_t stage, double fraction)>;

class Error : public std::runtime_error {
public:
    Error(int32_t code, const std::string &message) : std::runtime_error(message), status(code) {}
    /// An NLPML_ERROR_ constant.
    int32_t status;
    /// After NLPML_ERROR_NOT_CONVERGED, the best iterate, or what a sweep or a search found. After
    /// NLPML_ERROR_INACCURATE, the result: of modes their wavenumbers, and of a Motion its traces and then its
    /// snapshots.
    Field best;
};

struct Warning {
    int32_t kind;
    std::string message;
};

struct Layout {
    Reals lower;
    Indices shape, offset;
};

/// Compressed sparse rows.
struct Rows {
    Indices offsets, columns;
    Field values;
};

/// A mode that travels beyond a side, with one diffraction order for each axis.
struct GuideMode {
    Complex wavenumber;
    Indices order;
    double group_velocity;
};

/// One that leaves, with its share of the power that came in.
struct OutgoingWave {
    Complex wavenumber;
    Indices order;
    Complex amplitude;
    double power;
};

/// A plane wave of the empty medium, as for `branch_wave`. In a stack the vectors of each follow those of the last.
struct Incident {
    Reals direction;
    int32_t branch = NLPML_BRANCH_P;
    Reals polarisation = {};
};

/// The traces have the component fastest, then the receiver, and then the time. The snapshots are whole fields.
struct Motion {
    Reals traces, snapshots;
};

/// dJ = Re sum(by_medium dm) + sum(by_stiffness de). The second is empty unless it was asked for.
struct Gradient {
    Field by_medium;
    Reals by_stiffness;
};

inline std::string version() { return nlpml_version(); }

class Problem {
public:
    explicit Problem(int32_t dim) : state_(std::make_unique<State>()) {
        state_->dim = static_cast<size_t>(dim);
        if (const int32_t status = nlpml_create(dim, &state_->handle)) throw Error(status, nlpml_message(nullptr));
    }

    /// For C calls. It is null after a move.
    nlpml_problem *handle() const { return state_ ? state_->handle : nullptr; }

    void set_grid(const Reals &lower, const Indices &shape, double h) {
        call(nlpml_set_grid, point(lower), point(shape), h);
    }
    /// With no h the library chooses the grids, to meet the option "accuracy".
    void set_extent(const Reals &lower, const Reals &upper, double h = 0) {
        call(nlpml_set_extent, point(lower), point(upper), h);
    }
    /// Goes back to a `grid()` that the library chose earlier.
    void use_grid(const Layout &chosen, double h) { call(nlpml_use_grid, point(chosen.lower), point(chosen.shape), h); }
    /// The spacings of all grids that the last result took.
    Reals grids() {
        int64_t found = 0;
        call(nlpml_get_grids, nullptr, 0, &found);
        Reals spacings(static_cast<size_t>(found));
        call(nlpml_get_grids, spacings.data(), count(spacings), &found);
        return spacings;
    }
    /// Its offset is 0.
    Layout grid() {
        Layout found{Reals(dim()), Indices(dim()), Indices(dim())};
        call(nlpml_get_grid, found.lower.data(), found.shape.data());
        return found;
    }
    void set_wavenumber(Complex k) { call(nlpml_set_wavenumber, k.real(), k.imag()); }
    void set_kernel(int32_t kind, const Reals &parameters) {
        call(nlpml_set_kernel, kind, parameters.data(), count(parameters));
    }
    void set_kernel_table(const Reals &r, const Reals &gamma) {
        require(r.size() == gamma.size(), "r and gamma differ in length");
        call(nlpml_set_kernel_table, r.data(), gamma.data(), count(r));
    }
    void set_kernel_callback(KernelFunction kernel, double horizon, double singularity = 0, double decay = 0,
                             int32_t flags = 0) {
        call(nlpml_set_kernel_callback, kernel ? call_kernel : nullptr, state_.get(), horizon, singularity, decay,
             flags);
        state_->kernel = std::move(kernel);
    }
    void set_kernel_profile(ProfileFunction profile, double horizon, double singularity = 0) {
        call(nlpml_set_kernel_profile, profile ? call_profile : nullptr, state_.get(), horizon, singularity, 0);
        state_->profile = std::move(profile);
    }
    /// `offsets` has dim values for each spring.
    void set_kernel_springs(const Indices &offsets, const Reals &w) {
        require(offsets.size() == dim() * w.size(), "the offsets need dim values for each weight");
        call(nlpml_set_kernel_springs, offsets.data(), w.data(), count(w));
    }
    void set_elastic(double lambda, double mu) { call(nlpml_set_elastic, lambda, mu); }
    void set_side(int32_t axis, int32_t end, int32_t kind) { call(nlpml_set_side, axis, end, kind); }
    /// Both ends of an axis.
    void set_sides(int32_t axis, int32_t kind) {
        for (const int32_t end : {NLPML_END_LOWER, NLPML_END_UPPER}) set_side(axis, end, kind);
    }
    void set_bloch(const Reals &q) { call(nlpml_set_bloch, point(q)); }
    void set_stretching(int32_t kind, double width, Complex z, double power) {
        call(nlpml_set_stretching, kind, width, z.real(), z.imag(), power);
    }
    void set_stretching_axes(const Reals &widths, const Field &z, double power) {
        call(nlpml_set_stretching_axes, point(widths), in(point(z)), power);
    }
    void set_stretching_auto(int32_t kind, double tolerance) { call(nlpml_set_stretching_auto, kind, tolerance); }
    void freeze_layer(bool frozen = true) { call(nlpml_freeze_layer, frozen ? 1 : 0); }
    void set_method(int32_t method) { call(nlpml_set_method, method); }
    void set_threads(int32_t threads) { call(nlpml_set_threads, threads); }
    void set_option(const std::string &name, double value) { call(nlpml_set_option, text(name), value); }
    /// An empty medium, stiffness, factor, list or function clears the setting.
    void set_medium(const Field &m) { call(nlpml_set_medium, optional(m), count(m)); }
    /// `m` holds `parts` fields, one after the other. Without shares, the parts of a cell count equally.
    void set_medium_mixture(const Field &m, size_t parts, const Reals &shares = {}) {
        require(parts > 0, "parts is 0: a mixture needs at least one");
        require(shares.empty() || shares.size() == m.size(), "m and shares differ in length");
        call(nlpml_set_medium_mixture, in(m.data()), shares.empty() ? nullptr : shares.data(), groups(m, parts),
             static_cast<int64_t>(parts));
    }
    void set_stiffness(const Reals &e) { call(nlpml_set_stiffness, e.empty() ? nullptr : e.data(), count(e)); }
    void set_fixed(const std::vector<bool> &fixed) {
        const std::vector<int32_t> flags(fixed.begin(), fixed.end());
        call(nlpml_set_fixed, flags.empty() ? nullptr : flags.data(), count(flags));
    }
    void set_bond_factor(BondFunction factor, int32_t flags = 0) {
        call(nlpml_set_bond_factor, factor ? call_bond : nullptr, state_.get(), flags);
        state_->bond = std::move(factor);
    }
    void set_cracks(const Reals &vertices) { call(nlpml_set_cracks, vertices.data(), groups(vertices, dim() * dim())); }
    void set_progress(ProgressFunction progress) {
        call(nlpml_set_progress, progress ? call_progress : nullptr, state_.get());
        state_->progress = std::move(progress);
    }

    int32_t add_material() {
        int32_t material = 0;
        call(nlpml_add_material, &material);
        return material;
    }
    void set_material(int32_t material, const std::string &name, Complex value) {
        call(nlpml_set_material, material, text(name), value.real(), value.imag());
    }
    void set_material_image(int32_t material, const std::string &name, const Reals &lower, const Reals &upper,
                            const std::vector<int32_t> &pixels, const Field &values) {
        call(nlpml_set_material_image, material, text(name), point(lower), point(upper), point(pixels),
             in(values.data()), count(values));
    }
    void set_material_function(int32_t material, const std::string &name, const MaterialFunction &function) {
        require(bool(function), "the function is empty");
        auto sampler = std::make_unique<Sampler>(
            Sampler{state_.get(), [function](const double *x, int32_t) { return function(x); }});
        // The place is made first, so that nothing can fail once the library holds the pointer.
        auto &kept = live_state().material_samplers[material][name];
        call(nlpml_set_material_function, material, text(name), call_sampler, sampler.get());
        kept = std::move(sampler);
    }
    void remove_material(int32_t material) {
        call(nlpml_remove_material, material);
        state_->material_samplers.erase(material);
    }
    void add_shape(int32_t kind, const Reals &parameters, int32_t material) {
        call(nlpml_add_shape, kind, parameters.data(), count(parameters), material);
    }
    Field property(const std::string &name) {
        Field values(size("nodes"));
        call(nlpml_get_property, text(name), out(values), count(values));
        return values;
    }
    Reals coverage(int32_t material) {
        Reals shares(size("nodes"));
        call(nlpml_get_coverage, material, shares.data(), count(shares));
        return shares;
    }

    void add_source(int32_t kind, const Reals &parameters, const Field &amplitudes = {1.0}) {
        require(amplitudes.size() <= dim(), "there are more amplitudes than axes");
        call(nlpml_add_source, kind, parameters.data(), count(parameters), in(amplitudes.data()),
             static_cast<int32_t>(amplitudes.size()));
    }
    void add_source_function(SourceFunction function, int32_t components = 1) {
        require(bool(function), "the function is empty");
        auto &kept = live_state().source_samplers;
        kept.push_back(std::make_unique<Sampler>(Sampler{state_.get(), std::move(function)}));
        call(nlpml_add_source_function, call_sampler, kept.back().get(), components);
    }
    void clear_sources() {
        call(nlpml_clear_sources);
        state_->source_samplers.clear();
    }
    Field source() {
        Field f(length("nodes"));
        call(nlpml_get_source, out(f), nodes_of(f));
        return f;
    }

    void assemble() { call(nlpml_assemble); }
    /// Each of these takes one field, or several one after the other.
    Field solve(const Field &f) { return solve_with(nlpml_solve, f, "nodes"); }
    Field solve_extended(const Field &f) { return solve_with(nlpml_solve_extended, f, "extended_nodes"); }
    Field solve_scattered(const Field &incident) { return solve_with(nlpml_solve_scattered, incident, "nodes"); }

    /// The field of an Excitation with its parameters, on a grid that the library may have yet to choose.
    Field find_field(int32_t kind, const Reals &parameters = {}) {
        try {
            call(nlpml_find_field, kind, parameters.data(), count(parameters));
        } catch (Error &error) {
            if (lacks_best(error)) error.best = send_in(nlpml_get_field);
            throw;
        }
        return send_in(nlpml_get_field);
    }
    /// Each of these gives the total field.
    Field solve_incoming(int32_t end, int32_t branch = 0) {
        return find_field(NLPML_EXCITATION_INCOMING, {1.0 * end, 1.0 * branch});
    }
    Field solve_mode(int32_t axis, int32_t end, int64_t mode) {
        return find_field(NLPML_EXCITATION_MODE, {1.0 * axis, 1.0 * end, static_cast<double>(mode)});
    }
    std::vector<GuideMode> guide_modes(int32_t axis, int32_t end) {
        int64_t found = 0;
        try {
            call(nlpml_get_guide_modes, axis, end, nullptr, nullptr, nullptr, 0, &found);
        } catch (Error &error) {
            if (!lacks_best(error)) throw;
        }
        Reals speeds(static_cast<size_t>(found));
        std::vector<int32_t> orders(dim() * speeds.size());
        const Field wavenumbers = solved<Complex>(speeds.size(), [&](Field &values) {
            call(nlpml_get_guide_modes, axis, end, out(values), orders.data(), speeds.data(), count(speeds), &found);
        });
        std::vector<GuideMode> modes;
        for (size_t i = 0; i < speeds.size(); i++) modes.push_back({wavenumbers[i], order(orders, i), speeds[i]});
        return modes;
    }
    std::vector<OutgoingWave> outgoing_waves(int32_t axis, int32_t end) {
        int64_t found = 0;
        call(nlpml_get_outgoing_waves, axis, end, nullptr, nullptr, nullptr, nullptr, 0, &found);
        Field wavenumbers(static_cast<size_t>(found));
        std::vector<int32_t> orders(dim() * wavenumbers.size());
        Field amplitudes(wavenumbers.size());
        Reals powers(wavenumbers.size());
        call(nlpml_get_outgoing_waves, axis, end, out(wavenumbers), orders.data(), out(amplitudes), powers.data(),
             count(powers), &found);
        std::vector<OutgoingWave> waves;
        for (size_t i = 0; i < powers.size(); i++)
            waves.push_back({wavenumbers[i], order(orders, i), amplitudes[i], powers[i]});
        return waves;
    }
    double power_through(const Field &u, int32_t axis, double position) {
        double power = 0;
        call(nlpml_power_through, in(u.data()), nodes_of(u), axis, position, &power);
        return power;
    }
    Reals damage() {
        Reals shares(size("nodes"));
        call(nlpml_get_damage, shares.data(), count(shares));
        return shares;
    }
    Reals volumes() {
        Reals found(size("nodes"));
        call(nlpml_get_volumes, found.data(), count(found));
        return found;
    }

    Field extend(const Field &field) { return resized(nlpml_extend, field, "extended_nodes"); }
    Field restrict(const Field &extended) { return resized(nlpml_restrict, extended, "nodes"); }
    Field apply(Field x) {
        call(nlpml_apply, in(x.data()), out(x), count(x));
        return x;
    }
    Field apply_transpose(Field x) {
        call(nlpml_apply_transpose, in(x.data()), out(x), count(x));
        return x;
    }
    Field plane_wave(const Reals &direction) { return filled(nlpml_plane_wave, direction); }
    Field point_source(const Reals &position) { return filled(nlpml_point_source, position); }
    Field point_force(const Reals &position, const Reals &force) {
        Field f(length("nodes"));
        call(nlpml_point_force, point(position), point(force), out(f), nodes_of(f));
        return f;
    }
    /// Without a polarisation, an S wave moves in the plane of its direction and the x axis.
    Field branch_wave(int32_t branch, const Reals &direction, const Reals &polarisation = {}) {
        Field u(length("nodes"));
        call(nlpml_branch_wave, branch, point(direction), optional_point(polarisation), out(u), nodes_of(u));
        return u;
    }
    /// For a solid, each of these four gives the components of one point after those of another.
    /// A stack of fields gives the values of each in turn.
    Field interpolate(const Field &u, const Reals &positions) {
        const int64_t sources = groups(u, length("nodes"));
        Field values(values_at(positions, static_cast<size_t>(sources)));
        call(nlpml_interpolate_many, in(u.data()), grid_nodes(), sources, positions.data(), out(values),
             groups(positions, dim()));
        return values;
    }
    /// A stack of fields gives the patterns of each in turn.
    Field far_field(const Field &total, const Reals &directions, const Field &f = {}) {
        if (total.size() <= length("nodes"))
            return at_points(nlpml_far_field, directions, source_of(f, total), in(total.data()), nodes_of(total));
        const int64_t sources = groups(total, length("nodes"));
        Field patterns(values_at(directions, static_cast<size_t>(sources)));
        call(nlpml_far_fields, source_of(f, total), in(total.data()), grid_nodes(), sources, directions.data(),
             out(patterns), groups(directions, dim()));
        return patterns;
    }
    Field branch_far_field(int32_t branch, const Field &total, const Reals &directions, const Field &f = {}) {
        return at_points(nlpml_branch_far_field, directions, branch, source_of(f, total), in(total.data()),
                         nodes_of(total));
    }
    Field radiated_field(const Field &total, const Reals &positions, const Field &f = {}) {
        return at_points(nlpml_radiated_field, positions, source_of(f, total), in(total.data()), nodes_of(total));
    }
    double scattered_power(const Field &total, const Field &f = {}) {
        double power = 0;
        call(nlpml_scattered_power, source_of(f, total), in(total.data()), nodes_of(total), &power);
        return power;
    }
    /// Those into P and into S.
    Reals cross_sections(int32_t incident, const Field &total, const Field &f = {}) {
        Reals sections(2);
        call(nlpml_cross_sections, incident, source_of(f, total), in(total.data()), nodes_of(total), sections.data());
        return sections;
    }
    Field dilatation(const Field &u) { return derived(nlpml_get_dilatation, u, 1); }
    Field rotation(const Field &u) { return derived(nlpml_get_rotation, u, dim() == 3 ? 3 : 1); }

    /// Each sweep gives all values of one k after those of another.
    /// In a sweep or a pulse, an empty f stands for the problem's sources.
    /// A stack of fields or of waves gives the results of each in turn, and may have `delays`. With those and an
    /// empty f, each of the problem's sources acts alone.
    Field sweep(const Field &f, const Reals &positions, const Reals &k, double tolerance, const Reals &delays = {}) {
        const Reals all = delays_of(fields_in(f, delays), delays);
        return sweep_points(nlpml_sweep_many, all, positions, k, tolerance, in(f.data()), nodes_of(f) / count(all));
    }
    Field sweep_far_field(const Field &f, const Reals &directions, const Reals &k, double tolerance,
                          const Reals &delays = {}) {
        const Reals all = delays_of(fields_in(f, delays), delays);
        return sweep_points(nlpml_sweep_far_field_many, all, directions, k, tolerance, in(f.data()),
                            nodes_of(f) / count(all));
    }
    Field sweep_scattered(const Incident &wave, const Reals &directions, const Reals &k, double tolerance,
                          const Reals &delays = {}) {
        return sweep_points(nlpml_sweep_scattered_many, delays_of(waves_in(wave), delays), directions, k, tolerance,
                            wave.branch, wave.direction.data(), optional(wave.polarisation));
    }
    Reals sweep_cross_sections(const Incident &wave, const Reals &k, double tolerance) {
        const size_t waves = waves_in(wave);
        return sweep_powers(nlpml_sweep_cross_sections_many, waves * branches(), k, tolerance, wave.branch,
                            wave.direction.data(), optional(wave.polarisation), static_cast<int64_t>(waves));
    }
    Reals sweep_incoming(int32_t end, int32_t branch, const Reals &k, double tolerance, const Reals &slant = {}) {
        return sweep_powers(nlpml_sweep_incoming, 2 * branches(), k, tolerance, end, branch, optional_point(slant));
    }
    Reals sweep_mode(int32_t axis, int32_t end, int64_t mode, const Reals &k, double tolerance) {
        return sweep_powers(nlpml_sweep_mode, 2, k, tolerance, axis, end, mode);
    }
    Field resonances(double low, double high, double least_q) {
        int64_t found = 0;
        Field k(first_resonances);
        for (;;) {
            try {
                call(nlpml_resonances, low, high, least_q, out(k), count(k), &found);
            } catch (Error &error) {
                // The brackets keep the macro of <windows.h> away.
                if (lacks_best(error)) error.best.assign(k.begin(), k.begin() + (std::min)(found, count(k)));
                throw;
            }
            const bool is_whole = found <= count(k);
            k.resize(static_cast<size_t>(found));
            if (is_whole) return k;
        }
    }
    Field resonance_field(int64_t index) { return send_in(nlpml_resonance_field, index); }
    /// The lowest `number` bands at each point of the path in turn.
    Field bands(const Reals &corners, int32_t steps, double high, int32_t number) {
        const int64_t legs = groups(corners, dim()) - 1;
        require(legs >= 0 && steps > 0 && number > 0, "bands need at least one corner, one step and one band");
        return solved<Complex>(static_cast<size_t>(legs * steps + 1) * static_cast<size_t>(number), [&](Field &k) {
            call(nlpml_bands, corners.data(), legs + 1, steps, high, out(k), number);
        });
    }

    Reals pulse(const Reals &f, const Reals &signal, double dt, const Reals &positions, const Reals &delays = {}) {
        return pulse_snapshots(f, signal, dt, positions, {}, delays).traces;
    }
    Motion pulse_snapshots(const Reals &f, const Reals &signal, double dt, const Reals &positions, const Reals &times,
                           const Reals &delays = {}) {
        const Reals all = delays_of(fields_in(f, delays), delays);
        Reals traces(values_at(positions, signal.size() * all.size()));
        const auto run = [&](int64_t nodes, double *motion, double *snapshots) {
            call(nlpml_pulse_many, optional(f), nodes, all.data(), count(all), signal.data(), count(signal), dt,
                 positions.data(), groups(positions, dim()), motion, times.data(), snapshots, count(times));
        };
        try {
            if (f.empty() && !times.empty() && info("chooses_grids") != 0) run(0, traces.data(), nullptr);
        } catch (Error &error) {
            if (!lacks_best(error)) throw;
        }
        const int64_t nodes = f.empty() && !times.empty() ? grid_nodes() : nodes_of(f) / count(all);
        const size_t frames = static_cast<size_t>(nodes) * size("components") * times.size() * all.size();
        Reals both = solved<double>(traces.size() + frames,
                                    [&](Reals &motion) { run(nodes, motion.data(), motion.data() + traces.size()); });
        const auto snapshots = both.begin() + count(traces);
        return {Reals(both.begin(), snapshots), Reals(snapshots, both.end())};
    }
    void write_series(const std::string &path, const std::string &name, const Reals &snapshots, const Reals &times) {
        require(snapshots.size() == length("nodes") * times.size(), "there is not one snapshot for each time");
        call(nlpml_write_series, text(path), text(name), snapshots.data(), grid_nodes(), times.data(), count(times));
    }

    Gradient gradient(const Field &u, const Field &w, bool by_stiffness = false) {
        require(w.size() == u.size(), "u and w differ in length");
        return gradient_with(nlpml_gradient, by_stiffness, in(u.data()), in(w.data()), grid_nodes(),
                             groups(u, length("nodes")));
    }
    Gradient far_field_gradient(const Field &u, const Reals &directions, const Field &w, bool by_stiffness = false) {
        const int64_t sources = groups(u, length("nodes"));
        require(w.size() == values_at(directions, static_cast<size_t>(sources)), "w is not as long as the far fields");
        return gradient_with(nlpml_far_field_gradient, by_stiffness, in(u.data()), grid_nodes(), sources,
                             directions.data(), in(w.data()), groups(directions, dim()));
    }
    /// The last gradient's derivatives by one property of each of the `materials`.
    Field material_gradient(const std::string &name, const std::vector<int32_t> &materials) {
        Field derivatives(materials.size());
        call(nlpml_material_gradient, text(name), materials.data(), count(materials), out(derivatives));
        return derivatives;
    }
    /// The first three are those of `set_medium_mixture`, and the result is like `m`.
    Field mixture_gradient(const Field &m, size_t parts, const Reals &shares, const Field &by_medium) {
        require(m.size() == parts * by_medium.size(), "m does not hold one field like by_medium for each part");
        require(shares.empty() || shares.size() == m.size(), "m and shares differ in length");
        Field by_parts(m.size());
        call(nlpml_mixture_gradient, in(m.data()), shares.empty() ? nullptr : shares.data(), count(by_medium),
             static_cast<int64_t>(parts), in(by_medium.data()), out(by_parts));
        return by_parts;
    }

    double info(const std::string &name) {
        double value = 0;
        call(nlpml_get_info, text(name), &value);
        return value;
    }
    std::vector<Warning> warnings() {
        std::vector<Warning> all(size("warnings"));
        for (size_t i = 0; i < all.size(); i++) {
            char buffer[warning_capacity];
            call(nlpml_get_warning, static_cast<int64_t>(i), &all[i].kind, buffer, warning_capacity);
            all[i].message = buffer;
        }
        return all;
    }
    Layout layout() {
        Layout box{Reals(dim()), Indices(dim()), Indices(dim())};
        call(nlpml_get_layout, box.lower.data(), box.shape.data(), box.offset.data());
        return box;
    }
    /// Coordinate j of node i is at [i * dim + j].
    Reals nodes(bool extended = false) {
        Reals x(dim() * size(extended ? "extended_nodes" : "nodes"));
        call(nlpml_get_nodes, x.data(), groups(x, dim()));
        return x;
    }
    Indices unknown_nodes(int64_t first, size_t rows) {
        Indices places(checked_rows(rows));
        call(nlpml_get_unknown_nodes, first, count(places), places.data());
        return places;
    }
    Rows matrix(int64_t first, size_t rows) { return read_rows(nlpml_get_matrix, first, rows); }
    Rows local_matrix(int64_t first, size_t rows) { return read_rows(nlpml_get_local_matrix, first, rows); }
    Field local_diagonal(int64_t first, size_t rows) {
        Field diagonal(checked_rows(rows));
        call(nlpml_get_local_diagonal, first, count(diagonal), out(diagonal));
        return diagonal;
    }

    /// The symbol and its derivative.
    std::pair<Field, Field> symbol(const Field &xi) { return symbol_with(nlpml_get_symbol, xi); }
    std::pair<Field, Field> branch_symbol(int32_t branch, const Field &xi) {
        return symbol_with(nlpml_get_branch_symbol, xi, branch);
    }
    /// The roots and their group velocities.
    std::pair<Field, Field> roots() { return roots_with(nlpml_get_roots); }
    std::pair<Field, Field> branch_roots(int32_t branch) { return roots_with(nlpml_get_branch_roots, branch); }
    /// The values, and the weight of the delta function.
    std::pair<Field, Complex> green_function(int32_t quantity, const Reals &x) {
        Field values(x.size()), delta(1);
        call(nlpml_green_function, quantity, x.data(), out(values), count(x), out(delta));
        return {values, delta[0]};
    }
    Field weighted_average(Field u) {
        call(nlpml_weighted_average, in(u.data()), out(u), count(u));
        return u;
    }
    Reals decay_bound(int32_t quantity, const Field &f) {
        Reals bound(size("extended_nodes"));
        call(nlpml_decay_bound, quantity, in(f.data()), count(f), bound.data(), count(bound));
        return bound;
    }

    void write_png(const std::string &path, const Field &u, int32_t part = NLPML_PART_REAL) {
        call(nlpml_write_png, text(path), in(u.data()), count(u), part);
    }
    void write_vti(const std::string &path, const std::string &name, const Field &u) {
        call(nlpml_write_vti, text(path), text(name), in(u.data()), nodes_of(u));
    }
    /// Each field comes with its name, which has no comma. Those of a solid may also be scalars.
    void write_vti_fields(const std::string &path, const std::vector<std::pair<std::string, Field>> &fields) {
        require(!fields.empty(), "there is no field to write");
        const bool is_solid = size("components") > 1;
        const size_t each = is_solid ? size("nodes") : fields[0].second.size();
        std::string names;
        Field all;
        std::vector<int32_t> components;
        for (const auto &[name, field] : fields) {
            require(name.find(',') == std::string::npos, "a field's name has a comma");
            require(field.size() == each || field.size() == each * size("components"), "the fields differ in length");
            names.append(text(name)).append(",");
            all.insert(all.end(), field.begin(), field.end());
            components.push_back(static_cast<int32_t>(field.size() == each ? 1 : dim()));
        }
        names.pop_back();
        const auto nodes = static_cast<int64_t>(each);
        if (is_solid)
            call(nlpml_write_vti_arrays, text(path), names.c_str(), in(all.data()), nodes, components.data(),
                 count(fields));
        else
            call(nlpml_write_vti_fields, text(path), names.c_str(), in(all.data()), nodes, count(fields));
    }
    void write_npy(const std::string &path, const Field &u) {
        call(nlpml_write_npy, text(path), in(u.data()), nodes_of(u));
    }

private:
    static constexpr int64_t warning_capacity = 512;
    /// A search lists this many at first, and is read again if it found more.
    static constexpr size_t first_resonances = 4096;

    struct State;
    struct Sampler {
        State *state;
        SourceFunction function;
    };
    struct State {
        nlpml_problem *handle = nullptr;
        size_t dim = 0;
        KernelFunction kernel;
        ProfileFunction profile;
        BondFunction bond;
        ProgressFunction progress;
        std::map<int32_t, std::map<std::string, std::unique_ptr<Sampler>>> material_samplers;
        std::vector<std::unique_ptr<Sampler>> source_samplers;
        std::mutex mutex;
        std::exception_ptr thrown;
        ~State() { nlpml_destroy(&handle); }
    };
    std::unique_ptr<State> state_;

    State &live_state() {
        require(bool(state_), "the problem has been moved from");
        return *state_;
    }

    // An exception must not unwind through the library, so it waits here until the call returns.
    template <class Body>
    static int32_t caught(void *user, int64_t items, Body body) noexcept {
        State &state = *static_cast<State *>(user);
        try {
            for (size_t i = 0; i < static_cast<size_t>(items); i++) body(state, i, i * state.dim);
            return 0;
        } catch (...) {
            const std::lock_guard<std::mutex> lock(state.mutex);
            if (!state.thrown) state.thrown = std::current_exception();
            return 1;
        }
    }
    static int32_t call_kernel(int64_t items, const double *x, const double *y, const double *r, double *gamma,
                               void *user) {
        const auto as_complex = [](const double *values) { return reinterpret_cast<const Complex *>(values); };
        return caught(user, items, [&](State &state, size_t i, size_t at) {
            reinterpret_cast<Complex *>(gamma)[i] =
                state.kernel(as_complex(x) + at, as_complex(y) + at, as_complex(r)[i]);
        });
    }
    static int32_t call_profile(int64_t items, const double *r, double *gamma, void *user) {
        return caught(user, items, [&](State &state, size_t i, size_t) { gamma[i] = state.profile(r[i]); });
    }
    static int32_t call_bond(int64_t items, const double *x, const double *y, double *b, void *user) {
        return caught(user, items, [&](State &state, size_t i, size_t at) { b[i] = state.bond(x + at, y + at); });
    }
    static int32_t call_sampler(int64_t items, const double *x, int32_t components, double *values, void *user) {
        const Sampler &sampler = *static_cast<Sampler *>(user);
        return caught(sampler.state, items, [&](State &, size_t i, size_t at) {
            Complex *value = reinterpret_cast<Complex *>(values) + i;
            for (int32_t j = 0; j < components; j++) value[j * items] = sampler.function(x + at, j);
        });
    }
    static int32_t call_progress(int32_t stage, double fraction, void *user) {
        bool go_on = false;
        caught(user, 1, [&](State &state, size_t, size_t) { go_on = state.progress(stage, fraction); });
        return go_on ? 0 : 1;
    }

    template <class Function, class... Arguments>
    void call(Function function, Arguments... arguments) {
        const int32_t status = function(handle(), arguments...);
        if (status == NLPML_OK) return;
        if (state_ && status != NLPML_ERROR_BUSY && state_->thrown)
            std::rethrow_exception(std::exchange(state_->thrown, nullptr));
        throw Error(status, nlpml_message(handle()));
    }
    static void require(bool condition, const char *message) {
        if (!condition) throw Error(NLPML_ERROR_ARGUMENT, message);
    }
    static const char *text(const std::string &value) {
        // Zeros at the end, as in a string made from a whole buffer, cut nothing off.
        require(value.find_first_not_of('\0', value.find('\0')) == std::string::npos,
                "a name or a path has a zero byte inside it");
        return value.c_str();
    }
    // A negative count arrives as a huge one, which must not be allocated.
    size_t checked_rows(size_t rows) {
        require(rows <= size("unknowns"), "the rows are out of range: there are fewer unknowns");
        return rows;
    }
    size_t dim() const { return state_ ? state_->dim : 1; }
    size_t size(const char *name) { return static_cast<size_t>(info(name)); }
    /// That of a field on the box whose nodes have this name.
    size_t length(const char *nodes) { return size(nodes) * size("components"); }
    int64_t grid_nodes() { return static_cast<int64_t>(size("nodes")); }
    size_t branches() { return size("components") > 1 ? 2 : 1; }
    /// The number of values for some points at so many moments.
    size_t values_at(const Reals &points, size_t moments) {
        return static_cast<size_t>(groups(points, dim())) * size("components") * moments;
    }
    template <class T>
    int64_t nodes_of(const std::vector<T> &field) {
        return groups(field, size("components"));
    }
    template <class T>
    static int64_t count(const std::vector<T> &values) {
        return static_cast<int64_t>(values.size());
    }
    template <class T>
    static int64_t groups(const std::vector<T> &values, size_t each) {
        require(values.size() % each == 0, "the length of an array is not a whole number of fields or points");
        return static_cast<int64_t>(values.size() / each);
    }
    template <class T>
    const T *point(const std::vector<T> &values) const {
        require(values.size() == dim(), "the length of an array is not the dimension");
        return values.data();
    }
    const double *optional_point(const Reals &values) const { return values.empty() ? nullptr : point(values); }
    static const double *in(const Complex *values) { return reinterpret_cast<const double *>(values); }
    static const double *optional(const Field &values) { return values.empty() ? nullptr : in(values.data()); }
    static const double *optional(const Reals &values) { return values.empty() ? nullptr : values.data(); }
    /// The sources in a stack. If it is empty, there is one for each of the `delays`.
    template <class T>
    size_t fields_in(const std::vector<T> &stack, const Reals &delays) {
        if (stack.empty()) return delays.empty() ? 1 : delays.size();
        return stack.size() <= length("nodes") ? 1 : static_cast<size_t>(groups(stack, length("nodes")));
    }
    size_t waves_in(const Incident &wave) const {
        require(
            !wave.direction.empty() && (wave.polarisation.empty() || wave.polarisation.size() == wave.direction.size()),
            "the length of a wave's direction or polarisation is not the dimension");
        return static_cast<size_t>(groups(wave.direction, dim()));
    }
    static Reals delays_of(size_t sources, const Reals &delays) {
        require(delays.empty() || delays.size() == sources, "there must be one delay for each source");
        return delays.empty() ? Reals(sources) : delays;
    }
    static const double *source_of(const Field &f, const Field &total) {
        require(f.empty() || f.size() == total.size(), "f and the total field differ in length");
        return optional(f);
    }
    static double *out(Field &values) { return reinterpret_cast<double *>(values.data()); }

    Indices order(const std::vector<int32_t> &orders, size_t mode) const {
        return Indices(orders.data() + mode * dim(), orders.data() + (mode + 1) * dim());
    }

    // A callback may have let out the failure of another problem, which has its own iterate.
    static bool lacks_best(const Error &error) {
        const bool has_result = error.status == NLPML_ERROR_NOT_CONVERGED || error.status == NLPML_ERROR_INACCURATE;
        return has_result && error.best.empty();
    }
    /// `solve` fills so many values.
    template <class T, class Solve>
    static std::vector<T> solved(size_t length, Solve solve) {
        std::vector<T> values(length);
        try {
            solve(values);
        } catch (Error &error) {
            if (lacks_best(error)) error.best.assign(values.begin(), values.end());
            throw;
        }
        return values;
    }
    template <class Function, class... Arguments>
    Field sweep_points(Function function, const Reals &delays, const Reals &points, const Reals &k, double tolerance,
                       Arguments... arguments) {
        return solved<Complex>(values_at(points, k.size() * delays.size()), [&](Field &values) {
            call(function, arguments..., delays.data(), count(delays), points.data(), groups(points, dim()), k.data(),
                 count(k), tolerance, out(values));
        });
    }
    template <class Function, class... Arguments>
    Reals sweep_powers(Function function, size_t each, const Reals &k, double tolerance, Arguments... arguments) {
        return solved<double>(each * k.size(), [&](Reals &values) {
            call(function, arguments..., k.data(), count(k), tolerance, values.data());
        });
    }
    template <class Function, class... Arguments>
    Gradient gradient_with(Function function, bool by_stiffness, Arguments... arguments) {
        Gradient found{Field(size("nodes")), Reals(by_stiffness ? size("nodes") : 0)};
        call(function, arguments..., out(found.by_medium), by_stiffness ? found.by_stiffness.data() : nullptr);
        return found;
    }
    template <class Function>
    Field solve_with(Function function, const Field &f, const char *nodes) {
        const auto each = static_cast<int64_t>(size(nodes));
        const int64_t sources = groups(f, length(nodes));
        return solved<Complex>(f.size(), [&](Field &u) { call(function, in(f.data()), out(u), each, sources); });
    }
    template <class Function, class... Arguments>
    Field send_in(Function function, Arguments... arguments) {
        return solved<Complex>(length("nodes"),
                               [&](Field &total) { call(function, arguments..., out(total), nodes_of(total)); });
    }
    template <class Function>
    Field resized(Function function, const Field &from, const char *nodes) {
        Field to(length(nodes));
        call(function, in(from.data()), nodes_of(from), out(to), nodes_of(to));
        return to;
    }
    template <class Function>
    Field filled(Function function, const Reals &vector) {
        Field field(length("nodes"));
        call(function, point(vector), out(field), nodes_of(field));
        return field;
    }
    template <class Function, class... Arguments>
    Field at_points(Function function, const Reals &points, Arguments... arguments) {
        Field values(values_at(points, 1));
        call(function, arguments..., points.data(), out(values), groups(points, dim()));
        return values;
    }
    template <class Function>
    Field derived(Function function, const Field &u, size_t components) {
        Field values(components * size("nodes"));
        call(function, in(u.data()), out(values), nodes_of(u));
        return values;
    }
    template <class Function, class... Arguments>
    std::pair<Field, Field> symbol_with(Function function, const Field &xi, Arguments... arguments) {
        Field mu(xi.size()), slope(xi.size());
        call(function, arguments..., in(xi.data()), out(mu), out(slope), count(xi));
        return {mu, slope};
    }
    template <class Function, class... Arguments>
    std::pair<Field, Field> roots_with(Function function, Arguments... arguments) {
        int64_t found = 0;
        call(function, arguments..., nullptr, nullptr, 0, &found);
        Field values(static_cast<size_t>(found)), velocities(values);
        call(function, arguments..., out(values), out(velocities), count(values), &found);
        return {values, velocities};
    }
    template <class Function>
    Rows read_rows(Function function, int64_t first, size_t rows) {
        Rows csr{Indices(checked_rows(rows) + 1), {}, {}};
        call(function, first, static_cast<int64_t>(rows), csr.offsets.data(), nullptr, nullptr, 0);
        csr.columns.resize(static_cast<size_t>(csr.offsets.back()));
        csr.values.resize(csr.columns.size());
        call(function, first, static_cast<int64_t>(rows), csr.offsets.data(), csr.columns.data(), out(csr.values),
             count(csr.values));
        return csr;
    }
};

}  // namespace nlpml

#endif
