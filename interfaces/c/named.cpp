#include "interfaces/c/named.hpp"

#include <cmath>

#include "base/require.hpp"
#include "base/steps.hpp"
#include "binary/solve.hpp"
#include "io/output_file.hpp"
#include "proof/orientation.hpp"

namespace specbundle::c {
namespace {

Index whole_number(double value) {
  require(value >= 0 && value == std::floor(value), "the setting must be a whole number that is not negative");
  return value < 9e18 ? static_cast<Index>(value) : std::numeric_limits<Index>::max();
}

int small_number(double value) { return static_cast<int>(std::min<Index>(whole_number(value), 1 << 30)); }

template <typename Array>
std::vector<double> flattened(const Array& array) {
  return {array.data(), array.data() + array.size()};
}

void add_cuts(const std::vector<Row>& cuts, Results& results) {
  auto& arrays = results.arrays;
  for (const char* name : {"cut_senses", "cut_rhs", "cut_numbers", "cut_rows", "cut_cols", "cut_values"})
    arrays[name] = {};
  for (double number = 0; const Row& cut : cuts) {
    arrays["cut_senses"].push_back(static_cast<int>(cut.sense));
    arrays["cut_rhs"].push_back(cut.rhs);
    for (const auto& [row, col, value] : cut.matrix.entries) {
      arrays["cut_numbers"].push_back(number);
      arrays["cut_rows"].push_back(row);
      arrays["cut_cols"].push_back(col);
      arrays["cut_values"].push_back(value);
    }
    ++number;
  }
  results.numbers["cuts"] = static_cast<double>(cuts.size());
}

Results search_results(const SearchResult& result, const char* value, const char* solution) {
  return {{{"status", std::string(name(result.status))},
           {"bound_kind", std::string(name(result.bound_kind))},
           {"remark", result.remark}},
          {{"bound", result.bound}, {value, result.value}, {"nodes", result.nodes}, {"seconds", result.seconds}},
          {{solution, flattened(result.solution)}}};
}

SearchOptions search_options(const Settings& settings) {
  SearchOptions search{.improve_seconds = settings.improve_seconds, .start = settings.start};
  if (!settings.sdp.on_progress) return search;
  search.on_progress = [&watch = settings.sdp.on_progress](const SearchProgress& step) {
    const double size = 1 + std::abs(step.bound) + std::abs(step.value);
    const double gap = std::isfinite(size) ? std::abs(step.bound - step.value) / size : 1;
    watch({step.nodes, step.seconds, step.bound, step.value, {0, 0, gap}});
  };
  return search;
}

/// A search reports its progress through search_options().
Options quiet_options(const Settings& settings) {
  Options options = settings.sdp;
  options.on_progress = nullptr;
  return options;
}

void export_graph(const Graph& graph, const Settings& settings) {
  if (!settings.exported.empty()) write_rudy(settings.exported, graph);
}

SearchResult with_certificate(const Settings& settings,
                              const std::function<SearchResult(const DiscreteOptions&)>& search) {
  DiscreteOptions how{settings.exact, search_options(settings)};
  if (settings.certificate.empty()) return search(how);
  SearchCertificate certificate(settings.certificate, how.search);
  SearchResult result = search(how);
  certificate.commit();
  return result;
}

Results assignment_results(const SearchResult& found) { return search_results(found, "value", "assignment"); }

Results search_cut(const Graph& graph, const Settings& settings, bool balanced, int parts) {
  export_graph(graph, settings);
  const SearchResult found = with_certificate(settings, [&](const DiscreteOptions& how) {
    return (balanced ? equipartition : max_k_cut)(graph, parts, quiet_options(settings), how);
  });
  Results results = search_results(found, "cut", "part");
  results.numbers["cut_is_optimal"] = found.status == Status::optimal ? 1 : 0;
  return results;
}

Results run_cut(const Graph& graph, const Settings& settings, bool balanced) {
  if (settings.exact) return search_cut(graph, settings, balanced, balanced ? settings.parts : 2);
  require(settings.start.empty(), "a start needs an exact search");
  const proof::Orientation orientation(balanced ? Goal::minimise : Goal::maximise, {});
  const CutOptions how{
      .triangles = settings.triangles, .parts = settings.parts, .improve_seconds = settings.improve_seconds};
  export_graph(graph, settings);
  CutResult found = (balanced ? bisect : maxcut)(graph, orientation.standard(settings.before_certificate()), how);
  if (!settings.certificate.empty() && balanced)
    write_bisect_certificate(settings.certificate, graph, found, settings.parts);
  if (!settings.certificate.empty() && !balanced) write_maxcut_certificate(settings.certificate, graph, found);
  Results results = results_of(found.relaxation);
  for (const char* name : {"primal_objective", "dual_objective", "attained"})
    results.numbers[name] *= orientation.sign();
  results.numbers["bound"] = found.bound;
  results.numbers["cut"] = found.cut.weight;
  results.numbers["cut_is_optimal"] = found.cut_is_optimal ? 1 : 0;
  if (found.integer_bound) results.numbers["integer_bound"] = *found.integer_bound;
  results.arrays["part"] = flattened(found.cut.part);
  return results;
}

}  // namespace

void Settings::set(std::string_view name, double value) {
  const auto optional = std::isnan(value) ? std::nullopt : std::optional(value);
  const ByName<std::function<void()>> setters = {
      {"tolerance", [&] { sdp.tolerance = convex.tolerance = value; }},
      {"time_limit", [&] { sdp.time_limit = convex.time_limit = value; }},
      {"iteration_limit", [&] { sdp.iteration_limit = whole_number(value); }},
      {"threads", [&] { sdp.threads = small_number(value); }},
      {"seed", [&] { sdp.seed = whole_number(value); }},
      {"max_rank", [&] { sdp.max_rank = whole_number(value); }},
      {"trace_bound", [&] { sdp.trace_bound = optional; }},
      {"cutoff", [&] { sdp.cutoff = optional; }},
      {"attain", [&] { sdp.attain = !optional    ? Attain::automatic
                                    : value != 0 ? Attain::always
                                                 : Attain::never; }},
      {"give_up", [&] { sdp.give_up = value != 0; }},
      {"keep_cuts", [&] { keeps_cuts = value != 0; }},
      {"failure_probability", [&] { sdp.failure_probability = value; }},
      {"max_calls", [&] { convex.max_calls = whole_number(value); }},
      {"bundle_size", [&] { convex.bundle_size = whole_number(value); }},
      {"target", [&] { convex.target = optional; }},
      {"unbounded_below", [&] { convex.unbounded_below = value; }},
      {"triangles", [&] { triangles = value != 0; }},
      {"exact", [&] { exact = value != 0; }},
      {"complement", [&] { complement = value != 0; }},
      {"maximise", [&] { maximise = value != 0; }},
      {"parts", [&] { parts = small_number(value); }},
      {"improve_seconds", [&] { improve_seconds = value; }}};
  const auto found = setters.find(name);
  if (found == setters.end()) throw std::invalid_argument("no setting is named " + std::string(name));
  found->second();
}

void Settings::set_path(std::string_view name, std::string path) {
  if (name != "certificate" && name != "export") throw std::invalid_argument("no path is named " + std::string(name));
  (name == "export" ? exported : certificate) = std::move(path);
}

Options Settings::before_certificate() const {
  Options options = sdp;
  if (certificate.empty()) return options;
  io::OutputFile::check(certificate);
  options.proof = Proof::cholesky;
  return options;
}

void Settings::set_separator(const Separator& separator) {
  sdp.separator = keeps_cuts ? CutFamily{separator, [](const Row& /*cut*/) { return true; }} : separator;
}

Results results_of(const Result& result) {
  Results results{{{"status", std::string(name(result.status))},
                   {"bound_kind", std::string(name(result.bound_kind))},
                   {"attained_kind", std::string(name(result.attained_kind))},
                   {"remark", result.remark},
                   {"steps", describe(result.steps)}},
                  {{"bound", result.bound},
                   {"attained", result.attained},
                   {"primal_objective", result.primal_objective},
                   {"dual_objective", result.dual_objective},
                   {"primal_error", result.errors.primal},
                   {"dual_error", result.errors.dual},
                   {"gap", result.errors.gap},
                   {"iterations", result.iterations},
                   {"rank", result.factor.cols()},
                   {"seconds", result.seconds},
                   {"infeasibility_proved", result.infeasibility_proved ? 1 : 0},
                   {"proved_without_ray", result.proved_without_ray ? 1 : 0},
                   {"least_solution_size", result.least_solution_size},
                   {"dual_radius", result.dual_radius}}};
  results.arrays["dual"] = flattened(result.dual);
  results.arrays["factor"] = flattened(result.factor);
  add_cuts(result.cuts, results);
  return results;
}

Results results_of(const ModelResult& result) {
  Results results = results_of(static_cast<const Result&>(result));
  results.arrays["values"] = flattened(result.values);
  results.arrays["imaginary_factor"] = flattened(result.imaginary_factor);
  for (const char* name : {"entry_rows", "entry_cols", "entry_duals"}) results.arrays[name] = {};
  for (const auto& [row, col, value] : result.entry_duals) {
    results.arrays["entry_rows"].push_back(row);
    results.arrays["entry_cols"].push_back(col);
    results.arrays["entry_duals"].push_back(value);
  }
  // An array cannot hand the cuts back, so their multipliers stay behind.
  const Index rows = std::max<Index>(result.start.dual.size() - std::ssize(result.start.cuts), 0);
  results.arrays["start_dual"] = flattened(result.start.dual.head(rows));
  results.arrays["start_factor"] = flattened(result.start.factor);
  results.numbers["rank"] = static_cast<double>(std::max(result.factor.cols(), result.start.factor.cols()));
  return results;
}

Results results_of(const Minimum& minimum) {
  return {{{"status", std::string(name(minimum.outcome))}},
          {{"value", minimum.value},
           {"upper_bound", minimum.upper_bound},
           {"calls", minimum.calls},
           {"seconds", minimum.seconds}},
          {{"point", flattened(minimum.point)},
           {"primal", flattened(minimum.primal)},
           {"subgradient", flattened(minimum.subgradient)}}};
}

Results run_maxcut(const Graph& graph, const Settings& settings) { return run_cut(graph, settings, false); }

Results run_bisect(const Graph& graph, const Settings& settings) { return run_cut(graph, settings, true); }

ModelResult run_model(ModelSolver& solver, const Settings& settings) {
  ModelResult result = solver.solve(settings.before_certificate());
  if (settings.certificate.empty() && settings.exported.empty()) return result;
  Problem problem = solver.standard_form();
  Result answer = solver.standard_answer(result);
  std::ranges::move(std::exchange(answer.cuts, {}), std::back_inserter(problem.rows));
  if (!settings.exported.empty()) write_sdpa(settings.exported, problem);
  if (!settings.certificate.empty()) write_certificate(settings.certificate, problem, answer, settings.sdp);
  return result;
}

void write_conic_files(const ConicProgram& program, const Settings& settings, ConicResult& result) {
  const Goal goal = settings.maximise ? Goal::maximise : Goal::minimise;
  if (!settings.exported.empty()) write_cbf(settings.exported, program, goal);
  if (!settings.certificate.empty()) write_certificate(settings.certificate, program, result, settings.sdp, goal);
}

Results run_theta(const Graph& graph, const Settings& settings) {
  export_graph(graph, settings);
  Result result = theta(graph, settings.before_certificate(), settings.complement);
  if (!settings.certificate.empty())
    write_theta_certificate(settings.certificate, graph, result, settings.sdp, settings.complement);
  Results results = results_of(result);
  if (std::isfinite(result.bound)) results.numbers["integer_bound"] = std::floor(result.bound);
  return results;
}

Results run_qubo(const Qubo& problem, const Settings& settings) {
  require(settings.exact || settings.start.empty(), "a start needs an exact search");
  if (!settings.exported.empty()) write_opb(settings.exported, {problem, {}, settings.maximise});
  return assignment_results(with_certificate(settings, [&](const DiscreteOptions& how) {
    return qubo(problem, settings.exact ? quiet_options(settings) : settings.sdp,
                {settings.maximise, settings.exact, settings.triangles, how.search});
  }));
}

Results run_max_k_cut(const Graph& graph, const Settings& settings) {
  return search_cut(graph, settings, false, settings.parts);
}

Results run_stable(const Graph& graph, const VertexWeights& weights, const Settings& settings) {
  if (binary::are_all_one(weights)) {
    export_graph(graph, settings);
  } else if (!settings.exported.empty()) {
    write_opb(settings.exported, graph, weights, settings.complement);
  }
  return assignment_results(with_certificate(settings, [&](const DiscreteOptions& how) {
    return (settings.complement ? clique : stable_set)(graph, quiet_options(settings), how, weights);
  }));
}

Results run_cluster(const Graph& graph, int size, const Settings& settings) {
  export_graph(graph, settings);
  return assignment_results(with_certificate(
      settings, [&](const DiscreteOptions& how) { return cluster(graph, size, quiet_options(settings), how); }));
}

Results run_bqp(const BinaryProgram& program, const Settings& settings) {
  if (!settings.exported.empty()) write_opb(settings.exported, program);
  return assignment_results(with_certificate(
      settings, [&](const DiscreteOptions& how) { return bqp(program, quiet_options(settings), how); }));
}

}  // namespace specbundle::c
