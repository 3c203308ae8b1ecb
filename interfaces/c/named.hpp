// Settings and results by name, and the calls that go from one to the other. The Python module uses them too.
#pragma once

#include <map>
#include <string>

#include "specbundle/certificate.hpp"
#include "specbundle/nonsmooth.hpp"

namespace specbundle::c {

template <typename Value>
using ByName = std::map<std::string, Value, std::less<>>;

struct Settings {
  Options sdp;
  MinimiseOptions convex;
  bool keeps_cuts = false;
  bool triangles = false;
  bool exact = false;
  bool complement = false;
  bool maximise = false;
  int parts = 2;
  double improve_seconds = 0;
  std::vector<int> start = {};
  /// Paths, or empty.
  std::string certificate = {}, exported = {};

  void set(std::string_view name, double value);
  void set_path(std::string_view name, std::string path);
  /// For a solve whose certificate follows. It fails now if that cannot be written.
  [[nodiscard]] Options before_certificate() const;
  /// With `keeps_cuts`, it stands for the cuts of any start.
  void set_separator(const Separator& separator);
};

struct Results {
  ByName<std::string> texts;
  ByName<double> numbers;
  ByName<std::vector<double>> arrays;
};

Results results_of(const Result& result);
Results results_of(const ModelResult& result);
Results results_of(const Minimum& minimum);

// These also write the files that the settings name.

ModelResult run_model(ModelSolver& solver, const Settings& settings);
/// After a solve with Settings::before_certificate().
void write_conic_files(const ConicProgram& program, const Settings& settings, ConicResult& result);

// An exact search reports its nodes as the iterations, its bound as the dual estimate and its best value as the primal.

Results run_maxcut(const Graph& graph, const Settings& settings);
Results run_bisect(const Graph& graph, const Settings& settings);
Results run_theta(const Graph& graph, const Settings& settings);
Results run_qubo(const Qubo& problem, const Settings& settings);
Results run_max_k_cut(const Graph& graph, const Settings& settings);
Results run_stable(const Graph& graph, const VertexWeights& weights, const Settings& settings);
Results run_cluster(const Graph& graph, int size, const Settings& settings);
Results run_bqp(const BinaryProgram& program, const Settings& settings);

}  // namespace specbundle::c
