// What a caller may ask of a solve. The defaults serve every problem.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "specbundle/result.hpp"

namespace specbundle {

/// The state after an iteration. These are estimates: only Result::bound is proved.
struct Progress {
  Index iteration = 0;
  double seconds = 0;
  double dual_estimate = 0;
  double primal_objective = 0;
  Errors errors;
  Index rank = 0;
  Index cuts = 0;
  bool descent = false;
};

/// Given R, returns inequality rows that hold for every solution of interest and that R R' violates.
using Separator = std::function<std::vector<Row>(const Factor& factor)>;

/// A Separator that can also answer for the cuts of a warm start. With any other, or with none, a solve drops those
/// cuts, since nothing says that they hold for its problem.
struct SPECBUNDLE_API CutFamily {
  Separator separate;
  /// Whether the row holds for every solution of interest. It may have been through Solver::merge().
  std::function<bool(const Row&)> contains;

  std::vector<Row> operator()(const Factor& factor) const { return separate(factor); }  ///< Calls `separate`.
};

/// Whether `separator` holds a CutFamily that contains the cut.
inline bool stands_for(const Separator& separator, const Row& cut) {
  const auto* const family = separator.target<CutFamily>();
  return family != nullptr && family->contains && family->contains(cut);
}

/// The method by which a solve takes its steps.
enum class BlockModel {
  automatic,  ///< By estimated cost, changing to the next method when progress shows this one to be dearer.
  thin,       ///< These three are other names for the next three.
  whole,
  projected,
  bundle,           ///< The spectral bundle method as published, which needs only products. Memory linear in the order.
  low_rank = thin,  ///< Memory linear in the order.
  interior_point = whole,  ///< Memory quadratic in the order and, unless they are loosely coupled, in the rows.
  splitting = projected,   ///< ADMM: memory quadratic in the order, and linear in the rows.
};

/// How Z is shown to be psd.
enum class Proof {
  automatic,  ///< Cholesky unless its symbolic analysis shows that it is too dear.
  cholesky,   ///< Whatever it costs.
  lanczos,    ///< Probabilistic, in memory linear in the order.
};

/// When to prove that an exactly feasible point lies near the answer, for Result::attained.
enum class Attain {
  automatic,  ///< After an optimal solve without a separator, if that adds little to its work.
  always,     ///< Also if it takes further solves, to a finer tolerance.
  never,
};

/// When to stop, what to prove, and whom to tell.
struct Options {
  /// The largest of Errors that counts as optimal.
  double tolerance = 1e-6;
  /// In seconds. The time for the last proof is set aside from it.
  double time_limit = kInfinity;
  /// With 0, the bound is that of the start.
  Index iteration_limit = std::numeric_limits<Index>::max();
  /// At most this many; small problems use one. The same seed and thread count give the same answer.
  int threads = 1;
  std::uint64_t seed = 1;

  /// Caps the columns of R, and with them the memory. Below the rank of the optimum the solve stalls.
  Index max_rank = std::numeric_limits<Index>::max();
  /// A promise that some optimal X has at most this trace. It yields a conditional bound where no other is found.
  std::optional<double> trace_bound = {};

  /// Stop as soon as the proved bound is at most this value.
  std::optional<double> cutoff = {};
  /// Also stop when the primal estimate shows that the cutoff is out of reach. Saves time, leaves a looser bound.
  bool give_up = false;

  Proof proof = Proof::automatic;
  /// The chance that a probabilistic bound is false. The cost grows with its logarithm.
  double failure_probability = 1e-9;

  BlockModel model = BlockModel::automatic;
  /// Search for the low-rank model's subspace. Off is another name for BlockModel::bundle.
  bool refine = true;
  /// Stop Lanczos as soon as the step is decided. Off is for measuring what that saves.
  bool early_stop = true;

  // Callbacks run on the thread that called solve(), and their exceptions pass through it.

  /// Called after each iteration.
  std::function<void(const Progress&)> on_progress = {};
  /// Called after each iteration. Its rows enter the running method, and leave when their multiplier is zero.
  Separator separator = {};
  /// Called about every `checkpoint_seconds` with a point from which a later solve can go on.
  std::function<void(const Point&)> on_checkpoint = {};
  double checkpoint_seconds = 60;
  /// Set it from any thread, or from a signal handler, to end the solve with Status::interrupted.
  const std::atomic<bool>* cancel = nullptr;

  /// A constant that you will add to the objective. No figure of the result includes it, but `optimal` then also needs
  /// the gap to be small beside the sum, which matters where the two cancel. A Model's or a Qubo's own constant counts.
  double offset = 0;
  /// Caps the separator's rows in use, and with them the memory. With more of them the solve stalls.
  Index max_cuts = std::numeric_limits<Index>::max();
  /// Off is for a caller who has a bound already. A large solve that is stopped before its first iteration then ends
  /// sooner, with X = 0, y = 0 and no bound.
  bool always_prove = true;
  /// Solves without the indices that rows make zero. That is faster and more accurate, but y can then be huge.
  bool reduce_to_face = true;
  Attain attain = Attain::automatic;
};

}  // namespace specbundle
