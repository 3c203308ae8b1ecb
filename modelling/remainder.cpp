#include "modelling/remainder.hpp"

#include <algorithm>
#include <utility>

#include "modelling/cones/cones.hpp"

namespace specbundle::modelling {
namespace {

/// Those that say something new. A constraint on a symmetric or a Hermitian matrix arrives with each entry twice.
std::vector<Index> useful_rows(const std::vector<Equation>& rows, const std::vector<Rounded>& sides) {
  const auto sign_of = [&](Index row) {
    return rows[row].at_most || rows[row].terms[0].coefficient.value > 0 ? 1 : -1;
  };
  const auto comes_first = [&](Index one, Index other) {
    const auto head = [&](Index row) {
      return std::tuple(rows[row].terms[0].unknown, rows[row].at_most, rows[row].terms.size(),
                        sign_of(row) * sides[row].value, sides[row].error);
    };
    if (head(one) != head(other)) return head(one) < head(other);
    const auto key = [&](Index row) {
      return [sign = sign_of(row)](const Term& term) { return std::pair(term.unknown, sign * term.coefficient.value); };
    };
    return std::ranges::lexicographical_compare(rows[one].terms, rows[other].terms, {}, key(one), key(other));
  };
  std::vector<Index> useful, exact;
  for (Index row = 0; row < std::ssize(rows); ++row) {
    const std::vector<Term>& terms = rows[row].terms;
    // Of two inequalities that differ only within the error of their sides, the tighter lies within it too.
    const bool is_exact = (sides[row].error == 0 || rows[row].at_most) &&
                          std::ranges::all_of(terms, [](const Term& term) { return term.coefficient.error == 0; });
    if (!terms.empty() || sides[row].error != 0 || sides[row].value != 0)
      (is_exact && !terms.empty() ? exact : useful).push_back(row);
  }
  std::ranges::stable_sort(exact, comes_first);
  std::ranges::unique_copy(exact, std::back_inserter(useful), std::not_fn(comes_first));
  std::ranges::sort(useful);
  return useful;
}

/// The rows that say X(i,j) >= 0 off the diagonal of a matrix.
bool is_sign_row(const Equation& row, Rounded rhs) {
  if (!row.at_most || row.terms.size() != 1 || rhs.value != 0 || rhs.error != 0) return false;
  const auto& [unknown, coefficient] = row.terms[0];
  return !unknown.is_free() && unknown.row != unknown.col && coefficient.value < -coefficient.error;
}

/// One of those rows, as part of a doubly nonnegative variable.
struct SignRow {
  Unknown unknown;
  Index row = 0;
  double coefficient = 0;
};

/// Makes a matrix doubly nonnegative if each of its entries has such a row, and moves those out of `useful`. Sorted.
std::vector<SignRow> take_sign_rows(const System& system, const Sides& sides, std::vector<Variable>& variables,
                                    std::vector<Index>& useful) {
  std::vector<SignRow> found;
  for (const Index row : useful) {
    const Equation& equation = system.rows[row];
    if (is_sign_row(equation, sides.rhs[row]))
      found.push_back({equation.terms[0].unknown, row, equation.terms[0].coefficient.value});
  }
  std::ranges::stable_sort(found, {}, &SignRow::unknown);
  const auto same_entry = [](const SignRow& a, const SignRow& b) { return a.unknown == b.unknown; };
  found.erase(std::unique(found.begin(), found.end(), same_entry), found.end());
  std::vector<SignRow> taken;
  auto next = found.begin();
  for (Index end = 0; auto& [cone, order] : variables) {
    end += order;
    const auto first = std::exchange(
        next, std::find_if(next, found.end(), [&](const SignRow& sign) { return sign.unknown.row >= end; }));
    if (next == first || next - first != order * (order - 1) / 2) continue;
    cone = Cone::doubly_nonnegative;
    taken.insert(taken.end(), first, next);
  }
  std::vector<bool> is_taken(system.rows.size());
  for (const SignRow& sign : taken) is_taken[sign.row] = true;
  std::erase_if(useful, [&](Index row) { return is_taken[row]; });
  return taken;
}

/// The model of what elimination has left. Free variables that still occur get the last indices of X.
class Remainder {
 public:
  Remainder(const System& system, const Sides& sides)
      : model_{.variables = system.variables, .goal = system.goal},
        rows_(useful_rows(system.rows, sides.rhs)),
        sign_rows_(take_sign_rows(system, sides, model_.variables, rows_)),
        index_of_free_(system.free, -1) {
    for (const Variable& variable : model_.variables) order_ += static_cast<int>(variable.order);
    const int without_free = order_;
    model_.objective = linear(sides.objective);
    model_.constant = sides.constant.value;
    model_.constant_error = sides.constant.error;
    model_.rows.reserve(rows_.size());
    for (const Index row : rows_) {
      const Equation& equation = system.rows[row];
      model_.rows.push_back({linear(equation.terms), equation.at_most ? Sense::at_most : Sense::equal,
                             sides.rhs[row].value, sides.rhs[row].error});
    }
    if (order_ > without_free) model_.variables.push_back({Cone::free, order_ - without_free});
    if (order_ == 0) model_.variables.push_back({Cone::nonnegative, 1});  // A model needs one.
  }

  [[nodiscard]] Index rows() const { return std::ssize(rows_); }

  ModelResult solve(Options options, Point start) {
    if (!std::ranges::all_of(model_.variables, &ConeType::is_matrix, type_of)) options.trace_bound.reset();
    ModelSolver solver(std::move(model_));
    try {
      solver.warm_start(std::move(start));
    } catch (const std::invalid_argument&) {
      solver.warm_start({});  // The start was for a program of another shape.
    }
    return solver.solve(options);
  }

  void spread(const ModelResult& result, Vector& free, Vector& dual) const {
    if (result.dual.size() > 0) dual(rows_) = result.dual;
    for (const auto& [row, col, value] : result.entry_duals) {
      const SignRow& sign = *std::ranges::lower_bound(sign_rows_, Unknown{row, col}, {}, &SignRow::unknown);
      dual[sign.row] = value / sign.coefficient;
    }
    for (Index k = 0; k < free.size() && result.values.size() > 0; ++k) {
      if (index_of_free_[k] >= 0) free[k] = result.values[index_of_free_[k]];
    }
  }

 private:
  Linear linear(const std::vector<Term>& terms) {
    Linear sum;
    for (auto [unknown, coefficient] : terms) {
      if (unknown.is_free()) {
        int& index = index_of_free_[unknown.col];
        if (index < 0) index = order_++;
        unknown = {index, index};
      }
      add_term(unknown.row, unknown.col, coefficient.value, false, sum);
      if (coefficient.error > 0) sum.matrix.errors.push_back({unknown.row, unknown.col, coefficient.error});
    }
    return sum;
  }

  Model model_;
  std::vector<Index> rows_;
  std::vector<SignRow> sign_rows_;
  std::vector<int> index_of_free_;
  int order_ = 0;
};

}  // namespace

SystemResult solve_system(const Elimination& elimination, Sides sides, const Options& options, Point start) {
  const System& system = elimination.system();
  SystemResult result{.free = Vector::Zero(system.free), .dual = Vector::Zero(std::ssize(system.rows))};
  const Elimination::Taken taken = elimination.substitute_forward(sides);
  Remainder remainder(system, std::exchange(sides, {}));
  result.rows = remainder.rows();
  result.reduced = remainder.solve(options, std::move(start));
  remainder.spread(result.reduced, result.free, result.dual);
  elimination.substitute_back(taken, result);
  return result;
}

}  // namespace specbundle::modelling
