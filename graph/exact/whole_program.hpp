// A program whose weights have been made whole numbers, and the search that takes it to a result.
#pragma once

#include "graph/exact/integer_graph.hpp"
#include "graph/stated_graph.hpp"
#include "proof/orientation.hpp"
#include "search/workers.hpp"
#include "specbundle/exact.hpp"

namespace specbundle::graph {

class WholeProgram : public search::Program {
 public:
  [[nodiscard]] const search::Pieces& pieces() const override { return pieces_; }
  /// Whether a solution is optimal, with this gap in the sum over the pieces and in the program's own weights. `size`
  /// is that of its value, which can only tighten the test: penalties make a value as large as one likes.
  [[nodiscard]] bool is_closed(double open_sum, double gap, double size) const;
  /// By the reductions alone.
  [[nodiscard]] bool is_infeasible() const { return is_infeasible_; }
  /// Of a program that was made for a certificate: the statements on its weights, its reductions and its pieces.
  [[nodiscard]] const std::string& statements() const { return statements_; }

  // These take the sum over the pieces, and keep its sign.

  [[nodiscard]] double value(double sum) const override { return integers_.unit * (constant_ + sum); }
  [[nodiscard]] double bound(double sum) const override;

  /// From a solution of each piece.
  [[nodiscard]] virtual std::vector<int> joined(const std::vector<search::Solution>& solutions) const = 0;
  /// The reverse, for a feasible solution. Empty if the reductions have ruled it out.
  [[nodiscard]] virtual std::vector<search::Solution> split(const std::vector<int>& solution) const = 0;

 protected:
  /// The first four are as for to_integers(). `tolerance` applies only where the weights had to be rounded by more than
  /// a part of `step`.
  WholeProgram(const Graph& graph, double sign, double known_weight, double step, double tolerance);

  /// Comes last. Each piece must have its divisor, and gets its share of the tolerance.
  void set_pieces(search::Pieces pieces);

  /// `whole` has the multiples of the unit, which count `sign` times.
  void state_weights(const Graph& whole, double sign, const std::function<int(int)>& name);

  IntegerGraph integers_;
  std::string statements_;
  /// What the reductions took out of the pieces.
  double constant_ = 0;
  bool is_infeasible_ = false;

 private:
  /// By how much a solution that is not looked for may be better.
  [[nodiscard]] double slack() const;

  double tolerance_;
  double step_;
  double spread_ = 0;
  search::Pieces pieces_;
};

/// How a search runs.
struct SearchCall {
  [[nodiscard]] bool is_certified() const { return static_cast<bool>(search.on_certificate); }

  const Options& options;
  const SearchOptions& search;
  /// Null stands for threads.
  search::Workers* workers = nullptr;
  /// Otherwise only the roots are solved.
  bool exact = true;
};

struct ProgramSource {
  proof::Orientation orientation;
  /// Each makes the program in its own way. The first is used, unless a checkpoint is of a later one. A StopScope may
  /// cut them short.
  std::vector<std::function<std::unique_ptr<WholeProgram>()>> makers;
  /// Of a solution, as a maximum and without the constant.
  std::function<double(const std::vector<int>&)> value;
  Naming naming;
};

/// Thrown for a checkpoint that is sound, but of none of the makers' programs.
struct ForeignCheckpoint : search::BadCheckpoint {
  ForeignCheckpoint() : BadCheckpoint("the checkpoint belongs to another problem") {}
};

struct BadStart : std::invalid_argument {
  using std::invalid_argument::invalid_argument;
};

inline void require_of_start(bool holds, const char* message) {
  if (!holds) throw BadStart(message);
}

/// The start in the call must be feasible.
SearchResult search_program(const ProgramSource& source, const SearchCall& call);

}  // namespace specbundle::graph
