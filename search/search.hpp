// Branch and bound over a program's pieces, with its limits, progress and checkpoints.
#pragma once

#include "pipeline/budget.hpp"
#include "proof/orientation.hpp"
#include "search/workers.hpp"
#include "specbundle/exact.hpp"

namespace specbundle::search {

struct Request {
  const Program& program;
  /// To the caller's sense and constant, in which progress and the cutoff are.
  const proof::Orientation& orientation;
  const Options& options;
  /// Its `resume` and `start` are not read here.
  const SearchOptions& search;
  /// Null stands for threads.
  Workers* workers;
  /// Its iterations are the nodes.
  Budget& budget;
  /// A checkpoint's trees.
  std::optional<std::vector<Subtree>> resumed = {};
  bool may_save = true;
  /// A solution for each piece, or none.
  std::vector<Solution> starts = {};
  /// As in Task.
  bool may_branch = true;
  /// Whether the statements on the nodes go to SearchOptions::on_certificate.
  bool is_certified = false;
};

struct Outcome {
  /// For each piece.
  std::vector<Solution> best;
  /// Some piece is proved to have no solution.
  bool is_infeasible = false;
  /// Sums over the pieces.
  double value = 0;
  double bound = 0;
  Index nodes = 0;
  Index open_nodes = 0;
  /// Why nodes are left open.
  std::optional<Status> stop;
};

Outcome run(Request request);

}  // namespace specbundle::search
