/* The C interface. Indices start at 0. No function throws, prints or exits. A handle serves one thread at a time, apart
 * from specbundle_cancel(). Settings and results go by name, so later releases can add more. */
#ifndef SPECBUNDLE_H
#define SPECBUNDLE_H

/* NOLINTBEGIN(modernize-*): this is C. */
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/* What every function that returns an int returns. */
enum {
  SPECBUNDLE_OK = 0,
  SPECBUNDLE_INVALID_ARGUMENT = 1,
  SPECBUNDLE_FILE_ERROR = 2,
  SPECBUNDLE_OUT_OF_MEMORY = 3,
  SPECBUNDLE_CALLBACK_FAILED = 4,
  SPECBUNDLE_INTERNAL_ERROR = 5
};

/* The sense of a row or a cut. */
enum { SPECBUNDLE_EQUAL = 0, SPECBUNDLE_AT_MOST = 1, SPECBUNDLE_AT_LEAST = 2 };

/* As Cone in model.hpp. */
enum {
  SPECBUNDLE_SEMIDEFINITE = 0,
  SPECBUNDLE_DOUBLY_NONNEGATIVE = 1,
  SPECBUNDLE_HERMITIAN = 2,
  SPECBUNDLE_NONNEGATIVE = 3,
  SPECBUNDLE_FREE = 4,
  SPECBUNDLE_SECOND_ORDER = 5
};

/* A problem, the settings and the last result. */
typedef struct specbundle_handle specbundle_handle;

const char* specbundle_version(void); /* As "major.minor.patch". */

/* Null if memory has run out. */
specbundle_handle* specbundle_new(void);
specbundle_handle* specbundle_copy(const specbundle_handle* handle); /* An independent copy, or null. */
void specbundle_free(specbundle_handle* handle);                     /* Also frees the results. */

/* The cause of the last failure. Valid until the next call on the handle. */
const char* specbundle_message(const specbundle_handle* handle);

/* For every kind of problem: "tolerance", "time_limit".
 * For an SDP: "iteration_limit", "threads", "seed", "max_rank", "trace_bound", "cutoff", "give_up",
 * "failure_probability", "keep_cuts". For specbundle_minimise(): "max_calls", "bundle_size", "target",
 * "unbounded_below". A solve drops the cuts of the one before, unless it has a separator and "keep_cuts" promises that
 * they still hold. "attain" is 1 to prove an exactly feasible point whatever it costs, and 0 never to. NaN unsets that,
 * "trace_bound", "cutoff" and "target".
 * For graphs and binary programs, beside those of an SDP: "triangles", "exact", "improve_seconds", "parts" for
 * specbundle_bisect() and specbundle_max_k_cut(), "complement" for theta and stable sets, and "maximise" for a QUBO. */
int specbundle_set(specbundle_handle* handle, const char* name, double value);
/* From now on each solve writes a "certificate" here, or its problem as an "export" that specbundle-check reads. Null
 * ends that. With "maximise", the file of a conic program maximises minus its objective. */
int specbundle_set_path(specbundle_handle* handle, const char* name, const char* path);

/* Ends the running solve, or else the next one, with the status "interrupted". Any thread may call it. */
void specbundle_cancel(specbundle_handle* handle);

/* Semidefinite programs, as in model.hpp. A matrix is `count` entries, each given once, in either triangle. */

/* Starts a problem with no rows and no objective. A negative order stands for a diagonal block. */
int specbundle_set_blocks(specbundle_handle* handle, int64_t count, const int64_t* orders);
int specbundle_read_sdpa(specbundle_handle* handle, const char* path); /* Starts a problem from a file. */
/* Starts a problem over any cones. Each variable takes the next indices of X, and a vector lies on the diagonal. */
int specbundle_set_variables(specbundle_handle* handle, int64_t count, const int32_t* cones, const int64_t* orders);
/* A new problem is maximised and has no constant. The bound of one that is minimised is a lower bound. */
int specbundle_set_goal(specbundle_handle* handle, int minimise, double constant);
/* Writes ModelSolver::standard_form(). */
int specbundle_write_sdpa(specbundle_handle* handle, const char* path);

/* Adds weight * v v' to the matrix of the next objective, row or cut. v starts at index `first`. */
int specbundle_stage_rank_one(specbundle_handle* handle, double weight, int64_t first, int64_t size,
                              const double* vector);
/* Adds the imaginary part of entries of a Hermitian variable to the next objective or row. */
int specbundle_stage_imaginary(specbundle_handle* handle, int64_t count, const int32_t* rows, const int32_t* cols,
                               const double* values);
/* Replaces the objective by these entries and what was staged. */
int specbundle_set_objective(specbundle_handle* handle, int64_t count, const int32_t* rows, const int32_t* cols,
                             const double* values);
/* `id`, which may be null, receives a name that stays with the row. A file's rows are named 0, 1, 2 and so on. */
int specbundle_add_row(specbundle_handle* handle, int64_t count, const int32_t* rows, const int32_t* cols,
                       const double* values, int sense, double rhs, int64_t* id);
int specbundle_remove_row(specbundle_handle* handle, int64_t id);          /* The other rows keep their names. */
int specbundle_set_rhs(specbundle_handle* handle, int64_t id, double rhs); /* The warm start stays. */
/* The row's place in the array "dual". */
int specbundle_row_position(specbundle_handle* handle, int64_t id, int64_t* position);
/* See Solver::merge(). */
int specbundle_merge(specbundle_handle* handle, int64_t keep, int64_t drop, int sign);
int specbundle_fix(specbundle_handle* handle, int64_t index, int value, int64_t one); /* See Solver::fix(). */
/* See Solver::places(). Both arrays have `count` elements, which is the order of X before any merge or fixing. */
int specbundle_get_places(specbundle_handle* handle, int64_t count, int64_t* indices, int32_t* signs);
/* See Solver::bounds_after(). It uses the handle's settings. The four arrays have `count` elements. */
int specbundle_bounds_after(specbundle_handle* handle, int64_t count, const int64_t* keeps, const int64_t* drops,
                            const int32_t* signs, double* bounds);
/* Either array may be empty. `factor` is stored by rows. Without this, a solve starts from the last one's answer. With
 * cones other than the semidefinite and the nonnegative one, pass the arrays "start_dual" and "start_factor". */
int specbundle_warm_start(specbundle_handle* handle, int64_t dual_size, const double* dual, int64_t rows, int64_t cols,
                          const double* factor);

/* Callbacks return 0. Any other value ends the solve with SPECBUNDLE_CALLBACK_FAILED. Null removes one. */
typedef int (*specbundle_progress)(void* user, int64_t iteration, double seconds, double dual_estimate,
                                   double primal_objective, double largest_error);
/* The callback runs after each iteration, and gets `user`. */
int specbundle_set_progress(specbundle_handle* handle, specbundle_progress callback, void* user);
/* Gets R by rows, and calls specbundle_add_cut() for each violated inequality. */
typedef int (*specbundle_separator)(void* user, specbundle_handle* handle, int64_t rows, int64_t cols,
                                    const double* factor);
/* The callback runs after each iteration, and gets `user`. */
int specbundle_set_separator(specbundle_handle* handle, specbundle_separator callback, void* user);
/* Only from inside a separator. The cut must hold for every solution of interest. */
int specbundle_add_cut(specbundle_handle* handle, int64_t count, const int32_t* rows, const int32_t* cols,
                       const double* values, int sense, double rhs);

int specbundle_solve(specbundle_handle* handle); /* Whatever the status, a finished solve returns SPECBUNDLE_OK. */

/* Conic programs, as in conic.hpp: minimise cost'x + constant, with rhs - A x in the cones. */

/* Starts one without cones. A has `size` rows and `count` entries. */
int specbundle_set_conic(specbundle_handle* handle, int64_t variables, const double* cost, double constant,
                         int64_t size, const double* rhs, int64_t count, const int32_t* rows, const int32_t* cols,
                         const double* values);
/* They take the rows in this order. The arrays have the cones' sizes, the matrices' orders and the exponents. */
int specbundle_set_cones(specbundle_handle* handle, int64_t equalities, int64_t inequalities,
                         int64_t second_order_count, const int64_t* second_order, int64_t semidefinite_count,
                         const int64_t* semidefinite, int64_t exponential, int64_t power_count, const double* power);
/* The objective gains the sum of values[k] * x[rows[k]] * x[cols[k]], which must be convex. */
int specbundle_set_quadratic(specbundle_handle* handle, int64_t count, const int32_t* rows, const int32_t* cols,
                             const double* values);
int specbundle_solve_conic(specbundle_handle* handle); /* The array "values" is x, and "dual" is z. */

/* Graphs and binary programs, as in graph.hpp, exact.hpp and binary.hpp. Objectives, bounds and the cutoff are in the
 * problem's own signs. */

/* Null `weights` are all 1. */
int specbundle_set_graph(specbundle_handle* handle, int32_t vertices, int64_t count, const int32_t* us,
                         const int32_t* vs, const double* weights);
int specbundle_read_graph(specbundle_handle* handle, const char* path); /* The format is told by content. */
int specbundle_maxcut(specbundle_handle* handle); /* An upper bound on the largest cut, and a good cut. */
int specbundle_bisect(specbundle_handle* handle); /* A lower bound on the smallest bisection, and a good one. */
int specbundle_theta(specbundle_handle* handle);  /* The Lovasz number. */
/* Minimises the sum of values[k] * x[rows[k]] * x[cols[k]] over vectors of zeros and ones. */
int specbundle_qubo(specbundle_handle* handle, int32_t variables, int64_t count, const int32_t* rows,
                    const int32_t* cols, const double* values);
int specbundle_max_k_cut(specbundle_handle* handle); /* The most weight between at most "parts" parts. */
/* The heaviest stable set, or with "complement" the heaviest clique. `weights` has one for each vertex, or is null. */
int specbundle_stable(specbundle_handle* handle, const double* weights);
int specbundle_cluster(specbundle_handle* handle, int32_t size); /* The vertices with the most weight among them. */

/* Starts a binary program without rows. Its objective is `constant` plus such a sum as a QUBO's. */
int specbundle_set_program(specbundle_handle* handle, int32_t variables, int64_t count, const int32_t* rows,
                           const int32_t* cols, const double* values, double constant, int maximise);
int specbundle_read_program(specbundle_handle* handle, const char* path); /* Starts one from a file. */
/* Adds the row lower <= such a sum <= upper. A term with rows[k] == cols[k] is linear. A side may be infinite. */
int specbundle_add_program_row(specbundle_handle* handle, int64_t count, const int32_t* rows, const int32_t* cols,
                               const double* values, double lower, double upper);
int specbundle_bqp(specbundle_handle* handle); /* A bound on that program, and the best solution found. */
/* A feasible solution for the next search to begin with, as in the array "assignment" or "part". */
int specbundle_set_start(specbundle_handle* handle, int64_t count, const int32_t* values);

/* Convex functions, by the proximal-projection bundle method of nonsmooth.hpp. */

/* Sets *value, subgradient and, if it has a size, primal. It may set *upper_bound, which starts as infinity.
 * thresholds[0] and thresholds[1] are Query::null_above and Query::descent_below. */
typedef int (*specbundle_oracle)(void* user, const double* point, const double* thresholds, double* value,
                                 double* upper_bound, double* subgradient, double* primal);
/* Projects `point` in place. */
typedef int (*specbundle_projection)(void* user, double* point);

/* The domain is a box if `lower` or `upper` is given, or else the projection's set, or else the whole space. When the
 * oracle fails, this returns SPECBUNDLE_CALLBACK_FAILED and the results hold the best point so far. */
int specbundle_minimise(specbundle_handle* handle, int64_t size, const double* start, const double* lower,
                        const double* upper, specbundle_projection projection, int64_t primal_size,
                        specbundle_oracle oracle, void* user);

/* Results. */

/* The last result. Texts and arrays stay valid until the next solve on the handle.
 *
 *            after specbundle_solve()                               after specbundle_minimise()
 *   text     status, bound_kind, remark, steps                      status
 *   number   bound, primal_objective, dual_objective, primal_error, value, upper_bound, calls, seconds
 *            dual_error, gap, iterations, rank, seconds,
 *            infeasibility_proved, least_solution_size,
 *            proved_without_ray, dual_radius, cuts
 *   array    dual, factor (by rows, `rank` in each), values,        point, primal, subgradient
 *            imaginary_factor, entry_rows, entry_cols,
 *            entry_duals, start_dual, start_factor
 *
 * The cuts in use are in the arrays cut_senses and cut_rhs, and their entries in cut_numbers, cut_rows, cut_cols and
 * cut_values. The graph calls give the same for their relaxation, and integer_bound where there is one. Cuts add the
 * numbers cut and cut_is_optimal and the array part. A QUBO, a binary program, a stable set and a cluster have the
 * number value and the array assignment, which is empty if no solution was found. They, specbundle_max_k_cut() and an
 * exact search have no relaxation, but the texts, and the numbers bound, nodes and seconds.
 */
int specbundle_get_text(specbundle_handle* handle, const char* name, const char** text);
int specbundle_get_number(specbundle_handle* handle, const char* name, double* number); /* A named number. */
/* A named array, which the handle owns. specbundle_get_text() lists all the names. */
int specbundle_get_array(specbundle_handle* handle, const char* name, const double** data, int64_t* size);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*) */

#endif
