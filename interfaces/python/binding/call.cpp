#include "interfaces/python/binding/call.hpp"

#include <array>
#include <csignal>

#include "base/require.hpp"

// NOLINTBEGIN(readability-identifier-naming): OpenBLAS's own.
extern "C" {
int openblas_get_parallel();
int openblas_get_num_threads();
void openblas_set_num_threads(int count);
}
// NOLINTEND(readability-identifier-naming)

namespace specbundle::python {
namespace {

/// Python's own handler only takes a note, which it reads when it next runs. This one also stops the solver. It does
/// nothing off the main thread, where Python raises no KeyboardInterrupt, or where Python does not handle the signal.
class InterruptScope {
 public:
  InterruptScope() {
    const py::module_ threading = py::module_::import("threading");
    on_main_thread_ = threading.attr("current_thread")().is(threading.attr("main_thread")());
    struct sigaction present = {};
    if (!on_main_thread_ || sigaction(SIGINT, nullptr, &present) != 0 || present.sa_handler == handle) return;
    raised = false;
    if ((present.sa_flags & SA_SIGINFO) != 0 || present.sa_handler == SIG_IGN || present.sa_handler == SIG_DFL) return;
    pythons = present;
    present.sa_handler = handle;
    installed_ = sigaction(SIGINT, &present, nullptr) == 0;
  }
  ~InterruptScope() {
    struct sigaction present = {};
    if (installed_ && sigaction(SIGINT, nullptr, &present) == 0 && present.sa_handler == handle)
      sigaction(SIGINT, &pythons, nullptr);
  }
  InterruptScope(const InterruptScope&) = delete;
  InterruptScope& operator=(const InterruptScope&) = delete;

  [[nodiscard]] const std::atomic<bool>* flag() const { return on_main_thread_ ? &raised : nullptr; }

 private:
  static void handle(int signal) {
    raised = true;
    pythons.sa_handler(signal);
  }

  static inline std::atomic<bool> raised = false;
  static inline struct sigaction pythons = {};
  bool on_main_thread_ = false;
  bool installed_ = false;
};

/// NumPy may have loaded the pthread build of OpenBLAS in place of the one that we link. That build has one count of
/// threads for the whole process, which stays at 1 while any call runs. The GIL guards the members.
class SerialBlas {
 public:
  SerialBlas() {
    if (calls++ > 0 || !has_own_threads()) return;
    callers_threads = openblas_get_num_threads();
    openblas_set_num_threads(1);
  }
  ~SerialBlas() {
    if (--calls == 0 && has_own_threads()) openblas_set_num_threads(callers_threads);
  }
  SerialBlas(const SerialBlas&) = delete;
  SerialBlas& operator=(const SerialBlas&) = delete;

 private:
  static bool has_own_threads() { return openblas_get_parallel() == 1; }

  static inline int calls = 0;
  static inline int callers_threads = 1;
};

void raise_pending_signal() {
  if (PyErr_CheckSignals() != 0) throw py::error_already_set();
}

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

  const SerialBlas blas;
  const InterruptScope interrupts;
  settings.sdp.cancel = settings.convex.cancel = interrupts.flag();
  raise_pending_signal();
  c::Results results;
  {
    const py::gil_scoped_release released;
    results = work(settings);
  }
  raise_pending_signal();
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
