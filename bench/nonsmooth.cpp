// Runs each method of minimise() on the classical test functions. `vu` gets the noisy oracle, the others the exact one.
#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <nlohmann/json.hpp>

#include "nonsmooth_problems.hpp"

namespace specbundle::bench {
namespace {

struct Contender {
  const char* name;
  Method method;
  double tolerance;
};

// Tolerances are relative to 1 + |f|, which is below 3 here.
constexpr std::array kContenders = {Contender{"proximal_projection", Method::proximal_projection, 3e-7},
                                    Contender{"level", Method::level, 3e-7},
                                    Contender{"relaxation", Method::relaxation, 3e-7},
                                    Contender{"modified_direction", Method::modified_direction, 3e-7},
                                    Contender{"polyak", Method::polyak, 3e-7},
                                    Contender{"vu", Method::vu, 7e-11}};

void run(bool json, std::uint64_t seed) {
  nlohmann::ordered_json rows;
  if (!json) fmt::print("| Oracle calls (error) |");
  const std::vector<TestFunction> functions = test_functions();
  std::string rule = "|---|";
  std::string body;
  for (const Contender& contender : kContenders) {
    body += fmt::format("| `{}` |", contender.name);
    for (const TestFunction& function : functions) {
      MinimiseOptions options{.method = contender.method, .tolerance = contender.tolerance};
      const bool is_vu = contender.method == Method::vu;
      if (!is_vu && contender.method != Method::level && contender.method != Method::proximal_projection)
        options.target = function.optimum;
      const Minimum found = minimise(is_vu ? noisy(function, seed) : function.exact(), function.start, options);
      const double value = function.at(found.point).value;
      rows.push_back({{"method", contender.name},
                      {"problem", function.name},
                      {"value", value},
                      {"calls", found.calls},
                      {"seconds", found.seconds},
                      {"outcome", name(found.outcome)}});
      body += fmt::format(" {} ({:.0e}) |", found.calls, std::abs(value - function.optimum));
    }
    body += "\n";
  }
  if (json) return fmt::print("{}\n", rows.dump());
  for (const TestFunction& function : functions) {
    fmt::print(" {} |", function.name);
    rule += "---|";
  }
  fmt::print("\n{}\n{}", rule, body);
}

}  // namespace
}  // namespace specbundle::bench

int main(int argc, char** argv) try {
  CLI::App app("Runs each method for convex functions on classical test problems.");
  bool json = false;
  std::uint64_t seed = 1;
  app.add_flag("--json", json, "Print JSON in place of a table");
  app.add_option("--seed", seed, "Of the noise");
  CLI11_PARSE(app, argc, argv);
  specbundle::bench::run(json, seed);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
