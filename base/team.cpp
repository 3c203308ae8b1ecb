#include "base/team.hpp"

#include <algorithm>
#include <system_error>
#include <utility>

#include "base/arithmetic.hpp"
#include "base/thread_scope.hpp"

namespace specbundle {
namespace {

using namespace std::chrono_literals;

/// Waking a thread takes about as long as it first stays awake here.
void wait_for_change(const std::atomic<int>& value, int old) {
  const auto end = std::chrono::steady_clock::now() + 50us;
  while (value.load() == old && std::chrono::steady_clock::now() < end) continue;
  value.wait(old);
}

}  // namespace

Team::Team(int helpers) {
  try {
    for (int seat = 1; seat <= helpers; ++seat) helpers_.emplace_back([this, seat] { help(seat); });
  } catch (const std::system_error&) {
    return;  // Those that did start will do.
  }
}

Team::~Team() {
  is_dismissed_ = true;
  ++round_;
  round_.notify_all();
}

void Team::help(int seat) {
  const StandardArithmetic arithmetic;
  const ThreadScope threads(1);
  for (int round = round_; !is_dismissed_; round = round_) {
    int count = inside_;
    while (count < kClosed && !inside_.compare_exchange_weak(count, count + 1)) continue;
    if (count < kClosed) {
      (*work_)(seat);
      if (--inside_ == kClosed) inside_.notify_one();
    }
    wait_for_change(round_, round);
  }
}

void Team::run(const std::function<void(int)>& work) {
  const Clock::time_point start = Clock::now();
  if (start < alone_until_) return work(0);
  work_ = &work;
  inside_ = 0;
  ++round_;
  round_.notify_all();
  work(0);
  const Clock::time_point done = Clock::now();
  for (int count = inside_ += kClosed; count != kClosed; count = inside_) wait_for_change(inside_, count);

  // A helper that loses its core keeps the caller waiting. When that outweighs the help, the caller goes on alone.
  constexpr int kPause = 10;  // times the loss, which limits it to a tenth
  const Clock::time_point end = Clock::now();
  credit_ = std::min<Clock::duration>(credit_ + (done - start) / 2, 20ms + (done - start)) - (end - done);
  if (credit_ < 0ms) alone_until_ = end - kPause * std::exchange(credit_, {});
}

}  // namespace specbundle
