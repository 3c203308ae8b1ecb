#include "io/checkpoint.hpp"

#include <zlib.h>

#include <bit>
#include <cstring>

namespace specbundle::io {
namespace {

constexpr std::string_view kCheckpointMagic = "specbundle checkpoint\n";
constexpr std::uint64_t kCheckpointVersion = 1;

/// The finaliser of SplitMix64.
std::uint64_t mix(std::uint64_t hash, std::uint64_t value) {
  hash = (hash ^ value) + 0x9E3779B97F4A7C15U;
  hash = (hash ^ (hash >> 30U)) * 0xBF58476D1CE4E5B9U;
  hash = (hash ^ (hash >> 27U)) * 0x94D049BB133111EBU;
  return hash ^ (hash >> 31U);
}

std::uint64_t bits(double value) { return std::bit_cast<std::uint64_t>(value + 0.0); }

std::uint64_t matrix_hash(const SymmetricMatrix& matrix) {
  std::uint64_t sum = 0;
  for (const auto& [row, col, value] : matrix.entries)
    sum += mix(mix(mix(0, std::min(row, col)), std::max(row, col)), bits(value));
  for (const RankOne& term : matrix.rank_ones) {
    std::uint64_t hash = mix(term.first, bits(term.weight));
    for (const double value : term.vector) hash = mix(hash, bits(value));
    sum += hash;
  }
  return sum;
}

std::uint64_t checksum(std::uint64_t so_far, std::string_view bytes) {
  return bytes.empty() ? so_far : crc32_z(so_far, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

class CheckpointReader {
 public:
  explicit CheckpointReader(const Source& source) : source_(source), rest_(source.bytes) {}

  /// Checks that the file holds `count` items of `size` bytes, before anything is allocated for them.
  void require(std::uint64_t count, std::uint64_t size) const {
    if (size > 0 && count > rest_.size() / size) source_.fail(0, "the checkpoint is cut short");
  }
  void read(void* out, std::size_t bytes) {
    require(bytes, 1);
    if (bytes > 0) std::memcpy(out, rest_.data(), bytes);
    rest_.remove_prefix(bytes);
  }
  template <typename T = std::uint64_t>
  T next() {
    T value{};
    read(&value, sizeof value);
    return value;
  }
  Index count(std::uint64_t item_size) {
    const auto value = next();
    require(value, item_size);
    return static_cast<Index>(value);
  }
  [[nodiscard]] std::size_t left() const { return rest_.size(); }

 private:
  const Source& source_;
  std::string_view rest_;
};

}  // namespace

std::uint64_t fingerprint(const Problem& problem, bool with_cuts) {
  std::uint64_t hash = mix(with_cuts ? 1 : 0, matrix_hash(problem.objective));
  for (const Index block : problem.blocks) hash = mix(hash, block);
  for (const Row& row : problem.rows)
    hash = mix(mix(mix(hash, matrix_hash(row.matrix)), static_cast<std::uint64_t>(row.sense)), bits(row.rhs));
  return hash;
}

void write_checkpoint(OutputFile& file, std::uint64_t problem_fingerprint, const Point& point) {
  std::uint64_t sum = 0;
  const auto put = [&](const void* data, std::size_t size) {
    const std::string_view bytes(static_cast<const char*>(data), size);
    sum = checksum(sum, bytes);
    file.write(bytes);
  };
  const auto put_word = [&](std::uint64_t value) { put(&value, sizeof value); };
  put(kCheckpointMagic.data(), kCheckpointMagic.size());
  put_word(kCheckpointVersion);
  put_word(problem_fingerprint);
  put_word(bits(point.stepsize));
  put_word(point.dual.size());
  put(point.dual.data(), point.dual.size() * sizeof(double));
  put_word(point.factor.rows());
  put_word(point.factor.cols());
  put(point.factor.data(), point.factor.size() * sizeof(double));
  put_word(point.cuts.size());
  for (const Row& cut : point.cuts) {
    put_word(cut.sense == Sense::at_most ? 0 : 1);
    put_word(bits(cut.rhs));
    put_word(cut.matrix.entries.size());
    put(cut.matrix.entries.data(), cut.matrix.entries.size() * sizeof(Entry));
  }
  put_word(sum);
}

Point parse_checkpoint(const Source& source, std::uint64_t problem_fingerprint) {
  static_assert(sizeof(Entry) == 16);
  const std::string_view bytes = source.bytes;
  if (!kCheckpointMagic.starts_with(bytes.substr(0, kCheckpointMagic.size())))
    source.fail(0, "it is not a specbundle checkpoint");
  CheckpointReader reader(source);
  reader.next<std::array<char, kCheckpointMagic.size()>>();
  if (const auto version = reader.next(); version != kCheckpointVersion) {
    source.fail(0, fmt::format("the checkpoint has format version {}, and this release reads version {}", version,
                               kCheckpointVersion));
  }
  const auto stored_fingerprint = reader.next();
  Point point;
  point.stepsize = reader.next<double>();
  point.dual.resize(reader.count(sizeof(double)));
  reader.read(point.dual.data(), point.dual.size() * sizeof(double));
  const Index rows = reader.count(sizeof(double));
  const Index cols = reader.count(std::max<Index>(rows, 1) * sizeof(double));
  point.factor.resize(rows, cols);
  reader.read(point.factor.data(), point.factor.size() * sizeof(double));
  point.cuts.resize(reader.count(3 * sizeof(double)));
  for (Row& cut : point.cuts) {
    cut.sense = reader.next() == 0 ? Sense::at_most : Sense::at_least;
    cut.rhs = reader.next<double>();
    cut.matrix.entries.resize(reader.count(sizeof(Entry)));
    reader.read(cut.matrix.entries.data(), cut.matrix.entries.size() * sizeof(Entry));
  }
  const std::uint64_t expected = checksum(0, bytes.substr(0, bytes.size() - reader.left()));
  if (reader.next() != expected || reader.left() > 0)
    source.fail(0, "the checkpoint is damaged: its checksum does not match");
  if (stored_fingerprint != problem_fingerprint) source.fail(0, "the checkpoint belongs to another problem");
  return point;
}

}  // namespace specbundle::io
