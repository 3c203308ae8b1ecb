#include "interfaces/cli/summary.hpp"

#include <fmt/format.h>

#include <cmath>

#include "base/steps.hpp"

namespace specbundle::cli {
namespace {

Json errors_of(const Errors& errors) { return {{"primal", errors.primal}, {"dual", errors.dual}, {"gap", errors.gap}}; }

/// JSON has null for what is not finite.
double number(const Json& value) {
  return value.is_number() && !std::isnan(value.get<double>()) ? value.get<double>() : kInfinity;
}

void print_line(std::string_view label, std::string_view text) { fmt::print("{:<18}{}\n", label, text); }

void print_search(const Json& summary, double sign, bool is_search) {
  const bool exact = summary.contains("nodes");
  const double gap = number(summary["gap"]);
  const bool is_infeasible = summary.contains("infeasibility_proved");
  if (is_infeasible) print_line("proof", "no vector of zeros and ones meets all rows");
  if (!is_infeasible) print_line(sign > 0 ? "upper bound" : "lower bound", bound_text(summary, sign));
  const std::string remark =
      summary["bound"].is_null() || summary["value"].is_null() ? "no bound to measure it by"
      : gap == 0                                               ? "optimal: the bound proves it"
      : is_search && summary["status"] == "optimal"
          ? fmt::format("optimal to within {:.1e}", 1.05 * gap)  // so that it is rounded up
          : fmt::format("within {:.3g}% of the bound", 100 * relative_gap(summary["value"], summary["bound"]));
  if (!is_infeasible) {
    print_line(summary.contains("cut") ? "cut" : "value",
               summary["value"].is_null() ? "no solution was found"
                                          : fmt::format("{}  ({})", number(summary["value"]), remark));
  }
  if (summary.contains("remark")) print_line("remark", summary["remark"].get<std::string>());
  const std::string nodes =
      exact ? fmt::format("{} nodes, {} open, ", number(summary["nodes"]), number(summary["open_nodes"])) : "";
  print_line("work", fmt::format("{}{:.3f} s", nodes, number(summary["seconds"])));
}

}  // namespace

void add_bound(double bound, BoundKind kind, const Options& options, Json& summary) {
  if (std::isinf(bound)) kind = BoundKind::none;  // JSON has no number for the bound of an infeasible problem.
  summary["bound"] = kind == BoundKind::none ? Json() : Json(bound + 0.0);
  summary["bound_kind"] = name(kind);
  if (kind == BoundKind::probabilistic) summary["failure_probability"] = options.failure_probability;
}

Json summary_of(const Result& result, const Options& options, double sign) {
  Json summary = {{"version", kJsonVersion},
                  {"status", name(result.status)},
                  {"primal_objective", sign * result.primal_objective + 0.0},
                  {"dual_objective", sign * result.dual_objective + 0.0}};
  add_bound(sign * result.bound, result.bound_kind, options, summary);
  summary["attained"] = result.attained_kind == BoundKind::none ? Json() : Json(sign * result.attained + 0.0);
  summary["attained_kind"] = name(result.attained_kind);
  if (result.bound_kind == BoundKind::enclosed) summary["dual_radius"] = result.dual_radius;
  summary.update({{"errors", errors_of(result.errors)},
                  {"iterations", result.iterations},
                  {"descent_steps", result.descent_steps},
                  {"matvecs", result.matvecs},
                  {"gradients", result.gradients},
                  {"rank", result.factor.cols()},
                  {"seconds", result.seconds},
                  {"steps", Json::array()}});
  for (const auto& [name, seconds] : result.steps) summary["steps"].push_back({{"name", name}, {"seconds", seconds}});
  if (result.status == Status::primal_infeasible || result.status == Status::dual_infeasible) {
    summary["infeasibility_proved"] = result.infeasibility_proved;
    if (!result.infeasibility_proved) summary["least_solution_size"] = result.least_solution_size;
    if (result.proved_without_ray) summary["proved_without_ray"] = true;
  }
  if (!result.remark.empty()) summary["remark"] = result.remark;
  return summary;
}

Json summary_of(const SearchResult& result, const Options& options, bool exact) {
  Json summary = {{"version", kJsonVersion},
                  {"status", name(result.status)},
                  {"value", result.solution.empty() ? Json() : Json(result.value)}};
  add_bound(result.bound, result.bound_kind, options, summary);
  summary["gap"] = std::abs(result.bound - result.value);
  if (result.status == Status::primal_infeasible) summary["infeasibility_proved"] = true;
  if (exact) summary.update({{"nodes", result.nodes}, {"open_nodes", result.open_nodes}});
  summary["seconds"] = result.seconds;
  if (!result.remark.empty()) summary["remark"] = result.remark;
  return summary;
}

double relative_gap(double value, double bound) {
  const double size = std::max(std::abs(bound), std::abs(value));
  return size > 0 ? std::abs(bound - value) / size : 0;
}

Json log_line(const SearchProgress& progress) {
  return {{"version", kJsonVersion},
          {"nodes", progress.nodes},
          {"seconds", progress.seconds},
          {"value", progress.value},
          {"bound", progress.bound},
          {"open_nodes", progress.open_nodes},
          {"seconds_left", progress.seconds_left},
          {"parent", progress.parent}};
}

Json log_line(const Progress& progress) {
  return {{"version", kJsonVersion},
          {"iteration", progress.iteration},
          {"seconds", progress.seconds},
          {"dual_estimate", progress.dual_estimate},
          {"primal_objective", progress.primal_objective},
          {"errors", errors_of(progress.errors)},
          {"rank", progress.rank},
          {"cuts", progress.cuts},
          {"descent", progress.descent}};
}

std::string dump(const Json& json) { return json.dump(-1, ' ', false, Json::error_handler_t::replace); }

std::string bound_text(const Json& summary, double sign, const std::string& key) {
  if (summary[key].is_null()) return "none proved";
  const double bound = summary[key];
  std::string digits = fmt::format("{}", bound);
  const bool is_whole = summary.contains("value") && bound == std::floor(bound) && std::abs(bound) <= 0x1p53;
  for (int step = 0; bound != 0 && !is_whole && step <= 10; ++step) {
    const std::string outer = fmt::format("{:.10g}", bound + step * sign * 1e-10 * std::abs(bound));
    if (sign * std::strtod(outer.c_str(), nullptr) <= sign * bound) continue;
    digits = outer;
    break;
  }
  const std::string kind = summary[key + "_kind"];
  if (kind == "probabilistic")
    return fmt::format("{}  (probabilistic: false with chance at most {:g})", digits,
                       number(summary["failure_probability"]));
  return fmt::format("{}  ({})", digits, kind == "conditional" ? "conditional on --trace-bound" : kind);
}

void print_summary(const Json& summary, double sign, bool is_search) {
  const std::string status = summary["status"];
  print_line("status", status);
  if (summary.contains("value")) return print_search(summary, sign, is_search);
  const bool has_no_ray = summary.contains("proved_without_ray");
  if (has_no_ray) {
    print_line("proof", summary["remark"].get<std::string>());
  } else if (status.ends_with("infeasible")) {
    print_line(summary["infeasibility_proved"] ? "proof" : "ray",
               summary.contains("program") ? (status == "primal_infeasible" ? "--dual writes it" : "--primal writes it")
               : status == "primal_infeasible" ? "--dual writes y, with sum y_i A_i psd and b'y = -1"
                                               : "--factor writes R, with A(X) = 0 and <C,X> = 1");
  } else {
    const Json& errors = summary["errors"];
    print_line(sign > 0 ? "upper bound" : "lower bound", bound_text(summary, sign));
    print_line("attained", summary["attained"].is_null() ? "none proved: feasibility holds only within the tolerance"
                                                         : bound_text(summary, -sign, "attained"));
    print_line("primal objective", fmt::format("{:.10g}", number(summary["primal_objective"])));
    print_line("dual objective", fmt::format("{:.10g}", number(summary["dual_objective"])));
    print_line("errors", fmt::format("primal {:.1e}, dual {:.1e}, gap {:.1e}", number(errors["primal"]),
                                     number(errors["dual"]), number(errors["gap"])));
  }
  if (summary.contains("remark") && !has_no_ray) print_line("nothing proved", summary["remark"].get<std::string>());
  if (summary.contains("integer_bound"))
    print_line("integer bound", fmt::format("{:.0f}", number(summary["integer_bound"])));
  if (summary.contains("cut")) {
    const std::string remark = summary["cut_is_optimal"] ? "optimal: the bound proves it"
                               : summary["bound"].is_null()
                                   ? "no bound to measure it by"
                                   : fmt::format("within {:.3g}% of the bound", 100 * number(summary["cut_gap"]));
    print_line("cut", fmt::format("{:.15g}  ({})", number(summary["cut"]), remark));
  }
  if (summary.contains("separation")) {
    print_line("inequalities",
               fmt::format("{} in use{}", number(summary["cuts"]),
                           summary["separation"] == "partial" ? "; the search was partial, around the edges" : ""));
  }
  std::vector<Result::Step> steps;
  for (const Json& step : summary["steps"]) steps.push_back({step["name"], step["seconds"]});
  if (!steps.empty()) print_line("steps", describe(steps));
  print_line("work", fmt::format("{} iterations, rank {}, {:.3f} s", number(summary["iterations"]),
                                 number(summary["rank"]), number(summary["seconds"])));
}

}  // namespace specbundle::cli
