// Whoever explores a search's tasks: threads here, and processes in interfaces/mpi/.
#pragma once

#include <optional>

#include "search/relaxation.hpp"

namespace specbundle::search {

class Workers {
 public:
  virtual ~Workers() = default;

  /// Comes first. The pieces stay as they are until finish().
  virtual void start(const Pieces& pieces) = 0;
  /// Asks for the tasks that are out to be cut short.
  virtual void cancel() = 0;
  /// Comes last, after cancel(). Tasks that are still out are abandoned.
  virtual void finish() noexcept = 0;

  /// How many tasks may be out at once.
  [[nodiscard]] virtual Index capacity() const = 0;
  /// How many nodes make a task worth its journey.
  [[nodiscard]] virtual Index nodes_per_task() const = 0;

  virtual void send(Task task) = 0;
  /// A task that has been explored, or nothing after a short wait.
  virtual std::optional<Task> receive() = 0;
};

/// The calling thread is one of them, and works inside receive(). They cut their tasks short once `cancel` is set.
std::unique_ptr<Workers> thread_workers(int threads, const std::atomic<bool>* cancel);

}  // namespace specbundle::search
