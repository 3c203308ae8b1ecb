#include "interfaces/python/binding/call.hpp"

#include <array>

#include "base/serial_blas.hpp"

namespace specbundle::python {
namespace {

constexpr py::ssize_t kProgressFields = 9;

std::array<double, kProgressFields> row_of(const Progress& step) {
  const auto real = [](Index count) { return static_cast<double>(count); };
  return {real(step.iteration), step.seconds,    step.dual_estimate, step.primal_objective, step.errors.primal,
          step.errors.dual,     step.errors.gap, real(step.rank),    real(step.cuts)};
}

std::vector<Row> separate(py::handle separator, const Factor& factor) {
  const py::gil_scoped_acquire gil;
  std::vector<Row> cuts;
  for (const py::handle batch : separator(array_of(factor))) {
    for (Constraint& cut : constraints_of(batch)) cuts.push_back({std::move(cut.left.matrix), cut.sense, cut.rhs});
  }
  return cuts;
}

}  // namespace

py::dict call(py::handle request, const std::function<c::Results(const c::Settings&)>& work) {
  c::Settings settings;
  for (const auto& [name, value] : py::dict(request.attr("settings"))) {
    try {
      settings.set(name.cast<std::string>(), value.cast<double>());
    } catch (const std::invalid_argument& error) {
      throw std::invalid_argument(name.cast<std::string>() + ": " + error.what());
    }
  }
  for (const auto& [name, path] : py::dict(request.attr("paths")))
    settings.set_path(name.cast<std::string>(), path.cast<std::string>());
  for (const py::handle value : request.attr("start")) settings.start.push_back(value.cast<int>());
  const py::object watcher = request.attr("on_progress");
  const py::object separator = request.attr("separator");
  if (!separator.is_none()) settings.set_separator([&](const Factor& factor) { return separate(separator, factor); });
  std::vector<double> history;
  settings.sdp.on_progress = [&](const Progress& step) {
    const auto row = row_of(step);
    history.insert(history.end(), row.begin(), row.end());
    if (watcher.is_none()) return;
    const py::gil_scoped_acquire gil;
    watcher(array_of(row.data(), kProgressFields));
  };
  settings.sdp.cancel = settings.convex.cancel = request.attr("cancel").cast<const Flag*>();

  const SerialBlas blas;
  c::Results results;
  {
    const py::gil_scoped_release released;
    results = work(settings);
  }
  results.arrays["history"] = std::move(history);
  return dict_of(std::move(results));
}

std::vector<Progress> history_of(const Doubles& rows) {
  std::vector<Progress> history;
  for (py::ssize_t k = 0; k + kProgressFields <= rows.size(); k += kProgressFields) {
    const double* const row = rows.data() + k;
    const auto count = [&](int field) { return static_cast<Index>(row[field]); };
    history.push_back({count(0), row[1], row[2], row[3], {row[4], row[5], row[6]}, count(7), count(8)});
  }
  return history;
}

}  // namespace specbundle::python
