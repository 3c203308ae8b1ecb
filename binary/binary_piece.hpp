// A part of a binary program that has a tree of its own.
#pragma once

#include "binary/tabu_search.hpp"
#include "search/relaxation.hpp"

namespace specbundle::binary {

/// The graph whose cuts weigh what the objective does.
Graph cut_form_of(int order, const std::vector<Term>& objective);

/// Of all its weights.
std::int64_t divisor_of(const std::vector<Term>& objective);

class BinaryPiece final : public search::Relaxation {
 public:
  /// `order` counts variable 0 too. The sizes of the objective's weights add up to little more than 2^48. The
  /// guidance must outlive it, and names each variable by one less.
  BinaryPiece(int order, std::vector<Term> objective, Rows rows, const Guidance* guidance = nullptr);

  [[nodiscard]] int variables() const override { return cut_form_.vertices; }
  [[nodiscard]] Index size() const override { return variables() + std::ssize(objective_); }
  [[nodiscard]] double first_bound() const override;
  [[nodiscard]] double least_value() const override;
  [[nodiscard]] search::Solution first_solution(std::uint64_t seed, double improve_seconds,
                                                const std::function<bool()>& should_stop) const override;
  [[nodiscard]] bool admits(const search::Solution& solution) const override;
  std::optional<search::Branching> solve(search::Node& node, search::Visit& visit) const override;
  void write(search::ByteWriter& out) const override;

  /// With its value, or else with no sides if it breaks a row.
  [[nodiscard]] search::Solution solution_of(std::vector<int> x) const;

  [[nodiscard]] const Graph& cut_form() const { return cut_form_; }
  [[nodiscard]] const Rows& rows() const { return rows_; }
  [[nodiscard]] const TabuSearch& tabu_search() const { return tabu_search_; }
  [[nodiscard]] const Guidance* guidance() const { return guidance_; }
  /// As for NodeSolver.
  [[nodiscard]] double scale() const { return scale_; }

 private:
  std::vector<Term> objective_;
  Graph cut_form_;
  Rows rows_;
  TabuSearch tabu_search_;
  const Guidance* guidance_;
  double least_ = 0, most_ = 0, scale_ = 0;
};

/// Undoes Relaxation::write, for pieces of every kind.
std::unique_ptr<search::Relaxation> read_piece(search::ByteReader& in);

}  // namespace specbundle::binary
