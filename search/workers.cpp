#include "search/workers.hpp"

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "base/abandonable.hpp"
#include "search/explorer.hpp"

namespace specbundle::search {
namespace {

// Only the calling thread hands out tasks, so each of the others needs enough to last while that solves a long node.
constexpr Index kTasksPerThread = 4;

class ThreadWorkers final : public Workers {
 public:
  ThreadWorkers(int threads, const std::atomic<bool>* cancel) : helpers_wanted_(threads - 1), cancel_(cancel) {}

  void start(const Pieces& pieces) override { pieces_ = &pieces; }

  void cancel() override { cancelled_ = true; }

  void finish() noexcept override {
    {
      const std::scoped_lock lock(mutex_);
      finished_ = true;
    }
    has_task_.notify_all();
    for (std::thread& helper : helpers_) helper.join();
  }

  [[nodiscard]] Index capacity() const override { return 1 + kTasksPerThread * helpers_wanted_; }
  [[nodiscard]] Index nodes_per_task() const override { return 1; }

  void send(Task task) override {
    const std::scoped_lock lock(mutex_);
    waiting_.push_back(std::move(task));
    if (waiting_.size() > 1 && std::ssize(helpers_) < helpers_wanted_) helpers_.emplace_back([this] { help(); });
    has_task_.notify_one();
  }

  std::optional<Task> receive() override {
    std::unique_lock lock(mutex_);
    if (explored_.empty() && !waiting_.empty()) explore_next(lock);
    has_outcome_.wait_for(lock, kPollInterval, [&] { return !explored_.empty() || failure_; });
    if (failure_) std::rethrow_exception(failure_);
    return explored_.empty() ? std::nullopt : std::optional(take_first(explored_));
  }

 private:
  static Task take_first(std::deque<Task>& tasks) {
    Task task = std::move(tasks.front());
    tasks.pop_front();
    return task;
  }

  void help() {
    for (std::unique_lock lock(mutex_);; explore_next(lock)) {
      has_task_.wait(lock, [&] { return finished_ || !waiting_.empty(); });
      if (finished_) return;
    }
  }

  void explore_next(std::unique_lock<std::mutex>& lock) {
    Task task = take_first(waiting_);
    lock.unlock();
    try {
      explore(*(*pieces_)[task.subtree.piece], task, [&] { return cancelled_ || (cancel_ != nullptr && *cancel_); });
      lock.lock();
      explored_.push_back(std::move(task));
    } catch (...) {
      if (!lock) lock.lock();
      failure_ = std::current_exception();
    }
    has_outcome_.notify_one();
  }

  Index helpers_wanted_;
  const std::atomic<bool>* cancel_;
  const Pieces* pieces_ = nullptr;
  std::vector<std::thread> helpers_;
  std::atomic<bool> cancelled_ = false;

  std::mutex mutex_;  // for the rest
  std::condition_variable has_task_, has_outcome_;
  std::deque<Task> waiting_, explored_;
  std::exception_ptr failure_;
  bool finished_ = false;
};

}  // namespace

std::unique_ptr<Workers> thread_workers(int threads, const std::atomic<bool>* cancel) {
  return std::make_unique<ThreadWorkers>(threads, cancel);
}

}  // namespace specbundle::search
