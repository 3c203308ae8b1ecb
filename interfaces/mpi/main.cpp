// specbundle-mpi: rank 0 is the ordinary program, and sends the tasks of its search to the other ranks. Any error of
// MPI, such as a rank that dies, ends the whole job. A task that never came back is open in every checkpoint.
#include <mpi.h>

#include <climits>
#include <cstdio>
#include <thread>

#include "base/abandonable.hpp"
#include "base/heap.hpp"
#include "base/serial_blas.hpp"
#include "base/stopwatch.hpp"
#include "binary/binary_piece.hpp"
#include "interfaces/cli/program.hpp"
#include "interfaces/cli/signals.hpp"
#include "search/encoding.hpp"
#include "search/explorer.hpp"
#include "search/workers.hpp"

namespace specbundle::mpi {
namespace {

enum Tag { kPieces, kTask, kCancel, kEnd };

// Rank 0 sleeps between looks, so that it can share a core with a worker.
constexpr std::chrono::microseconds kNap(100);
// Tasks grow with the number of workers, so that the rate of messages at rank 0 does not.
constexpr Index kLeastNodesPerTask = 8;
constexpr Index kWorkersPerNode = 8;

struct Message {
  int rank;
  int tag;
  std::string bytes;
};

void post(int rank, Tag tag, const std::string& bytes = {}) {
  if (bytes.size() > INT_MAX) throw std::length_error("the problem is too large for a message");
  MPI_Send(bytes.data(), static_cast<int>(bytes.size()), MPI_BYTE, rank, tag, MPI_COMM_WORLD);
}

bool has_mail() {
  int found = 0;
  MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &found, MPI_STATUS_IGNORE);
  return found != 0;
}

Message fetch() {
  MPI_Status status;
  MPI_Probe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &status);
  int size = 0;
  MPI_Get_count(&status, MPI_BYTE, &size);
  Message message{status.MPI_SOURCE, status.MPI_TAG, std::string(size, '\0')};
  MPI_Recv(message.bytes.data(), size, MPI_BYTE, message.rank, message.tag, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  return message;
}

class Ranks final : public search::Workers {
 public:
  explicit Ranks(int workers) : workers_(workers) {
    for (int rank = workers; rank > 0; --rank) idle_.push_back(rank);
  }

  void start(const search::Pieces& pieces) override {
    pieces_ = &pieces;
    post_to_all(kPieces, search::encode_pieces(pieces));
  }

  // A send may wait for its receiver, and a worker may just then be sending its task. So this one does not wait.
  void cancel() override {
    if (!cancels_.empty()) return;
    cancels_.resize(workers_);
    for (int rank = 1; rank <= workers_; ++rank)
      MPI_Isend(nullptr, 0, MPI_BYTE, rank, kCancel, MPI_COMM_WORLD, &cancels_[rank - 1]);
  }

  void finish() noexcept override {
    while (std::ssize(idle_) < workers_) idle_.push_back(fetch().rank);
    MPI_Waitall(static_cast<int>(cancels_.size()), cancels_.data(), MPI_STATUSES_IGNORE);
    cancels_.clear();
  }

  [[nodiscard]] Index capacity() const override { return workers_; }
  [[nodiscard]] Index nodes_per_task() const override { return kLeastNodesPerTask + workers_ / kWorkersPerNode; }

  void send(search::Task task) override {
    post(idle_.back(), kTask, search::encode_task(task));
    idle_.pop_back();
  }

  std::optional<search::Task> receive() override {
    // A look can miss a message that it brings in, so there are two.
    // NOLINTNEXTLINE(misc-redundant-expression)
    for (const Stopwatch waiting; !has_mail() && !has_mail(); std::this_thread::sleep_for(kNap)) {
      if (std::chrono::duration<double>(waiting.seconds()) > kPollInterval) return {};
    }
    const Message message = fetch();
    idle_.push_back(message.rank);
    return search::decode_task(message.bytes, *pieces_);
  }

  void post_to_all(Tag tag, const std::string& bytes = {}) const {
    for (int rank = 1; rank <= workers_; ++rank) post(rank, tag, bytes);
  }

 private:
  int workers_;
  std::vector<int> idle_;
  std::vector<MPI_Request> cancels_;
  const search::Pieces* pieces_ = nullptr;
};

void serve() {
  keep_freed_memory();
  const SerialBlas blas;
  cli::catch_signals();  // A scheduler signals every rank, and rank 0 needs the others until it has stopped.
  search::Pieces pieces;
  for (Message message = fetch(); message.tag != kEnd; message = fetch()) {
    if (message.tag == kPieces) pieces = search::decode_pieces(message.bytes, binary::read_piece);
    if (message.tag != kTask) continue;
    search::Task task = search::decode_task(message.bytes, pieces);
    search::explore(*pieces[task.subtree.piece], task, has_mail);  // Only kCancel comes during a task.
    post(0, kTask, search::encode_task(task));
  }
}

int run_rank(int argc, const char* const* argv) try {
  int rank = 0;
  int ranks = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  if (rank > 0) {
    serve();
    return 0;
  }
  Ranks workers(ranks - 1);
  const int status = cli::run_program(argc, argv, ranks > 1 ? &workers : nullptr);
  workers.post_to_all(kEnd);
  return status;
} catch (const std::exception& error) {
  std::fprintf(stderr, "specbundle-mpi: %s\n", error.what());
  return MPI_Abort(MPI_COMM_WORLD, 2);
}

}  // namespace
}  // namespace specbundle::mpi

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);  // Other threads only compute.
  const int status = specbundle::mpi::run_rank(argc, argv);
  MPI_Finalize();
  return status;
}
