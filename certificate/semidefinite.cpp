// The points of an SDPA file.
#include "base/arithmetic.hpp"
#include "base/require.hpp"
#include "base/statement.hpp"
#include "base/thread_scope.hpp"
#include "certificate/file.hpp"
#include "certificate/sections.hpp"
#include "pipeline/attain.hpp"
#include "proof/faces.hpp"
#include "proof/prover.hpp"
#include "proof/validate.hpp"

namespace specbundle {
namespace certificate {
namespace {

Problem with_cuts(Problem problem, const std::vector<Row>& cuts) {
  problem.rows.insert(problem.rows.end(), cuts.begin(), cuts.end());
  return problem;
}

/// The checker reads decimals, each of which may be a rounding away from its double.
Problem as_written(Problem problem) {
  problem.opposites_are_exact = true;
  problem.objective.relative_error += kUnitRoundoff;
  for (Row& row : problem.rows) row.matrix.relative_error += kUnitRoundoff;
  return problem;
}

/// The radii of y that the decimals need, if Z is proved psd in all of that box.
std::optional<Vector> radii_as_written(const Problem& problem, const Vector& dual, bool is_ray) {
  const Problem written = as_written(problem);
  proof::FreeVariables free(written);
  if (is_ray) free.drop_costs();
  std::optional<proof::NearbyPoint> nearby = proof::enclose_nearby(written, dual, free, is_ray ? 0 : 1);
  proof::CholeskyProver prover(kInfinity, kInfinity);
  if (!nearby || prover.prove(std::move(nearby->slack), kInfinity, true) != proof::Verdict::proved) return {};
  return free.radii(dual);
}

/// Names the scalars of free variables, whose entries of Z must be exactly 0. Returns the radii of y that allow that.
Vector state_free_variables(const Problem& problem, const Vector& dual, bool is_ray, std::string& text) {
  proof::FreeVariables free(problem);
  if (free.indices().empty()) return Vector::Zero(dual.size());
  if (is_ray) free.drop_costs();
  std::optional<Vector> radii = free.are_all_known() ? radii_as_written(problem, dual, is_ray) : std::nullopt;
  if (!radii) radii = free.radii(dual);  // the box of the solve's own proof
  if (!radii) return Vector::Zero(dual.size());
  for (const int index : free.indices()) Statement(text, "tight") << index;
  return *radii;
}

void state_dual(const Problem& problem, const Vector& dual, bool is_ray, std::string& text) {
  text += is_ray ? "dual-ray\n" : "dual\n";
  const Vector radii = state_free_variables(problem, dual, is_ray, text);
  std::vector<Entry> pattern = is_ray ? std::vector<Entry>() : problem.objective.entries;
  for (Index row = 0; row < dual.size(); ++row) {
    if (dual[row] == 0 && radii[row] == 0) continue;
    Statement(text, "value") << row << row << dual[row] << radii[row];
    pattern.insert(pattern.end(), problem.rows[row].matrix.entries.begin(), problem.rows[row].matrix.entries.end());
  }
  Statement(text, "order").list(SparseCholesky(upper_matrix(order(problem), pattern)).permutation());
}

/// After the others, the last row is its own ray.
void state_refutation(const Problem& problem, std::string& text) {
  const std::vector<Index> rows = proof::find_face(problem).refutation;
  require(!rows.empty(), "the result is not one of this problem");
  text += "dual-ray\n";
  for (const Index row : std::span(rows).first(rows.size() - 1)) Statement(text, "face") << row;
  Statement(text, "value") << rows.back() << rows.back() << (problem.rows[rows.back()].rhs < 0 ? 1 : -1) << 0;
}

void state_primal(const proof::InnerPoint& point, bool is_ray, std::string& text) {
  text += is_ray ? "primal-ray\n" : "primal\n";
  for (Index index = 0; index < point.factor.rows(); ++index) {
    const auto row = point.factor.row(index);
    Index length = row.size();
    while (length > 0 && row[length - 1] == 0) --length;
    if (length == 0) continue;
    const int power = std::ilogb(row.lpNorm<Eigen::Infinity>()) - proof::kFactorBits;
    Statement statement(text, "factor");
    statement << index << power << length;
    for (const double value : row.head(length)) statement << std::llrint(std::ldexp(value, -power));
  }
  for (Index k = 0; const auto& [row, col, value] : point.entries) {
    if (const double radius = point.radii[k++]; value != 0 || radius != 0)
      Statement(text, "value") << row << col << value << radius;
  }
  for (const proof::Dependency& dependency : point.dependencies) {
    for (const auto& [row, weight] : std::span(dependency).subspan(1))
      Statement(text, "add") << dependency[0].first << row << weight;
  }
}

/// A ray is a feasible point of the rows without their sides, with <C,X> = 1.
void state_primal_ray(Problem problem, const Result& ray, const Options& options, std::string& text) {
  for (Row& row : problem.rows) row.rhs = row.rhs_error = 0;
  problem.rows.push_back({std::exchange(problem.objective, {}), Sense::equal, 1});
  Result start{{Vector::Zero(std::ssize(problem.rows)), ray.factor}, Status::optimal};
  start.seconds = ray.seconds;
  Options asked = options;
  asked.attain = Attain::always;
  const std::optional<proof::InnerPoint> point = pipeline::find_inner_point(problem, start, asked, solve_from);
  if (!point) throw Uncertified("no ray of X was found inside the cone");
  state_primal(*point, true, text);
}

void state_points(const Problem& problem, Result& result, const Options& options, std::string& text) {
  prove_by_factoring(problem, result);
  const bool has_bound = result.bound_kind >= BoundKind::certified;
  if (has_bound) state_dual(problem, result.dual, false, text);
  const std::optional<proof::InnerPoint> point = pipeline::find_inner_point(
      problem, result, attaining(options, result), options.attain == Attain::always ? solve_from : nullptr);
  if (!point && !has_bound) throw Uncertified("neither side of the optimum is proved");
  if (!point) return;
  state_primal(*point, false, text);
  std::tie(result.attained, result.attained_kind) = std::pair(point->value, BoundKind::certified);
}

}  // namespace

Options attaining(Options options, const Result& result) {
  constexpr double kSpareSeconds = 4, kSpareShare = 0.2;
  if (options.attain == Attain::automatic)
    options.time_limit = std::min(options.time_limit, kSpareSeconds + (1 + kSpareShare) * result.seconds);
  if (options.attain != Attain::never) options.attain = Attain::always;
  options.separator = {};
  return options;
}

void prove_by_factoring(const Problem& problem, Result& result) {
  if (result.bound_kind != BoundKind::probabilistic) return;
  const Options options{.proof = Proof::cholesky};
  const Problem whole = with_cuts(problem, result.cuts);
  const proof::Bound bound = proof::Prover(whole, options).prove(result.dual);
  if (bound.kind() < BoundKind::certified) throw Uncertified("no factorisation proves the bound");
  bound.state_in(result);
}

std::string semidefinite_section(const Problem& problem, Result& result, const Options& options,
                                 std::string_view name) {
  if (!result.cuts.empty()) {
    // A point that meets the cuts in use need not meet the others, so the result gains no attained value.
    Result plain = result;
    std::string text = semidefinite_section(with_cuts(problem, std::exchange(plain.cuts, {})), plain, options, name);
    proof::Bound(plain).state_in(result);
    return text;
  }
  const StandardArithmetic arithmetic;
  const ThreadScope threads(1);
  const auto has_operator = [](const Row& row) { return !row.matrix.operators.empty(); };
  if (!problem.objective.operators.empty() || std::ranges::any_of(problem.rows, has_operator))
    throw Uncertified("a file cannot hold the problem's operator");
  require(result.dual.size() == std::ssize(problem.rows), "the result is not one of this problem");
  std::string text;
  Statement(text, "problem") << name;
  if (result.status != Status::primal_infeasible && result.status != Status::dual_infeasible) {
    state_points(problem, result, options, text);
  } else if (!result.infeasibility_proved) {
    throw Uncertified("the ray holds only within the tolerance");
  } else if (result.status == Status::dual_infeasible) {
    state_primal_ray(problem, result, options, text);
  } else if (result.proved_without_ray) {
    state_refutation(problem, text);
  } else {
    state_dual(problem, result.dual, true, text);
  }
  return text += "end\n";
}

}  // namespace certificate

void write_certificate(const std::string& path, const Problem& problem, Result& result, const Options& options) {
  Problem checked = problem;
  proof::Validator(checked.blocks).prepare(checked);
  certificate::save(path, [&] { return certificate::semidefinite_section(checked, result, options); });
}

}  // namespace specbundle
