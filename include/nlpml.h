/* nlpml: time-harmonic waves in nonlocal media on unbounded domains.
 * Written by cbindgen from src/ffi. Do not edit.
 *
 * These rules hold for every call:
 * - A call returns NLPML_OK or an NLPML_ERROR_ status. After an error the handle is as it was and still
 *   usable, and nlpml_message names the cause. Warnings leave the status at NLPML_OK.
 * - Complex data is interleaved doubles, and its length counts complex values. A pointer that is not null
 *   must be valid for the length that goes with it. Setters copy their arrays.
 * - A field holds one value for each node of the grid, first axis fastest. Indices start at 0.
 *   A solid's source or field is dim such fields, one for each component, and nodes still counts nodes.
 * - Setters may come in any order. Each checks its own arguments, and the rest is checked at first use.
 * - Callbacks run on the calling thread unless flagged thread-safe, must return normally, and must not use
 *   the same handle. Their results may be kept, so set a callback again when its data changes.
 * - The library never prints, exits, aborts or installs a signal handler, and it restores the floating-point
 *   environment. Separate handles can be used from separate threads at once.
 */

#ifndef NLPML_H
#define NLPML_H

#include <stdint.h>

/*
 The call succeeded. There may be warnings.
 */
#define NLPML_OK 0

/*
 An argument is wrong in itself.
 */
#define NLPML_ERROR_ARGUMENT 1

/*
 The grid, the kernel or the wavenumber is not set.
 */
#define NLPML_ERROR_INCOMPLETE 2

/*
 The settings are valid one by one, but together they would give a wrong answer or none.
 */
#define NLPML_ERROR_REFUSED 3

/*
 The problem needs more memory than is available or allowed.
 */
#define NLPML_ERROR_MEMORY 4

/*
 A callback failed, or returned a value that cannot be used.
 */
#define NLPML_ERROR_CALLBACK 5

/*
 The solve missed its tolerance. The field holds the best iterate.
 */
#define NLPML_ERROR_NOT_CONVERGED 6

/*
 The progress callback stopped the call.
 */
#define NLPML_ERROR_CANCELLED 7

/*
 The handle is already inside a call.
 */
#define NLPML_ERROR_BUSY 8

/*
 A file could not be written.
 */
#define NLPML_ERROR_IO 9

/*
 A fault in the library.
 */
#define NLPML_ERROR_INTERNAL 10

/*
 The result's estimated error is above the option "accuracy". The result is kept.
 */
#define NLPML_ERROR_INACCURATE 11

/*
 exp(-r/c). Parameters: c.
 */
#define NLPML_KERNEL_EXPONENTIAL 1

/*
 exp(-r^2/delta^2). Parameters: delta.
 */
#define NLPML_KERNEL_GAUSSIAN 2

/*
 1 up to delta. Parameters: delta.
 */
#define NLPML_KERNEL_CONSTANT 3

/*
 A smoothed step at delta. Parameters: delta, tol, epsilon.
 */
#define NLPML_KERNEL_SMOOTHED_CONSTANT 4

/*
 r^-beta up to delta. Parameters: delta, beta.
 */
#define NLPML_KERNEL_POWER 5

/*
 r^(-dim-2s). Parameters: s.
 */
#define NLPML_KERNEL_FRACTIONAL 6

/*
 r^(-dim-2s) exp(-lambda r). Parameters: s, lambda.
 */
#define NLPML_KERNEL_TEMPERED 7

/*
 The limit of a vanishing horizon: Helmholtz's equation, or classical elasticity. No parameters.
 */
#define NLPML_KERNEL_LOCAL 8

/*
 What fills the grid beneath all shapes. Setting a property of it replaces that property's array,
 and the other way round. An image of it fills only the image's own box.
 */
#define NLPML_MATERIAL_BASE 0

/*
 The lower corner, then the upper one. Infinite coordinates make a layer or a strip.
 */
#define NLPML_SHAPE_BOX 1

/*
 A ball, or in 2D a disk: the centre, then the radius.
 */
#define NLPML_SHAPE_BALL 2

/*
 In 2D: x and y of each vertex, in either direction. The edges must not cross.
 */
#define NLPML_SHAPE_POLYGON 3

/*
 In 3D: the centres of both ends, then the radius.
 */
#define NLPML_SHAPE_CYLINDER 4

/*
 In 3D: a closed surface, as x, y and z of the three vertices of each triangle, in any winding.
 */
#define NLPML_SHAPE_MESH 5

/*
 A point. Parameters: its position.
 */
#define NLPML_SOURCE_POINT 1

/*
 A multiple of exp(-r^2/w^2). Parameters: its centre, then w, which must be at least h.
 */
#define NLPML_SOURCE_GAUSSIAN 2

/*
 The callback may run on several threads at once.
 */
#define NLPML_FLAG_THREAD_SAFE 1

/*
 The kernel depends on the distance alone.
 */
#define NLPML_FLAG_RADIAL 2

/*
 Each axis is stretched by itself.
 */
#define NLPML_STRETCHING_CARTESIAN 1

/*
 The distance from the centre of the grid is stretched.
 */
#define NLPML_STRETCHING_POLAR 2

/*
 The most accurate method that applies, which is the default. The info "method" tells which.
 */
#define NLPML_METHOD_AUTO 0

/*
 The paper's second-order scheme, with an absorbing layer around the grid.
 */
#define NLPML_METHOD_PML 1

/*
 Convolution with the Green's function of a radial kernel. It also handles backward waves.
 */
#define NLPML_METHOD_FREE_SPACE 2

/*
 Weights that keep the kernel's own waves on a coarse grid, and a layer that reflects nothing.
 */
#define NLPML_METHOD_LATTICE 3

/*
 The empty medium lies beyond the side. This is the default.
 */
#define NLPML_SIDE_OPEN 1

/*
 What is at the edge goes on for ever. A corner is continued only if all of its sides are.
 */
#define NLPML_SIDE_CONTINUED 2

/*
 The body ends half a cell beyond the last node.
 */
#define NLPML_SIDE_FREE 3

/*
 The field is 0 at every node beyond the side.
 */
#define NLPML_SIDE_FIXED 4

/*
 The grid repeats, with the period `shape[axis] * h`. Both ends of the axis must be set to it.
 */
#define NLPML_SIDE_PERIODIC 5

/*
 The side before the first node of an axis.
 */
#define NLPML_END_LOWER 0

/*
 The side after the last node of an axis.
 */
#define NLPML_END_UPPER 1

/*
 A solid's P wave, which moves the material along its direction. It is also a scalar's only
 branch.
 */
#define NLPML_BRANCH_P 0

/*
 A solid's S wave, which moves the material across its direction.
 */
#define NLPML_BRANCH_S 1

/*
 The library chooses the solver. This is the default.
 */
#define NLPML_SOLVER_AUTO 0

/*
 A sparse or dense factorisation.
 */
#define NLPML_SOLVER_DIRECT 1

/*
 Preconditioned GMRES.
 */
#define NLPML_SOLVER_ITERATIVE 2

/*
 No wave travels, and the field decays by itself.
 */
#define NLPML_REGIME_EVANESCENT 0

/*
 One outgoing wave.
 */
#define NLPML_REGIME_ONE_WAVE 1

/*
 Several waves, of which some run backward.
 */
#define NLPML_REGIME_BACKWARD 2

/*
 Between two regimes, where no outgoing solution exists.
 */
#define NLPML_REGIME_BORDER 3

/*
 The weighted average of the field, for any radial kernel.
 */
#define NLPML_QUANTITY_AVERAGE 1

/*
 The field itself, for the exponential kernel.
 */
#define NLPML_QUANTITY_FIELD 2

/*
 Computing the operator's coefficients.
 */
#define NLPML_STAGE_ASSEMBLE 1

/*
 Factoring the matrix or setting up the preconditioner.
 */
#define NLPML_STAGE_FACTOR 2

/*
 Solving for the sources.
 */
#define NLPML_STAGE_SOLVE 3

/*
 The real part of a field.
 */
#define NLPML_PART_REAL 1

/*
 The imaginary part of a field.
 */
#define NLPML_PART_IMAGINARY 2

/*
 The modulus of a field.
 */
#define NLPML_PART_MODULUS 3

/*
 The grid has too few nodes to the wavelength.
 */
#define NLPML_WARNING_COARSE_GRID 1

/*
 No call gives this: it is part of the error estimate.
 */
#define NLPML_WARNING_PHASE_ERROR 2

/*
 The layer absorbs too little.
 */
#define NLPML_WARNING_WEAK_LAYER 3

/*
 The layer is too steep for its cells.
 */
#define NLPML_WARNING_STEEP_LAYER 4

/*
 No call gives this: it is part of the error estimate.
 */
#define NLPML_WARNING_FIELD_AT_WALL 5

/*
 The source is cut off by the edge of the grid, or lies outside the physical region.
 */
#define NLPML_WARNING_SOURCE_AT_EDGE 6

/*
 The source varies faster than the grid can follow.
 */
#define NLPML_WARNING_ROUGH_SOURCE 7

/*
 The wavenumber is near a border between regimes.
 */
#define NLPML_WARNING_NEAR_BORDER 8

/*
 The automatic layer cannot meet its tolerance.
 */
#define NLPML_WARNING_TOLERANCE 9

/*
 One of the paper's literal methods is on.
 */
#define NLPML_WARNING_PAPER_METHOD 10

/*
 A callback kernel is not negligible at its horizon.
 */
#define NLPML_WARNING_HORIZON 11

/*
 A medium, a bond factor or a crack is too near to the edge of the physical region.
 */
#define NLPML_WARNING_CONTENT_AT_EDGE 12

/*
 No call gives this: it is part of the error estimate.
 */
#define NLPML_WARNING_REFLECTION 13

/*
 Some material is too thin for the grid.
 */
#define NLPML_WARNING_UNRESOLVED_SCATTERER 14

/*
 A setting has no meaning for the method in use.
 */
#define NLPML_WARNING_UNUSED_SETTING 15

/*
 A pulse's signal varies faster than its samples can follow.
 */
#define NLPML_WARNING_ROUGH_SIGNAL 16

/*
 Some poles could not be confirmed, so a resonance may be missing.
 */
#define NLPML_WARNING_UNCONFIRMED_RESONANCE 17

/*
 The problem's sources. No parameters.
 */
#define NLPML_EXCITATION_SOURCES 1

/*
 A plane wave, whose total field is found. Parameters: the branch, the direction, and if wanted the
 polarisation, as for `nlpml_branch_wave`.
 */
#define NLPML_EXCITATION_PLANE_WAVE 2

/*
 As for `nlpml_solve_incoming`. Parameters: the end, the branch.
 */
#define NLPML_EXCITATION_INCOMING 3

/*
 As for `nlpml_solve_mode`. Parameters: the axis, the end, the mode.
 */
#define NLPML_EXCITATION_MODE 4

/*
 A problem and everything that has been computed for it.
 */
typedef struct nlpml_problem nlpml_problem;

/*
 A function of position. It gets all `count` nodes of the grid at once, in the order of a field:
 coordinate `j` of node `i` is the real `x[i*dim + j]`. `values` receives one complex field for each
 of the `components`. It is called once for each grid. Returns 0, or anything else to stop the call.
 */
typedef int32_t (*nlpml_field_fn)(int64_t count, const double *x, int32_t components, double *values, void *user);

/*
 A factor for each of `count` bonds. Coordinate `j` of the ends of bond `i` is the real
 `x[i*dim + j]` and `y[i*dim + j]`, and `b[i]` receives the real factor. Returns 0, or anything
 else to stop the call.
 */
typedef int32_t (*nlpml_bond_fn)(int64_t count, const double *x, const double *y, double *b, void *user);

/*
 A symmetric kernel that continues analytically, for `count` pairs. Coordinate `j` of pair `i` is
 the complex number at `x[2*(i*dim + j)]`, and likewise in `y`. `r[2*i]` is the pair's complex
 distance on the right branch, and `gamma[2*i]` receives its complex value. Returns 0, or
 anything else to stop the call.
 */
typedef int32_t (*nlpml_kernel_fn)(int64_t count,
                                   const double *x,
                                   const double *y,
                                   const double *r,
                                   double *gamma,
                                   void *user);

/*
 A radial kernel that is known for real distances only: `gamma[i]` receives its real value at
 `r[i]`. Returns 0, or anything else to stop the call.
 */
typedef int32_t (*nlpml_profile_fn)(int64_t count, const double *r, double *gamma, void *user);

/*
 Receives an `NLPML_STAGE_` constant and that stage's completed fraction. Returns 0, or anything
 else to cancel the call.
 */
typedef int32_t (*nlpml_progress_fn)(int32_t stage, double fraction, void *user);

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/*
 Solves for one field, and keeps it for `nlpml_get_field`. Each `NLPML_EXCITATION_` constant lists
 its `count` parameters. With h = 0 the library refines until the field meets the option "accuracy",
 and `nlpml_get_grid` then tells how much to allocate.
 */
int32_t nlpml_find_field(struct nlpml_problem *problem, int32_t kind, const double *parameters, int64_t count);

/*
 Reads the complex field `u` of the last `nlpml_find_field`, also if that was inaccurate. No setter may
 have changed the problem since.
 */
int32_t nlpml_get_field(struct nlpml_problem *problem, double *u, int64_t nodes);

/*
 Lists the `spacings` of all grids that the last result took, in their order. `count` receives how many
 there are, and at most `capacity` are written.
 */
int32_t nlpml_get_grids(struct nlpml_problem *problem, double *spacings, int64_t capacity, int64_t *count);

/*
 With h = 0, goes back to a grid that the library chose earlier, so that a field on it can be used
 again. The arguments are what `nlpml_get_grid` and the info "spacing" gave then.
 */
int32_t nlpml_use_grid(struct nlpml_problem *problem, const double *lower, const int64_t *shape, double h);

/*
 For a real J with `dJ = Re sum(w du)`, summed over the total fields `u` of `sources` sources,
 finds `dJ = Re sum(by_medium dm) + sum(by_stiffness de)`. It takes one solve for each source.
 `w` is like `u`. `by_medium` is complex and `by_stiffness` real, with one value for each node.
 Either may be null, and the second needs the lattice method.

 The sources, the incident waves and all that lies beyond the grid are held fixed. So both are 0
 on a continued side. For an incident wave that is no mode, and for far fields, `by_stiffness` is
 0 within the bonds' reach of an open or a continued side. In a cell of a mixture, `by_medium` is
 by all parts whose m is not 1, for each unit of their share.
 */
int32_t nlpml_gradient(struct nlpml_problem *problem,
                       const double *u,
                       const double *w,
                       int64_t nodes,
                       int64_t sources,
                       double *by_medium,
                       double *by_stiffness);

/*
 Like `nlpml_gradient`, for `dJ = Re sum(w dF)` over the far fields F along `count` `directions`.
 `w` is like the patterns of `nlpml_far_fields`.
 */
int32_t nlpml_far_field_gradient(struct nlpml_problem *problem,
                                 const double *u,
                                 int64_t nodes,
                                 int64_t sources,
                                 const double *directions,
                                 const double *w,
                                 int64_t count,
                                 double *by_medium,
                                 double *by_stiffness);

/*
 Turns the `by_medium` of a gradient into the complex `by_parts`, which is like `m` and holds the
 derivative by each of its values. `m`, `shares`, `nodes` and `parts` are those that
 `nlpml_set_medium_mixture` got. Its sum over the cells of one material is the derivative by that
 material.
 */
int32_t nlpml_mixture_gradient(struct nlpml_problem *problem,
                               const double *m,
                               const double *shares,
                               int64_t nodes,
                               int64_t parts,
                               const double *by_medium,
                               double *by_parts);

/*
 After a gradient: its complex `derivatives` by the property with this `name`, for each of `count`
 `materials`. For an image or a function it is the derivative by a number that is added to it.
 */
int32_t nlpml_material_gradient(struct nlpml_problem *problem,
                                const char *name,
                                const int32_t *materials,
                                int64_t count,
                                double *derivatives);

/*
 Makes an empty problem in 1, 2 or 3 dimensions. On failure `*problem` is null.
 */
int32_t nlpml_create(int32_t dim, struct nlpml_problem **problem);

/*
 Frees a problem and clears the handle. Accepts null. From inside one of the handle's own
 callbacks it does nothing.
 */
void nlpml_destroy(struct nlpml_problem **problem);

/*
 The last error, valid until the next call on this handle; never null. For a null handle, this
 thread's last error that had no handle.
 */
const char *nlpml_message(const struct nlpml_problem *problem);

/*
 Copies `nlpml_message` into `buffer`: at most `capacity - 1` bytes and a zero. It never changes
 the message.
 */
int32_t nlpml_copy_message(const struct nlpml_problem *problem, char *buffer, int64_t capacity);

/*
 The library's version, as "major.minor.patch".
 */
const char *nlpml_version(void);

/*
 Reads a number by name. An unknown name is an error. None of them assembles anything.

 - Settings and sizes: "dim", "chooses_grids" (1 if h is 0), "spacing", "k_re",
   "k_im", "stretching", "nodes", "extended_nodes",
   "components" (of a field), "unknowns", and "method" (the `NLPML_METHOD_` in use, which is
   never the automatic one).
 - A radial kernel's waves: "waves" (real roots of the dispersion relation), "wavenumber_re" and
   "wavenumber_im" (the smallest real root, else the complex one nearest the real axis),
   "group_velocity", and "regime" (an `NLPML_REGIME_` constant). For a solid they are those of P,
   but the regime is the later of the two branches'.
 - "phase_error": what the grid adds to the wave's phase from one side to the other, in radians.
 - The layer of the first axis: "layer_width", "layer_buffer", "layer_z_re", "layer_z_im",
   "layer_power", "layer_tolerance", and "local_exterior" (1 if the kernel is not stretched). The
   lattice method has only "layer_tolerance".
 - "memory_forecast": the most bytes that assembling and one solve will take, also if GMRES falls
   back on a factorisation. "memory_needed": the bytes for the solver that is tried first,
   without changed bonds until they have been assembled. "solver": the `NLPML_SOLVER_` in use.
 - The last solve, for its worst source: "iterations", and "residual", which is relative, and
   includes an estimate of what compressing the matrix adds. Also "warnings" (how many).
 - "error_estimate": about the relative error of the last result. Above the option "accuracy" the
   call that gave it returned `NLPML_ERROR_INACCURATE`.
 - "solves": how many wavenumbers the last sweep, search for resonances or pulse solved for.
   Until the next solve, the warnings and the figures of the last solve are those of all of them.
 - "steps": how many steps in time the last pulse took for each source, or 0 if it solved.
 - After a wave has been sent in: "reflectance" and "transmittance", the shares of its power that
   leave through the same side and through the opposite one. For a solid, "reflectance_p",
   "reflectance_s", "transmittance_p" and "transmittance_s" are those in each branch.
 - "assemble_seconds" (with preparing the kernel), "factor_seconds" and "solve_seconds" (with
   checking the field, and with all other grids).
 */
int32_t nlpml_get_info(struct nlpml_problem *problem, const char *name, double *value);

/*
 Reads warning `index`, below the count "warnings". `kind` receives an `NLPML_WARNING_` constant,
 and `buffer` at most `capacity - 1` bytes of text and a zero. 512 bytes hold any warning.
 */
int32_t nlpml_get_warning(struct nlpml_problem *problem, int64_t index, int32_t *kind, char *buffer, int64_t capacity);

/*
 Reads where the extended box lies, which holds the grid and its layer: its first node, its
 numbers of nodes, and the index in it of the grid's first node. Each array has `dim` entries.
 */
int32_t nlpml_get_layout(struct nlpml_problem *problem, double *lower, int64_t *shape, int64_t *offset);

/*
 Reads the grid's first node and its shape, which have `dim` entries each. The info "spacing" is
 its h.
 */
int32_t nlpml_get_grid(struct nlpml_problem *problem, double *lower, int64_t *shape);

/*
 Reads the coordinates of the nodes of the grid or of the extended box, whichever has `nodes`
 nodes. Coordinate `j` of node `i` is `x[i*dim + j]`.
 */
int32_t nlpml_get_nodes(struct nlpml_problem *problem, double *x, int64_t nodes);

/*
 Reads, for the unknowns `[first, first + count)`, their places in a field on the extended box.
 */
int32_t nlpml_get_unknown_nodes(struct nlpml_problem *problem, int64_t first, int64_t count, int64_t *places);

/*
 Adds a material with no property set, and gives its number, which is never 0. Where it leaves a
 property unset, that of what lies beneath it holds.
 */
int32_t nlpml_add_material(struct nlpml_problem *problem, int32_t *material);

/*
 Sets one property of a material, or of `NLPML_MATERIAL_BASE`. The names are "medium", "stiffness"
 (0 is a void) and "fixed" (anything but 0 holds the field at 0). Only the medium may be complex.
 */
int32_t nlpml_set_material(struct nlpml_problem *problem, int32_t material, const char *name, double re, double im);

/*
 Sets a property of a material to an image: `count` complex `values`, first axis fastest, on
 `pixels[j]` pixels along axis j that fill the box from `lower` to `upper`. Each cell takes the
 pixels in it as it would take small boxes. Beyond the box the nearest pixel holds.
 */
int32_t nlpml_set_material_image(struct nlpml_problem *problem,
                                 int32_t material,
                                 const char *name,
                                 const double *lower,
                                 const double *upper,
                                 const int32_t *pixels,
                                 const double *values,
                                 int64_t count);

/*
 Sets a property of a material to a function of position. Only its values in the cells that the
 material's shapes touch are used.
 */
int32_t nlpml_set_material_function(struct nlpml_problem *problem,
                                    int32_t material,
                                    const char *name,
                                    nlpml_field_fn sample,
                                    void *user);

/*
 Removes a material, with all shapes that it fills.
 */
int32_t nlpml_remove_material(struct nlpml_problem *problem, int32_t material);

/*
 Fills a shape with a material, over all earlier shapes and over the arrays on the nodes. Each
 `NLPML_SHAPE_` constant lists its `count` parameters. Shapes follow a new grid and new sides.
 */
int32_t nlpml_add_shape(struct nlpml_problem *problem,
                        int32_t kind,
                        const double *parameters,
                        int64_t count,
                        int32_t material);

/*
 Reads a property at each node as complex `values`, as the shapes and the arrays make it. A cell
 of several media has their plain mean. With `nodes` 0 it only checks that the shapes with this
 property suit the grid.
 */
int32_t nlpml_get_property(struct nlpml_problem *problem, const char *name, double *values, int64_t nodes);

/*
 Reads the real share of each node's cell that a material fills, where no later shape covers it.
 */
int32_t nlpml_get_coverage(struct nlpml_problem *problem, int32_t material, double *shares, int64_t nodes);

/*
 Adds a source to those that `nlpml_get_source` sums. Each `NLPML_SOURCE_` constant lists its
 `count` parameters. Its integral is the complex `amplitudes`, one for each of the field's
 `components`, which are 1 for a scalar and dim for a solid.
 */
int32_t nlpml_add_source(struct nlpml_problem *problem,
                         int32_t kind,
                         const double *parameters,
                         int64_t count,
                         const double *amplitudes,
                         int32_t components);

/*
 Adds a source that is a function of position, with so many `components`.
 */
int32_t nlpml_add_source_function(struct nlpml_problem *problem, nlpml_field_fn sample, void *user, int32_t components);

/*
 Removes all sources.
 */
int32_t nlpml_clear_sources(struct nlpml_problem *problem);

/*
 Overwrites the field `f` with the sum of the problem's sources on the grid as it now is.
 */
int32_t nlpml_get_source(struct nlpml_problem *problem, double *f, int64_t nodes);

/*
 `y = A x` for the matrix of `nlpml_get_matrix`. Both hold one complex value for each unknown.
 `x` may be `y`.
 */
int32_t nlpml_apply(struct nlpml_problem *problem, const double *x, double *y, int64_t unknowns);

/*
 `y = A^T x`, like `nlpml_apply`. Nothing is conjugated: for the adjoint, conjugate `x` before
 and `y` after.
 */
int32_t nlpml_apply_transpose(struct nlpml_problem *problem, const double *x, double *y, int64_t unknowns);

/*
 Reads rows `[first, first + rows)` of the system matrix as CSR, without assembling the others.
 `offsets` has `rows + 1` entries and starts at 0, columns are global and ascend, values are
 complex, and `capacity` counts entries. With `columns` and `values` null only `offsets` is
 filled, which sizes the second call. With `values` alone null, the pattern is.
 */
int32_t nlpml_get_matrix(struct nlpml_problem *problem,
                         int64_t first,
                         int64_t rows,
                         int64_t *offsets,
                         int64_t *columns,
                         double *values,
                         int64_t capacity);

/*
 Reads rows of a narrow local operator P, like `nlpml_get_matrix`. With the diagonal d of
 `nlpml_get_local_diagonal`, `r -> d r + P^-1 r` preconditions the system matrix. Both are those
 of the empty medium.
 */
int32_t nlpml_get_local_matrix(struct nlpml_problem *problem,
                               int64_t first,
                               int64_t rows,
                               int64_t *offsets,
                               int64_t *columns,
                               double *values,
                               int64_t capacity);

/*
 Reads the complex diagonal that goes with `nlpml_get_local_matrix`, for the rows
 `[first, first + rows)`.
 */
int32_t nlpml_get_local_diagonal(struct nlpml_problem *problem, int64_t first, int64_t rows, double *diagonal);

/*
 Draws a complex field on the grid or on the extended box, whichever has `nodes` nodes; there the
 layer is shaded and outlined. `part` is an `NLPML_PART_` constant. 1D gives a curve, and 3D the
 middle slice of the last axis. It reads one value for each node, so for a solid give one
 component, or the dilatation.
 */
int32_t nlpml_write_png(struct nlpml_problem *problem,
                        const char *path,
                        const double *field,
                        int64_t nodes,
                        int32_t part);

/*
 Writes a complex field on the grid or on the extended box as VTK image data, with three arrays:
 the UTF-8 `name` followed by "_re", "_im" and "_abs". For a solid the first two are vectors.
 */
int32_t nlpml_write_vti(struct nlpml_problem *problem,
                        const char *path,
                        const char *name,
                        const double *field,
                        int64_t nodes);

/*
 Like `nlpml_write_vti`, for `count` complex fields, one after the other, in one file. `names`
 has one name for each, with commas between them, as in "incident, total, damage".
 */
int32_t nlpml_write_vti_fields(struct nlpml_problem *problem,
                               const char *path,
                               const char *names,
                               const double *fields,
                               int64_t nodes,
                               int64_t count);

/*
 Like `nlpml_write_vti_fields`, for a solid's vectors together with scalars, such as its
 dilatation. Each of the `count` arrays has as many whole fields as `components` says, which is 1
 or `dim`. If that is null, each has the components of the problem's field.
 */
int32_t nlpml_write_vti_arrays(struct nlpml_problem *problem,
                               const char *path,
                               const char *names,
                               const double *fields,
                               int64_t nodes,
                               const int32_t *components,
                               int64_t count);

/*
 Writes a complex field on the grid or on the extended box as a NumPy array that is indexed
 `[i, j, k]`, and for a solid then by the component.
 */
int32_t nlpml_write_npy(struct nlpml_problem *problem, const char *path, const double *field, int64_t nodes);

/*
 Solves `m u_tt + L u = f(x) signal(t)` from rest, for a `signal` with `samples` values at the
 times 0, `dt`, and so on. `f`, `signal` and `traces` are real. `traces` receives u at
 `receivers` positions at those times: the component fastest, then the receiver, then the time.
 No wavenumber need be set. A null `f`, or 0 `nodes`, stands for the problem's sources.
 */
int32_t nlpml_pulse(struct nlpml_problem *problem,
                    const double *f,
                    int64_t nodes,
                    const double *signal,
                    int64_t samples,
                    double dt,
                    const double *positions,
                    int64_t receivers,
                    double *traces);

/*
 Like `nlpml_pulse`, and `snapshots` receives the whole real field at each of `frames` `times`,
 which lie anywhere within the signal's. `receivers` may be 0. After an error, `snapshots` may be
 all NaN.

 With h = 0 and 0 `nodes`, the library chooses a grid for the snapshots, and writes none. Read it with
 `nlpml_get_grid`, and call again with its nodes and a null `f`.
 */
int32_t nlpml_pulse_snapshots(struct nlpml_problem *problem,
                              const double *f,
                              int64_t nodes,
                              const double *signal,
                              int64_t samples,
                              double dt,
                              const double *positions,
                              int64_t receivers,
                              double *traces,
                              const double *times,
                              double *snapshots,
                              int64_t frames);

/*
 Like `nlpml_pulse_snapshots`, for a stack of `sources` that share the set-up and fire one at a time. `f`
 holds their fields one after the other. With a null `f` each of the problem's sources fires alone, unless
 `sources` is 1. Each fires after its one of the `delays`, which are not negative, or null for none.
 The `traces` of each source follow those of the last, and so do the `snapshots`. `frames` may be 0.
 */
int32_t nlpml_pulse_many(struct nlpml_problem *problem,
                         const double *f,
                         int64_t nodes,
                         const double *delays,
                         int64_t sources,
                         const double *signal,
                         int64_t samples,
                         double dt,
                         const double *positions,
                         int64_t receivers,
                         double *traces,
                         const double *times,
                         double *snapshots,
                         int64_t frames);

/*
 Writes `frames` real `snapshots` at ascending `times` as a series that ParaView plays. `path`
 should end in ".pvd". Beside it goes one VTK file for each time, named as it is with "_0000.vti"
 and so on, with one array of this `name`.
 */
int32_t nlpml_write_series(struct nlpml_problem *problem,
                           const char *path,
                           const char *name,
                           const double *snapshots,
                           int64_t nodes,
                           const double *times,
                           int64_t frames);

/*
 Reads the complex `k` with `low <= Re k <= high` and `Q = Re k / (2 |Im k|) >= least_q` at which
 the body rings by itself, ascending, and each once for each of its independent fields. `count`
 receives how many there are, and at most `capacity` are written. The same call again costs
 nothing. No wavenumber need be set. Read the warnings afterwards.

 After `NLPML_ERROR_NOT_CONVERGED` they are those below the k that the message names.
 */
int32_t nlpml_resonances(struct nlpml_problem *problem,
                         double low,
                         double high,
                         double least_q,
                         double *k,
                         int64_t capacity,
                         int64_t *count);

/*
 Reads the field `u` of one resonance of `nlpml_resonances`, with 1 as its largest value. No
 setter may have changed the problem since. It takes about a dozen solves.
 */
int32_t nlpml_resonance_field(struct nlpml_problem *problem, int64_t index, double *u, int64_t nodes);

/*
 Reads a band diagram, for a body with periodic axes and no open or continued side. The Bloch
 wavevector goes straight from each of `count` `corners` to the next in `steps` steps, which
 gives `(count - 1) steps + 1` points. For each of them in turn, `k` receives `bands` complex
 values: the lowest resonances up to `high`, and then NaN.
 */
int32_t nlpml_bands(struct nlpml_problem *problem,
                    const double *corners,
                    int64_t count,
                    int64_t steps,
                    double high,
                    double *k,
                    int64_t bands);

/*
 Sets the complex medium m, with one value for each node. Beyond an open side it is 1, unless the
 option "medium_in_layer" continues it. Null clears it.
 */
int32_t nlpml_set_medium(struct nlpml_problem *problem, const double *m, int64_t nodes);

/*
 Sets a medium whose cells each hold several materials, in place of `nlpml_set_medium`. The
 library averages them as the kernel and k require, which keeps a sharp interface second order.
 `m` holds `parts` complex fields, one after the other, and `shares` as many real ones: how much
 of each cell that part fills. A cell's shares are divided by their sum. With `shares` null all
 are equal, as for samples of m within the cells.
 */
int32_t nlpml_set_medium_mixture(struct nlpml_problem *problem,
                                 const double *m,
                                 const double *shares,
                                 int64_t nodes,
                                 int64_t parts);

/*
 Sets a real symmetric factor on the coefficient of each pair of the grid's nodes, applied before
 the diagonal is summed; 0 breaks the bond. Along a periodic axis the second node may lie beyond
 the grid, and the factor must be periodic. `flags` may be `NLPML_FLAG_THREAD_SAFE`. Null clears
 it.
 */
int32_t nlpml_set_bond_factor(struct nlpml_problem *problem, nlpml_bond_fn factor, void *user, int32_t flags);

/*
 Breaks the bonds between nodes of the grid that cross `count` pieces: points in 1D, segments in
 2D and triangles in 3D. Coordinate `j` of vertex `v` of piece `i` is
 `vertices[(i*dim + v)*dim + j]`. A node on a crack counts as lying on the side of larger x, or
 else y, or else z. A crack that meets a continued side goes straight on, and vertices may lie up
 to a cell beyond any side that is not open. A count of 0 clears them.
 */
int32_t nlpml_set_cracks(struct nlpml_problem *problem, const double *vertices, int64_t count);

/*
 Fills `u` with the empty medium's plane wave that travels along `direction` (`dim` values) and
 is 1 at the origin. In a solid it is the P wave.
 */
int32_t nlpml_plane_wave(struct nlpml_problem *problem, const double *direction, double *u, int64_t nodes);

/*
 Solves for the fields that the medium and the bonds scatter from `sources` incident fields,
 which must be waves of the empty medium where those are. The total field is the sum of both.
 `incident` may be `scattered`.
 */
int32_t nlpml_solve_scattered(struct nlpml_problem *problem,
                              const double *incident,
                              double *scattered,
                              int64_t nodes,
                              int64_t sources);

/*
 Reads the complex pattern F in `u ~ F exp(i xi r) / r^((dim-1)/2)` of all that the source `f`
 and the scatterers radiate, along `count` directions of `dim` values each. `f` may be null, and
 `total` includes any incident wave. A solid has `dim` values for each direction, which are the
 sum of those of `nlpml_branch_far_field`.
 */
int32_t nlpml_far_field(struct nlpml_problem *problem,
                        const double *f,
                        const double *total,
                        int64_t nodes,
                        const double *directions,
                        double *pattern,
                        int64_t count);

/*
 Like `nlpml_far_field`, for a stack of `sources` fields in `total`, and in `f` unless that is
 null. `patterns` receives the patterns of each field in turn.
 */
int32_t nlpml_far_fields(struct nlpml_problem *problem,
                         const double *f,
                         const double *total,
                         int64_t nodes,
                         int64_t sources,
                         const double *directions,
                         double *patterns,
                         int64_t count);

/*
 Reads the integral of |F|^2 over all directions, for the arguments of `nlpml_far_field`. For a
 plane wave of unit amplitude it is the scattering cross section. For a solid it is the sum of
 `nlpml_cross_sections` for an incident P wave.
 */
int32_t nlpml_scattered_power(struct nlpml_problem *problem,
                              const double *f,
                              const double *total,
                              int64_t nodes,
                              double *power);

/*
 Reads the complex field that the source `f` and the scatterers radiate, at `count` positions of
 `dim` values each, which may lie anywhere outside the grid. `f` may be null. `total` includes
 any incident wave, and the result does not. A solid has `dim` values for each position.
 */
int32_t nlpml_radiated_field(struct nlpml_problem *problem,
                             const double *f,
                             const double *total,
                             int64_t nodes,
                             const double *positions,
                             double *values,
                             int64_t count);

/*
 Overwrites `f` with a source of unit strength at `position` (`dim` values). It is spread over
 the corners of its cell, or with the lattice or the automatic method over up to 16 nodes along
 each axis, so set the method, the cracks and the bond factor first. A solid needs
 `nlpml_point_force`.
 */
int32_t nlpml_point_source(struct nlpml_problem *problem, const double *position, double *f, int64_t nodes);

/*
 Reads the complex field `u` at `count` positions of `dim` values each, with the weights of
 `nlpml_point_source`. A solid has `dim` values for each position.
 */
int32_t nlpml_interpolate(struct nlpml_problem *problem,
                          const double *u,
                          int64_t nodes,
                          const double *positions,
                          double *values,
                          int64_t count);

/*
 Like `nlpml_interpolate`, for the fields of so many `sources`. They follow each other, as their values then do.
 */
int32_t nlpml_interpolate_many(struct nlpml_problem *problem,
                               const double *u,
                               int64_t nodes,
                               int64_t sources,
                               const double *positions,
                               double *values,
                               int64_t count);

/*
 Puts the nodes at `lower[j] + i*h`, for `0 <= i < shape[j]`. Both arrays have `dim` entries.
 */
int32_t nlpml_set_grid(struct nlpml_problem *problem, const double *lower, const int64_t *shape, double h);

/*
 Sets the grid whose cells of the side `h` fill the box from `lower` to `upper`, so that free
 surfaces and periods end on its faces. If it holds no whole number of cells, it grows through its
 open and continued sides. `nlpml_get_grid` tells where the nodes are.

 With `h` = 0 the library chooses the grids, to meet the option "accuracy". Fields then come from
 `nlpml_find_field`. Calls with arrays on the nodes use the last grid that was chosen.
 */
int32_t nlpml_set_extent(struct nlpml_problem *problem, const double *lower, const double *upper, double h);

/*
 Sets k, with `re > 0` and `im >= 0`. The equation is `L u - k^2 m u = f` for every kernel.
 */
int32_t nlpml_set_wavenumber(struct nlpml_problem *problem, double re, double im);

/*
 Sets a built-in kernel. Each `NLPML_KERNEL_` constant lists its `count` parameters.
 */
int32_t nlpml_set_kernel(struct nlpml_problem *problem, int32_t kind, const double *parameters, int64_t count);

/*
 Sets a kernel that `kernel` computes. Near 0 it grows at most as `r^-singularity`, and beyond
 `horizon` it is negligible. The horizon may be `INFINITY`, and only then `decay` is read: far
 out the kernel goes as `r^-decay`. `flags` combines `NLPML_FLAG_THREAD_SAFE` and
 `NLPML_FLAG_RADIAL`.
 */
int32_t nlpml_set_kernel_callback(struct nlpml_problem *problem,
                                  nlpml_kernel_fn kernel,
                                  void *user,
                                  double horizon,
                                  double singularity,
                                  double decay,
                                  int32_t flags);

/*
 Sets a radial kernel that `profile` computes at real distances, cut off at the finite `horizon`.
 Near 0 it grows at most as `r^-singularity`. It may jump or have kinks. The flags are those of
 `nlpml_set_kernel_callback`.
 */
int32_t nlpml_set_kernel_profile(struct nlpml_problem *problem,
                                 nlpml_profile_fn profile,
                                 void *user,
                                 double horizon,
                                 double singularity,
                                 int32_t flags);

/*
 Sets a radial kernel from `count` real values at increasing distances. It is linear between
 them, constant before the first, and zero after the last. It is not rescaled.
 */
int32_t nlpml_set_kernel_table(struct nlpml_problem *problem, const double *r, const double *gamma, int64_t count);

/*
 Sets a layer with `alpha = 1 + (z/|k|) (depth/width)^power`. `kind` is an `NLPML_STRETCHING_`
 constant. The width is rounded up to whole cells. Neither part of z may be negative.
 */
int32_t nlpml_set_stretching(struct nlpml_problem *problem,
                             int32_t kind,
                             double width,
                             double z_re,
                             double z_im,
                             double power);

/*
 Sets a Cartesian layer with `dim` widths and `dim` complex values of z, one for each axis.
 */
int32_t nlpml_set_stretching_axes(struct nlpml_problem *problem, const double *widths, const double *z, double power);

/*
 Lets the library choose the layer's width, z, power and buffer, so that it adds an error of at
 most `tolerance`. Until a layer is set, it is Cartesian and automatic, with a tolerance well
 below the error of the grid.
 */
int32_t nlpml_set_stretching_auto(struct nlpml_problem *problem, int32_t kind, double tolerance);

/*
 With `frozen` 1, keeps the present layer and buffer, and so the numbering, while k or the kernel
 changes. That ends with `frozen` 0, or when a stretching is set.
 */
int32_t nlpml_freeze_layer(struct nlpml_problem *problem, int32_t frozen);

/*
 Chooses the method, an `NLPML_METHOD_` constant. Until then it is the automatic one, unless the
 PML method is selected by a layer that is set by hand, polar or frozen, by one of the paper's
 options, or by a call that uses the matrix or the extended box. Calls that only read their sizes
 give those of the PML method, and select nothing.
 */
int32_t nlpml_set_method(struct nlpml_problem *problem, int32_t method);

/*
 Sets the number of threads. 0, the default, means `NLPML_THREADS` if that is set, and otherwise
 every core that the process may use. Threads live only during a call, and with 1 none is
 started.
 */
int32_t nlpml_set_threads(struct nlpml_problem *problem, int32_t threads);

/*
 Sets a callback that is called on the calling thread at the start and end of each stage, and up
 to 20 times a second in between. If it cancels, the call returns `NLPML_ERROR_CANCELLED`. Null
 clears it.
 */
int32_t nlpml_set_progress(struct nlpml_problem *problem, nlpml_progress_fn progress, void *user);

/*
 Sets an option by name. An unknown name is an error.

 - "tolerance": the relative residual of a solve. Unless set, 1e-8 or what rounding allows.
 - "max_iterations": the most GMRES iterations for one source (1000).
 - "memory_limit": in bytes; 0, the default, means what the machine has free.
 - "solver": an `NLPML_SOLVER_` constant.
 - "max_solves": the most wavenumbers that a sweep or a search for resonances solves for (1000).
 - "pulse_tolerance": the error that a pulse aims for, relative to its largest value (1e-5).
 - "stepping": 1 has a pulse take steps in time wherever it can, and 2 has it solve at its
   frequencies. 0, the default, takes whichever is quicker.
 - "quadrature_tolerance": the relative accuracy of the coefficients (1e-9).
 - "medium_in_layer": 1 continues the medium's values at the edge of the grid into the layer (0).
 - "volume_correction": 1 multiplies each bond by 2 / (v + v'), where v is 1 less a node's
   damage, so that a surface is about as stiff as the bulk (0).
 - "moment_correction": 0 gives the paper's literal scheme, with a warning (1).
 - "stretch_smoothed": 1 stretches the smoothed constant kernel as the paper does, with a warning
   (0).
 */
int32_t nlpml_set_option(struct nlpml_problem *problem, const char *name, double value);

/*
 Makes the problem a solid with these Lame moduli, in 2D (plane strain) or 3D. The kernel is
 rescaled to them, and k^2 is the density times the squared angular frequency. A field is then
 `dim` whole fields, one for each component, one after the other, and `nodes` still counts nodes.
 Two zeros make the problem scalar again. A fluid, with `mu` = 0 alone, is refused.
 */
int32_t nlpml_set_elastic(struct nlpml_problem *problem, double lambda, double mu);

/*
 Overwrites a solid's source `f` with a `force` at a `position`, both with `dim` real values. It
 is spread as by `nlpml_point_source`.
 */
int32_t nlpml_point_force(struct nlpml_problem *problem,
                          const double *position,
                          const double *force,
                          double *f,
                          int64_t nodes);

/*
 Fills `u` with the plane wave of an `NLPML_BRANCH_` that travels along `direction`, and at the
 origin is a unit vector. An S wave moves along the part of `polarisation` that lies across its
 direction. If that is null or zero it moves in the plane of the direction and the x axis, which
 in 2D is to the left of the direction. Both have `dim` real values.
 */
int32_t nlpml_branch_wave(struct nlpml_problem *problem,
                          int32_t branch,
                          const double *direction,
                          const double *polarisation,
                          double *u,
                          int64_t nodes);

/*
 Like `nlpml_far_field`, for the waves of one `NLPML_BRANCH_`. Each direction has `dim` complex
 values: a vector along it for P, and across it for S.
 */
int32_t nlpml_branch_far_field(struct nlpml_problem *problem,
                               int32_t branch,
                               const double *f,
                               const double *total,
                               int64_t nodes,
                               const double *directions,
                               double *pattern,
                               int64_t count);

/*
 Reads two real `sections`: the powers that `f` and the scatterers send into P and into S waves,
 over what a plane wave of the `incident` branch with the amplitude 1 carries through a unit of
 area. That is Re(k c), where c is its group velocity. `f` and `total` are as for
 `nlpml_far_field`.
 */
int32_t nlpml_cross_sections(struct nlpml_problem *problem,
                             int32_t incident,
                             const double *f,
                             const double *total,
                             int64_t nodes,
                             double *sections);

/*
 Reads the divergence of a solid's field `u` as its whole bonds see it, with one complex value
 for each node. Only P waves have one.
 */
int32_t nlpml_get_dilatation(struct nlpml_problem *problem, const double *u, double *dilatation, int64_t nodes);

/*
 Reads half of the curl of a solid's field `u` as its whole bonds see it. Only S waves have one.
 In 2D it is one complex value for each node, the angle of a left turn. In 3D it is three whole
 fields.
 */
int32_t nlpml_get_rotation(struct nlpml_problem *problem, const double *u, double *rotation, int64_t nodes);

/*
 Does the work that all sources share: the operator, and its factors or its preconditioner.
 */
int32_t nlpml_assemble(struct nlpml_problem *problem);

/*
 Solves for the outgoing field, and assembles first if that is due. `f` and `u` hold `sources`
 complex fields of `nodes` values, one after the other. `f` may be `u`.
 */
int32_t nlpml_solve(struct nlpml_problem *problem, const double *f, double *u, int64_t nodes, int64_t sources);

/*
 Like `nlpml_solve`, with both fields on the extended box, so that `u` shows the layer.
 */
int32_t nlpml_solve_extended(struct nlpml_problem *problem,
                             const double *f,
                             double *u,
                             int64_t extended_nodes,
                             int64_t sources);

/*
 Copies a complex field on the grid into one on the extended box, with zeros around it.
 */
int32_t nlpml_extend(struct nlpml_problem *problem,
                     const double *field,
                     int64_t nodes,
                     double *extended,
                     int64_t extended_nodes);

/*
 Copies the grid's part out of a complex field on the extended box.
 */
int32_t nlpml_restrict(struct nlpml_problem *problem,
                       const double *extended,
                       int64_t extended_nodes,
                       double *field,
                       int64_t nodes);

/*
 Says what lies beyond one side of the grid. `axis` counts from 0, `end` is an `NLPML_END_`
 constant, and `kind` an `NLPML_SIDE_` one. Any but an open side needs the lattice method.
 */
int32_t nlpml_set_side(struct nlpml_problem *problem, int32_t axis, int32_t end, int32_t kind);

/*
 Sets the Bloch wavevector: `u(x + period) = exp(i q[axis] period) u(x)` on each periodic axis.
 `q` has `dim` real values, of which those of the other axes do not count. It is 0 by default.
 */
int32_t nlpml_set_bloch(struct nlpml_problem *problem, const double *q);

/*
 Sets the stiffness, with one real value e >= 0 for each node. It multiplies each bond by
 2 e e' / (e + e'). 0 is a void, where u reads as 0 and a source does nothing. Null clears it.
 */
int32_t nlpml_set_stiffness(struct nlpml_problem *problem, const double *e, int64_t nodes);

/*
 Holds u at 0 at the nodes where `fixed` is not 0. Null clears it.
 */
int32_t nlpml_set_fixed(struct nlpml_problem *problem, const int32_t *fixed, int64_t nodes);

/*
 Sets `count` springs as the kernel: (L u)_n is the sum of w_j (2 u_n - u_(n+j) - u_(n-j)).
 `offsets` has `dim` values for each spring, in cells. A weight may be negative as long as no
 wave has a negative energy.
 */
int32_t nlpml_set_kernel_springs(struct nlpml_problem *problem, const int64_t *offsets, const double *w, int64_t count);

/*
 With one axis open or continued and the others periodic, solves for the `total` field of the
 plane wave that comes in through `end` with the Bloch wavevector, and would be 1 at the origin.
 `branch` is 0, or for a solid an `NLPML_BRANCH_`; S then moves in the plane of incidence. The
 infos "reflectance" and "transmittance" then give the shares of its power.
 */
int32_t nlpml_solve_incoming(struct nlpml_problem *problem, int32_t end, int32_t branch, double *total, int64_t nodes);

/*
 Lists the modes that can come in through an open or a continued side, the shortest first.
 `count` receives how many there are, and at most `capacity` are written, into those arrays that
 are not null. `wavenumbers` are complex, and count along the way that the power goes, so a
 backward mode's is negative. `speeds` are the real group velocities dk/dxi. `orders` has `dim`
 values for each mode: its diffraction order along each periodic axis, and otherwise 0.
 */
int32_t nlpml_get_guide_modes(struct nlpml_problem *problem,
                              int32_t axis,
                              int32_t end,
                              double *wavenumbers,
                              int32_t *orders,
                              double *speeds,
                              int64_t capacity,
                              int64_t *count);

/*
 Solves for the `total` field of one mode of `nlpml_get_guide_modes`, which count from 0. It
 would have the peak 1 in the plane through the origin. The infos "reflectance" and
 "transmittance" then give the shares of its power.
 */
int32_t nlpml_solve_mode(struct nlpml_problem *problem,
                         int32_t axis,
                         int32_t end,
                         int64_t mode,
                         double *total,
                         int64_t nodes);

/*
 After `nlpml_solve_incoming` or `nlpml_solve_mode`, lists the modes or diffraction orders that
 leave through a side, as `nlpml_get_guide_modes` does. `amplitudes` are complex, for modes with
 the peak 1 in the plane through the origin. `powers` are real shares of what came in.
 */
int32_t nlpml_get_outgoing_waves(struct nlpml_problem *problem,
                                 int32_t axis,
                                 int32_t end,
                                 double *wavenumbers,
                                 int32_t *orders,
                                 double *amplitudes,
                                 double *powers,
                                 int64_t capacity,
                                 int64_t *count);

/*
 Reads the power that the complex field `u` carries towards the upper end of an `axis`, through
 the plane at a `position` on it. What a source gives off is the integral of Im(conj(f) u).
 */
int32_t nlpml_power_through(struct nlpml_problem *problem,
                            const double *u,
                            int64_t nodes,
                            int32_t axis,
                            double position,
                            double *power);

/*
 Reads the real share of broken bonds at each node, from 0 in the bulk to 1 in a void. Cracks,
 voids, free sides and a bond factor of 0 break bonds. It needs only the grid and the kernel.
 */
int32_t nlpml_get_damage(struct nlpml_problem *problem, double *damage, int64_t nodes);

/*
 Reads the real volume that each node stands for, which is its weight in an integral over the
 body. It is that of a cell, except in a void and beside the surface of a shape or a crack.
 */
int32_t nlpml_get_volumes(struct nlpml_problem *problem, double *volumes, int64_t nodes);

/*
 Reads the field of `f` at `receivers` positions for `count` real wavenumbers `k`, from few
 solves. `values` is complex: the component fastest, then the receiver, then k. Each is within
 the `tolerance` of what a solve would give, relative to the largest value. The info "solves"
 gives how many it took. No wavenumber need be set, and the one that is stays. A null `f`, or 0 `nodes`,
 stands for the problem's sources.

 After `NLPML_ERROR_NOT_CONVERGED` the values are the best that were found, and NaN at a
 wavenumber that has no answer, such as a cut-off.
 */
int32_t nlpml_sweep(struct nlpml_problem *problem,
                    const double *f,
                    int64_t nodes,
                    const double *positions,
                    int64_t receivers,
                    const double *k,
                    int64_t count,
                    double tolerance,
                    double *values);

/*
 Like `nlpml_sweep`, for a stack of `sources` that share the set-up. `f` holds their fields one after
 the other. With a null `f` each of the problem's sources acts alone, unless `sources` is 1. The `values`
 of each follow those of the last, and are multiplied by exp(i k delay). `delays` may be null.
 */
int32_t nlpml_sweep_many(struct nlpml_problem *problem,
                         const double *f,
                         int64_t nodes,
                         const double *delays,
                         int64_t sources,
                         const double *positions,
                         int64_t receivers,
                         const double *k,
                         int64_t count,
                         double tolerance,
                         double *values);

/*
 Like `nlpml_sweep`, for the far field of `f` along `rays` directions.
 */
int32_t nlpml_sweep_far_field(struct nlpml_problem *problem,
                              const double *f,
                              int64_t nodes,
                              const double *directions,
                              int64_t rays,
                              const double *k,
                              int64_t count,
                              double tolerance,
                              double *patterns);

/*
 Like `nlpml_sweep_far_field`, for a stack as in `nlpml_sweep_many`.
 */
int32_t nlpml_sweep_far_field_many(struct nlpml_problem *problem,
                                   const double *f,
                                   int64_t nodes,
                                   const double *delays,
                                   int64_t sources,
                                   const double *directions,
                                   int64_t rays,
                                   const double *k,
                                   int64_t count,
                                   double tolerance,
                                   double *patterns);

/*
 Like `nlpml_sweep`, for the far field that is scattered from the plane wave of
 `nlpml_branch_wave`. For a scalar field `branch` is 0, and `polarisation` may be null.
 */
int32_t nlpml_sweep_scattered(struct nlpml_problem *problem,
                              int32_t branch,
                              const double *direction,
                              const double *polarisation,
                              const double *directions,
                              int64_t rays,
                              const double *k,
                              int64_t count,
                              double tolerance,
                              double *patterns);

/*
 Like `nlpml_sweep_scattered`, for a stack of so many waves as there are `sources`. Each has its own
 `direction`, and its own `polarisation` unless that is null. The rest is as in `nlpml_sweep_many`.
 */
int32_t nlpml_sweep_scattered_many(struct nlpml_problem *problem,
                                   int32_t branch,
                                   const double *direction,
                                   const double *polarisation,
                                   const double *delays,
                                   int64_t sources,
                                   const double *directions,
                                   int64_t rays,
                                   const double *k,
                                   int64_t count,
                                   double tolerance,
                                   double *patterns);

/*
 Like `nlpml_sweep_scattered`, for the wave's real cross section. A solid has two `sections` for
 each wavenumber, into P and into S.
 */
int32_t nlpml_sweep_cross_sections(struct nlpml_problem *problem,
                                   int32_t branch,
                                   const double *direction,
                                   const double *polarisation,
                                   const double *k,
                                   int64_t count,
                                   double tolerance,
                                   double *sections);

/*
 Like `nlpml_sweep_cross_sections`, for a stack of waves as in `nlpml_sweep_scattered_many`.
 */
int32_t nlpml_sweep_cross_sections_many(struct nlpml_problem *problem,
                                        int32_t branch,
                                        const double *direction,
                                        const double *polarisation,
                                        int64_t sources,
                                        const double *k,
                                        int64_t count,
                                        double tolerance,
                                        double *sections);

/*
 Like `nlpml_sweep`, for the wave of `nlpml_solve_incoming`. `slant` has `dim` values, or is null
 for none. Along each periodic axis it is the sine of the wave's angle, in the medium that the
 wave comes from. The wave's own wavenumber times it is added to the Bloch wavevector. Each
 wavenumber has two real `shares`, the reflectance and the transmittance. A solid has four: those
 reflected into P and into S, and then those transmitted.
 */
int32_t nlpml_sweep_incoming(struct nlpml_problem *problem,
                             int32_t end,
                             int32_t branch,
                             const double *slant,
                             const double *k,
                             int64_t count,
                             double tolerance,
                             double *shares);

/*
 Like `nlpml_sweep_incoming`, for the wave of `nlpml_solve_mode`: two `shares` for each
 wavenumber.
 */
int32_t nlpml_sweep_mode(struct nlpml_problem *problem,
                         int32_t axis,
                         int32_t end,
                         int64_t mode,
                         const double *k,
                         int64_t count,
                         double tolerance,
                         double *shares);

/*
 Reads the symbol `mu` of a radial kernel, or of springs in 1D, and its derivative `slope` at
 `count` points `xi`. All three are complex. For a solid it is that of P.
 */
int32_t nlpml_get_symbol(struct nlpml_problem *problem, const double *xi, double *mu, double *slope, int64_t count);

/*
 Like `nlpml_get_symbol`, for either `NLPML_BRANCH_` of a solid.
 */
int32_t nlpml_get_branch_symbol(struct nlpml_problem *problem,
                                int32_t branch,
                                const double *xi,
                                double *mu,
                                double *slope,
                                int64_t count);

/*
 Reads the complex roots of `mu = k^2` and their complex group velocities `dk/dxi`: the
 travelling ones, smallest first, and then up to four of those nearest the real axis. `count`
 receives how many there are, and at most `capacity` are written. For a solid they are those of
 P.
 */
int32_t nlpml_get_roots(struct nlpml_problem *problem,
                        double *roots,
                        double *velocities,
                        int64_t capacity,
                        int64_t *count);

/*
 Like `nlpml_get_roots`, for either `NLPML_BRANCH_` of a solid.
 */
int32_t nlpml_get_branch_roots(struct nlpml_problem *problem,
                               int32_t branch,
                               double *roots,
                               double *velocities,
                               int64_t capacity,
                               int64_t *count);

/*
 In 1D, reads the Green's function of an `NLPML_QUANTITY_` at `count` real distances `x`.
 `values` receives its complex values, and `delta` the one complex weight of its delta function.
 */
int32_t nlpml_green_function(struct nlpml_problem *problem,
                             int32_t kind,
                             const double *x,
                             double *values,
                             int64_t count,
                             double *delta);

/*
 In 1D, the paper's weighted average of a complex field on the grid or on the extended box, which
 is taken as zero beyond. Farther than the kernel's reach from the ends of the grid, it solves
 the local equation.
 */
int32_t nlpml_weighted_average(struct nlpml_problem *problem, const double *u, double *average, int64_t nodes);

/*
 In 1D, the paper's bound for the modulus of an `NLPML_QUANTITY_`, for the complex source `f` on
 the grid. `bound` receives one real value for each node of the extended box, which is infinite
 inside the grid.
 */
int32_t nlpml_decay_bound(struct nlpml_problem *problem,
                          int32_t kind,
                          const double *f,
                          int64_t nodes,
                          double *bound,
                          int64_t extended_nodes);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* NLPML_H */
