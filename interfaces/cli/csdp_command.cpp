// Behaves as the csdp program does for the tools that call it: its arguments, files, closing lines and exit statuses.
#include <filesystem>

#include "base/thread_scope.hpp"
#include "interfaces/cli/commands.hpp"
#include "interfaces/cli/signals.hpp"
#include "interfaces/cli/terminal.hpp"
#include "io/csdp_parameters.hpp"
#include "io/csdp_problem.hpp"
#include "io/csdp_solution.hpp"
#include "proof/measure.hpp"
#include "specbundle/solver.hpp"

namespace specbundle::cli {
namespace {

enum CsdpStatus : int {
  kSolved = 0,
  kPrimalInfeasible = 1,
  kDualInfeasible = 2,
  kReducedAccuracy = 3,
  kLackOfProgress = 7,
  kStoppedBySignal = 10,
  kNoProblemFile = 200,
  kBadProblemFile = 201,
  kBadStartFile = 202,
  kCannotWriteSolution = 204,
  kOutOfMemory = 205,
  kInternalError = 206,
};

CsdpStatus csdp_status(const Result& result, const io::CsdpParameters& wanted) {
  // CSDP's margin for a partial success.
  constexpr double kReduced = 1000;
  if (result.status == Status::primal_infeasible) return kPrimalInfeasible;
  if (result.status == Status::dual_infeasible) return kDualInfeasible;
  if (result.status == Status::interrupted) return kStoppedBySignal;
  const Errors& errors = result.errors;
  const double excess = std::max({errors.primal / wanted.primal_tolerance, errors.dual / wanted.dual_tolerance,
                                  errors.gap / wanted.gap_tolerance});
  return excess <= 1 ? kSolved : excess <= kReduced ? kReducedAccuracy : kLackOfProgress;
}

/// A y for which sum y_i A_i is psd and not 0. It is the ray that shows that no psd X has A(X + I) = 0.
std::optional<Vector> direction_in_cone(Problem problem, Options options) {
  for (Row& row : problem.rows) {
    for (const Entry& entry : row.matrix.entries) row.rhs -= entry.row == entry.col ? entry.value : 0;
  }
  problem.objective = {};
  options.on_progress = {};
  Result found = solve(std::move(problem), options);
  if (found.status != Status::primal_infeasible || found.proved_without_ray) return std::nullopt;
  return std::move(found.dual);
}

/// With b = 0, every feasible y is optimal together with X = 0, however hard other solutions are to find. Callers then
/// want a y other than 0, which CSDP gives them wherever there is one.
Result as_feasibility_problem(const Problem& problem, const Options& options, Result result) {
  const auto is_zero = [](const Row& row) { return row.rhs == 0 && row.rhs_error == 0; };
  if (!std::ranges::all_of(problem.rows, is_zero)) return result;
  if (result.status == Status::stalled) {
    result.factor.setZero();
    result.primal_objective = result.errors.primal = result.errors.gap = 0;
  }
  if (result.status == Status::optimal && result.dual.isZero(0))
    result.dual = direction_in_cone(problem, options).value_or(result.dual);
  return result;
}

void print_closing_lines(CsdpStatus status, const Problem& problem, const Result& result) {
  if (status == kPrimalInfeasible) {
    fmt::print(
        "Success: SDP is primal infeasible\nCertificate of primal infeasibility: a'*y={:.5e}, ||A'(y)-Z||={:.5e}\n",
        result.dual_objective, 0.0);
    return;
  }
  if (status == kDualInfeasible) {
    fmt::print("Success: SDP is dual infeasible\nCertificate of dual infeasibility: tr(CX)={:.5e}, ||A(X)||={:.5e}\n",
               result.primal_objective, proof::row_residuals(problem, result.factor, 0).norm());
    return;
  }
  fmt::print("{}\n", status == kSolved ? "Success: SDP solved"
                     : status == kReducedAccuracy
                         ? "Partial Success: SDP solved with reduced accuracy"
                         : fmt::format("Failure: return code is {} ", static_cast<int>(status)));
  const proof::Verification found = proof::verify(problem, {result.dual, result.factor}, {});
  const auto error = [&](int number) { return found.dimacs.at(number - 1).value_or(0); };
  fmt::print("Primal objective value: {:.7e} \nDual objective value: {:.7e} \n", result.primal_objective,
             result.dual_objective);
  fmt::print("Relative primal infeasibility: {:.2e} \nRelative dual infeasibility: {:.2e} \n", result.errors.primal,
             result.errors.dual);
  fmt::print("Real Relative Gap: {:.2e} \nXZ Relative Gap: {:.2e} \n", error(5), error(6));
  fmt::print("DIMACS error measures: {:.2e} {:.2e} {:.2e} {:.2e} {:.2e} {:.2e}\n", error(1), error(2), error(3),
             error(4), error(5), error(6));
}

/// `failure` follows the work: it is the status for a bad file at the present stage.
CsdpStatus solve_as_csdp(std::span<const char* const> words, CsdpStatus& failure) {
  const int threads = default_threads();
  const ThreadScope outside_the_solve(1);
  const io::CsdpParameters parameters =
      std::filesystem::exists("param.csdp") ? io::parse_csdp_parameters(io::load("param.csdp")) : io::CsdpParameters();
  Solver solver(io::read_csdp_problem(words[0]));
  if (words.size() > 2) {
    failure = kBadStartFile;
    proof::Candidate start = io::parse_csdp_solution(io::load(words[2]), solver.problem());
    solver.warm_start({std::move(start.dual), std::move(start.factor)});
  }
  failure = kCannotWriteSolution;
  std::error_code unknown;
  if (words.size() > 1 && std::filesystem::equivalent(words[0], words[1], unknown))
    throw FileError(std::string(words[1]) + ": writing it would overwrite the problem");
  if (words.size() > 1) io::OutputFile::check(words[1]);

  const double tolerance =
      std::min({parameters.primal_tolerance, parameters.dual_tolerance, parameters.gap_tolerance, 0.1});
  Options options{.tolerance = tolerance, .threads = threads, .cancel = catch_signals()};
  options.attain = Attain::never;
  options.reduce_to_face = false;  // Its callers round y to fractions, which needs a y of moderate size.
  if (parameters.print_level > 0) {
    fmt::print("specbundle {}, standing in for CSDP\n", SPECBUNDLE_VERSION);
    options.on_progress = [line = 0](const Progress& progress) mutable {
      fmt::print("Iter: {:2} Pobj: {:14.7e} Dobj: {:14.7e} \n", line++, progress.primal_objective,
                 progress.dual_estimate);
    };
  }
  const Result result = as_feasibility_problem(solver.problem(), options, solver.solve(options));
  const CsdpStatus status = csdp_status(result, parameters);
  if (words.size() > 1) {
    io::OutputFile file(words[1]);
    io::write_csdp_solution(file, solver.problem(), result);
    file.commit();
  }
  if (parameters.print_level > 0 && (status == kPrimalInfeasible || status == kDualInfeasible) &&
      !result.infeasibility_proved)
    fmt::print("Not proved: {}.\n", result.remark);
  if (parameters.print_level > 0) print_closing_lines(status, solver.problem(), result);
  return status;
}

}  // namespace

int run_csdp(std::span<const char* const> words) {
  if (words.empty() || words.size() > 3 || std::string_view(words[0]) == "--help") {
    fmt::print("specbundle {}, standing in for CSDP\n\nUsage: csdp PROBLEM [SOLUTION [START]]\n", SPECBUNDLE_VERSION);
    return words.size() == 1 ? kSolved : kNoProblemFile;
  }
  CsdpStatus failure = kBadProblemFile;
  try {
    return solve_as_csdp(words, failure);
  } catch (const FileError& error) {
    fmt::print("{}\n", printable(error.what()));
    return failure;
  } catch (const std::bad_alloc&) {
    std::puts("Storage allocation failed.");
    return kOutOfMemory;
  } catch (const std::exception& error) {
    fmt::print("{}\n", printable(error.what()));
    return kInternalError;
  }
}

}  // namespace specbundle::cli
