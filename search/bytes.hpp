// Numbers as bytes, for warm starts, messages and checkpoints.
#pragma once

#include <bit>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

namespace specbundle::search {

struct BadCheckpoint : std::invalid_argument {
  using std::invalid_argument::invalid_argument;
};

class ByteWriter {
 public:
  void byte(unsigned value) { bytes.push_back(static_cast<char>(value)); }
  /// Seven bits to a byte, lowest first. The eighth says that more follow.
  void count(std::uint64_t value) {
    for (; value >= 0x80; value >>= 7U) byte(value | 0x80U);
    byte(value);
  }
  void word(std::uint64_t value) {
    for (unsigned shift = 0; shift < 64; shift += 8) byte(value >> shift);
  }
  void number(double value) { word(std::bit_cast<std::uint64_t>(value)); }
  void text(std::string_view value) {
    count(value.size());
    bytes += value;
  }

  std::string bytes;
};

class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : rest_(bytes) {}

  static void expect(bool holds) {
    if (!holds) throw BadCheckpoint("the checkpoint is damaged");
  }

  [[nodiscard]] bool is_done() const { return rest_.empty(); }
  unsigned byte() { return static_cast<unsigned char>(take(1)[0]); }
  std::int64_t count(std::uint64_t most = INT64_MAX) {
    std::uint64_t value = 0;
    for (unsigned shift = 0, next = 0x80; next >= 0x80; shift += 7) {
      expect(shift < 63);
      next = byte();
      value |= std::uint64_t{next & 0x7FU} << shift;
    }
    expect(value <= most);
    return static_cast<std::int64_t>(value);
  }
  /// Of items that follow, each of at least a byte.
  std::int64_t length() { return count(rest_.size()); }
  std::uint64_t word() {
    std::uint64_t value = 0;
    for (unsigned shift = 0; shift < 64; shift += 8) value |= std::uint64_t{byte()} << shift;
    return value;
  }
  double number() { return std::bit_cast<double>(word()); }
  std::string_view text() { return take(length()); }
  std::string_view take(std::size_t size) {
    expect(size <= rest_.size());
    const std::string_view taken = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return taken;
  }

 private:
  std::string_view rest_;
};

}  // namespace specbundle::search
