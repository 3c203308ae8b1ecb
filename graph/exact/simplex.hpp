// A linear program whose rows come and go, on the dual simplex method of COIN-OR's CLP. No bound rests on its answers.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include "proof/linear.hpp"

class ClpSimplex;

namespace specbundle::graph {

class Simplex {
 public:
  /// `scale` is the size of a typical cost. `basis` is from an earlier one with the same variables and rows, or empty.
  Simplex(proof::UnitProgram program, double scale, std::string_view basis);
  ~Simplex();
  Simplex(const Simplex&) = delete;
  Simplex& operator=(const Simplex&) = delete;

  [[nodiscard]] const proof::UnitProgram& program() const { return program_; }
  void fix(int variable, double value);
  void add(std::vector<proof::LinearRow> rows);
  /// Those that the last few solutions have left slack.
  void drop_slack_rows();

  /// `should_stop` is asked now and then.
  void solve(const std::function<bool()>& should_stop);
  [[nodiscard]] std::span<const double> values() const;
  [[nodiscard]] std::vector<double> multipliers() const;
  [[nodiscard]] std::string basis() const;
  /// Of all solves, in rough nanoseconds.
  [[nodiscard]] double work() const { return work_; }

 private:
  proof::UnitProgram program_;
  double scale_;
  std::unique_ptr<ClpSimplex> model_;
  std::vector<int> ages_;  // For each row, the calls of drop_slack_rows() for which it has been slack.
  double work_ = 0;
};

}  // namespace specbundle::graph
