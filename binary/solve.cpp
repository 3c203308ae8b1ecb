#include "binary/solve.hpp"

#include "base/arithmetic.hpp"
#include "base/require.hpp"
#include "binary/components.hpp"

namespace specbundle::binary {
namespace {

Rows whole_rows(const BinaryProgram& program) {
  Rows rows;
  rows.reserve(program.rows.size());
  try {
    for (const BinaryRow& row : program.rows) rows.push_back(WholeRow::of(row, program.objective.variables));
  } catch (const std::invalid_argument& error) {
    throw std::invalid_argument("row " + std::to_string(rows.size()) + ": " + error.what());
  }
  return rows;
}

/// The first row that it breaks.
std::optional<Index> broken_row(const Rows& rows, std::vector<int> x) {
  x.insert(x.begin(), 0);
  const auto broken = std::ranges::find_if(rows, [&](const WholeRow& row) { return !row.holds(x); });
  return broken == rows.end() ? std::nullopt : std::optional(broken - rows.begin());
}

bool is_empty(const Guidance& guidance) { return !guidance.cuts && !guidance.heuristic && !guidance.branch; }

}  // namespace

void validate_objective(const Qubo& objective, const std::vector<int>& start) {
  require(objective.variables >= 1 && objective.variables < kLargestOrder,
          "a quadratic program needs between 1 and 99,999,999 variables");
  for (const double error : {objective.relative_error, objective.absolute_error})
    require(error >= 0 && error <= kLargestValue, "the errors of the terms must lie between 0 and 1e150");
  for (std::size_t k = 0; k < objective.terms.size(); ++k) {
    const auto [row, col, value] = objective.terms[k];
    if (std::min(row, col) < 0 || std::max(row, col) >= objective.variables)
      throw std::invalid_argument("term " + std::to_string(k) + " has a variable outside the problem");
    if (!(std::abs(value) <= kLargestValue))
      throw std::invalid_argument("term " + std::to_string(k) + " has a value that is not finite or exceeds 1e150");
  }
  graph::require_of_start(
      start.empty() || (std::ssize(start) == objective.variables &&
                        std::ranges::all_of(start, [](int value) { return value == 0 || value == 1; })),
      "the start must have 0 or 1 for each variable");
}

proof::Orientation orientation_of(const Qubo& objective, bool maximise) {
  return {maximise ? Goal::maximise : Goal::minimise, {objective.constant, objective.constant_error}};
}

Rounded value_of(const Qubo& objective, const std::vector<int>& x) {
  Sum value;
  for (const Entry& term : objective.terms) value.add({term.value * x[term.row] * x[term.col]});
  return value.total();
}

double step_of(const Qubo& objective) {
  std::vector<double> values(objective.terms.size());
  std::ranges::transform(objective.terms, values.begin(), &Entry::value);
  return graph::decimal_step(values, objective.relative_error, objective.absolute_error);
}

Rows plain_rows(const BinaryProgram& program) {
  Rows rows;
  for (WholeRow& row : whole_rows(program)) {
    row.divide();
    if (const auto [least, most] = row.range(); least < row.lower && row.lower < row.upper && row.upper < most)
      rows.push_back({row.terms, std::exchange(row.lower, least), most});
    rows.push_back(std::move(row));
  }
  return rows;
}

bool is_feasible(const BinaryProgram& program, const std::vector<int>& x) {
  return !x.empty() && !broken_row(whole_rows(program), x);
}

SearchResult search_with_rows(const BinaryProgram& program, const SearchCall& call, const Guidance& guidance,
                              const std::string& problem) {
  const StandardArithmetic arithmetic;
  const Qubo& objective = program.objective;
  validate_objective(objective, call.search.start);
  const Rows rows = whole_rows(program);
  if (const auto row = call.search.start.empty() ? std::nullopt : broken_row(rows, call.search.start))
    throw graph::BadStart("the start breaks row " + std::to_string(*row) + ", counting from 0");
  const proof::Orientation orientation = orientation_of(objective, program.maximise);
  const auto make = [&] {
    return std::make_unique<Components>(
        term_graph(objective, orientation.sign()), call.is_certified() ? plain_rows(program) : rows, step_of(objective),
        call.options.tolerance, is_empty(guidance) ? nullptr : &guidance, call.is_certified());
  };
  const auto value = [&](const std::vector<int>& x) {
    if (broken_row(rows, x)) throw std::logic_error("a solution of the search breaks a row");
    return orientation.sign() * value_of(objective, x).value;
  };
  return graph::search_program({orientation, {make}, value, {problem}}, call);
}

SearchResult solve_program(const BinaryProgram& program, const SearchCall& call, const Guidance& guidance) {
  if (program.rows.empty() && is_empty(guidance)) return solve_qubo(program.objective, program.maximise, call);
  return search_with_rows(program, call, guidance);
}

}  // namespace specbundle::binary

specbundle::SearchResult specbundle::bqp(const BinaryProgram& program, const Options& options,
                                         const DiscreteOptions& how, const Guidance& guidance) {
  return binary::solve_program(program, {options, how.search, nullptr, how.exact}, guidance);
}
