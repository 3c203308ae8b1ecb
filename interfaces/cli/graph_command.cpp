#include "binary/solve.hpp"
#include "certificate/sections.hpp"
#include "graph/exact/search.hpp"
#include "interfaces/cli/commands.hpp"
#include "interfaces/cli/run.hpp"
#include "io/csdp_solution.hpp"
#include "io/graph/cut_file.hpp"
#include "io/graph/formats.hpp"
#include "io/sdpa.hpp"

namespace specbundle::cli {
namespace {

Problem relaxation_of(const Graph& graph, const Arguments& arguments) {
  if (arguments.command == "theta") return theta_problem(graph, arguments.complement);
  return arguments.command == "bisect" ? bisect_problem(graph, arguments.parts) : maxcut_problem(graph);
}

/// A relaxation that is exported gets a section of its own.
std::string exported_section(const Graph& graph, const Arguments& arguments, Result result, const Options& options) {
  if (arguments.exported.empty() || arguments.exports_graph()) return "";
  const Problem problem = relaxation_of(graph, arguments);
  if (arguments.command == "theta") certificate::raise_theta(problem, result);
  return certificate::semidefinite_section(problem, result, options);
}

Result run_theta(const Graph& graph, const Arguments& arguments, Point start, Run& run, Json& extra) {
  Result result = theta_from(std::move(start), graph, run.options_before_attaining(), arguments.complement);
  run.certify([&](const Options& options) {
    const std::string own = certificate::theta_section(graph, arguments.complement, result, options);
    return own + exported_section(graph, arguments, result, options);
  });
  if (std::isfinite(result.bound)) extra["integer_bound"] = std::floor(result.bound);
  return result;
}

void add_cut(double weight, double bound, bool is_optimal, Json& extra) {
  extra["cut"] = weight;
  extra["cut_gap"] = relative_gap(weight, bound);
  extra["cut_is_optimal"] = is_optimal;
}

int run_search(const GraphFile& input, const Arguments& arguments, Run& run, Json extra) {
  const bool balanced = arguments.command == "bisect";
  const SearchOptions search = run.search_options(input.names, input.graph.vertices, 0, arguments.parts - 1);
  Options options = run.options();
  options.cutoff = arguments.options.cutoff;
  const graph::SearchCall call{options, search, arguments.workers, arguments.exact};
  if (!balanced && arguments.command != "maxcut") {
    const SearchResult result =
        arguments.command == "stable"
            ? binary::solve_stable(input.graph, input.vertex_weights, arguments.complement, call)
            : binary::solve_cluster(input.graph, arguments.size, call);
    if (!result.solution.empty())
      run.write(arguments.assignment,
                [&](io::OutputFile& file) { io::write_cut(file, input.names, result.solution, "vertex,value"); });
    return run.finish(result, 1, extra);
  }
  const SearchResult result = graph::search_cuts(
      input.graph, balanced ? graph::Goal::smallest_bisection : graph::Goal::largest_cut, arguments.parts, call);
  run.write(arguments.cut, [&](io::OutputFile& file) { io::write_cut(file, input.names, result.solution); });
  add_cut(result.value, result.bound, result.status == Status::optimal, extra);
  return run.finish(result, balanced ? -1 : 1, extra);
}

Result run_cut(const GraphFile& input, const Arguments& arguments, Point start, Run& run, Json& extra) {
  const CutOptions options{arguments.triangles, arguments.parts, std::move(start), arguments.improve_seconds};
  CutResult result = (arguments.command == "bisect" ? bisect : maxcut)(input.graph, run.options(), options);
  run.write(arguments.cut, [&](io::OutputFile& file) { io::write_cut(file, input.names, result.cut.part); });
  run.certify([&](const Options& asked) {
    const std::string own =
        certificate::cut_section(input.graph, arguments.command == "bisect", arguments.parts, result);
    return own + exported_section(input.graph, arguments, result.relaxation, asked);
  });
  add_cut(result.cut.weight, result.bound, result.cut_is_optimal, extra);
  if (result.integer_bound) extra["integer_bound"] = *result.integer_bound;
  if (arguments.triangles) {
    extra["cuts"] = result.relaxation.cuts.size();
    extra["separation"] = result.partial_separation ? "partial" : "full";
  }
  return std::move(result.relaxation);
}

}  // namespace

int run_graph(const Arguments& arguments) {
  Run run(arguments, arguments.command == "bisect" ? -1 : 1);
  GraphFile input = read_graph(arguments.input, arguments.graph_file);
  const Graph& graph = input.graph;
  const bool is_theta = arguments.command == "theta";
  if ((is_theta || arguments.command == "stable") &&
      std::ranges::any_of(graph.edges, [](const Edge& edge) { return edge.weight != 1; })) {
    input.warnings.push_back(arguments.input + ": warning: " + arguments.command + " ignores the edge weights");
  }
  run.describe_input(input.description, input.warnings);
  if (arguments.parts < 2 || arguments.parts > std::max(2, graph.vertices)) {
    throw FileError(
        fmt::format("{}: --parts must lie between 2 and the number of vertices, {}", arguments.input, graph.vertices));
  }

  Json extra = {
      {"file", arguments.input},
      {"graph",
       {{"format", io::format_name(input.format)}, {"vertices", graph.vertices}, {"edges", graph.edges.size()}}},
      {"warnings", input.warnings}};
  const bool is_program = !binary::are_all_one(input.vertex_weights);
  run.warn_unless_checker_reads(input.format == GraphFormat::rudy && input.names.empty() && input.warnings.empty() &&
                                !is_program);
  run.save(arguments.exports_graph() ? arguments.exported : "", [&](const std::string& path) {
    is_program ? write_opb(path, graph, input.vertex_weights, arguments.complement) : write_rudy(path, graph);
  });
  if (arguments.is_search()) return run_search(input, arguments, run, std::move(extra));
  Point start = run.needs_problem() ? run.start(relaxation_of(graph, arguments)) : Point();
  const Result result = is_theta ? run_theta(graph, arguments, std::move(start), run, extra)
                                 : run_cut(input, arguments, std::move(start), run, extra);
  run.write(arguments.exports_graph() ? "" : arguments.exported,
            [&](io::OutputFile& file) { io::write_sdpa(file, relaxation_of(graph, arguments), result.cuts); });
  run.write(arguments.solution,
            [&](io::OutputFile& file) { io::write_csdp_solution(file, relaxation_of(graph, arguments), result); });
  return run.finish(result, extra);
}

}  // namespace specbundle::cli
