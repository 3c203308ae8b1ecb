// A Model or a ConicProgram as a file of CBF.
#include "io/conic/formats.hpp"
#include "proof/conic_layout.hpp"

namespace specbundle::io {
namespace {

/// A Hermitian X becomes Y11 + Y22 + i (Y21 - Y12), with a real Y of twice its order.
class ModelExport {
 public:
  explicit ModelExport(const Model& model) : variables_(model.variables), program_{model.goal} {
    for (const auto [cone, order] : variables_) {
      require(order > 0 && corners_.back() + order <= kLargestOrder,
              "a variable's order is not positive, or exceeds the limit");
      constexpr std::array kKinds = {Kind::semidefinite, Kind::semidefinite, Kind::semidefinite,
                                     Kind::nonnegative,  Kind::free,         Kind::second_order};
      program_.variables.push_back({kKinds.at(static_cast<int>(cone)), cone == Cone::hermitian ? 2 * order : order});
      corners_.push_back(corners_.back() + order);
    }
    starts_ = starts_of(program_.variables);
    add(StatedProgram::kOutside, model.objective, model.constant);
    Index row = 0;
    for (const Constraint& constraint : model.rows) {
      add_row(constraint.sense == Sense::equal     ? Kind::zero
              : constraint.sense == Sense::at_most ? Kind::nonpositive
                                                   : Kind::nonnegative);
      add(row++, constraint.left, -constraint.rhs);
    }
    for (std::size_t at = 0; at < variables_.size(); ++at) {
      for (Index j = 0; j < variables_[at].order && variables_[at].cone == Cone::doubly_nonnegative; ++j) {
        for (Index i = 0; i < j; ++i) {
          add_row(Kind::nonnegative);
          add(row++, corners_[at] + i, corners_[at] + j, 0.5, false);
        }
      }
    }
  }

  [[nodiscard]] const StatedProgram& program() const { return program_; }

 private:
  using Kind = StatedCone::Kind;

  void add_row(Kind kind) {
    if (program_.rows.empty() || program_.rows.back().kind != kind) program_.rows.push_back({kind, 0});
    ++program_.rows.back().order;
  }

  /// As for an Entry.
  void add(Index row, Index i, Index j, double value, bool is_imaginary) {
    require(std::min(i, j) >= 0 && std::max(i, j) < corners_.back() && cone_at(corners_, i) == cone_at(corners_, j),
            "an entry lies outside the variables");
    require(std::ssize(program_.terms) < kMaxEntries, "the file would have more than the limit of 500,000,000 entries");
    const Index at = cone_at(corners_, i), order = program_.variables[at].order, half = variables_[at].order;
    const bool is_matrix = program_.variables[at].kind == Kind::semidefinite;
    require(is_matrix || i == j, "an entry of a vector lies off the diagonal");
    require(!is_imaginary || order > half, "only a Hermitian variable has imaginary entries");
    const auto put = [&](Index one, Index other, double share) {
      program_.terms.push_back(
          {row, starts_[at] + (is_matrix ? other * order : 0) + one, (one == other ? 1 : 2) * share});
    };
    const Index one = i - corners_[at], other = j - corners_[at];
    put(is_imaginary ? half + one : one, other, value);
    if (order > half) is_imaginary ? put(half + other, one, -value) : put(half + one, half + other, value);
  }

  void add(Index row, const Linear& sum, double constant) {
    require(sum.matrix.operators.empty(), "an operator cannot be written to a file");
    program_.terms.push_back({row, StatedProgram::kOutside, constant});
    for (const auto& [i, j, value] : sum.matrix.entries) add(row, i, j, value, false);
    for (const auto& [i, j, value] : sum.imaginary) add(row, i, j, value, true);
    for (const auto& [weight, vector, first] : sum.matrix.rank_ones) {
      for (Index j = 0; j < vector.size(); ++j) {
        for (Index i = 0; i <= j && vector[j] != 0; ++i) {
          if (vector[i] != 0) add(row, first + i, first + j, weight * vector[i] * vector[j], false);
        }
      }
    }
  }

  const std::vector<Variable>& variables_;
  std::vector<Index> corners_ = {0}, starts_;
  StatedProgram program_;
};

void save_as_cbf(const std::string& path, const StatedProgram& program) {
  require(std::ranges::all_of(program.terms, [](const auto& term) { return std::isfinite(term.value); }),
          "a value is not finite");
  OutputFile file(path);
  write_cbf(file, program);
  file.commit();
}

}  // namespace

StatedProgram stated_conic(const ConicProgram& program, Goal goal) {
  using Kind = StatedCone::Kind;
  require(program.quadratic.empty(), "CBF has no quadratic objective");
  constexpr std::array kKinds = {Kind::zero,         Kind::nonnegative, Kind::second_order,
                                 Kind::semidefinite, Kind::exponential, Kind::power};
  StatedProgram stated{goal, {{Kind::free, program.cost.size()}}};
  std::vector<Index> place_of;
  for (const auto& [kind, first, size, order, exponent] : proof::cones_of(program)) {
    require(size >= 0 && first + size <= program.rhs.size(), "the cones do not have as many rows as rhs");
    if (size > 0) stated.rows.push_back({kKinds.at(static_cast<int>(kind)), order > 0 ? order : size, exponent});
    for (Index k = 0; k < size; ++k)
      place_of.push_back(first + (kind == proof::ConeRows::Kind::exponential ? 2 - k : k));
  }
  require(std::ssize(place_of) == program.rhs.size(), "the cones do not have as many rows as rhs");
  const double sign = goal == Goal::maximise ? -1 : 1;
  stated.terms.push_back({StatedProgram::kOutside, StatedProgram::kOutside, sign * program.constant});
  for (Index col = 0; col < program.cost.size(); ++col)
    stated.terms.push_back({StatedProgram::kOutside, col, sign * program.cost[col]});
  for (Index row = 0; row < program.rhs.size(); ++row) {
    if (program.rhs[row] != 0) stated.terms.push_back({place_of[row], StatedProgram::kOutside, program.rhs[row]});
  }
  for (const auto& [row, col, value] : program.matrix) {
    require(row >= 0 && row < program.rhs.size() && col >= 0 && col < program.cost.size(),
            "matrix has an index outside rhs or cost");
    stated.terms.push_back({place_of[row], col, -value});
  }
  return stated;
}

}  // namespace specbundle::io

void specbundle::write_cbf(const std::string& path, const Model& model) {
  io::save_as_cbf(path, io::ModelExport(model).program());
}

void specbundle::write_cbf(const std::string& path, const ConicProgram& program, Goal goal) {
  io::save_as_cbf(path, io::stated_conic(program, goal));
}
