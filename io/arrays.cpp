#include "io/arrays.hpp"

#include <bit>
#include <cstring>

#include "io/sdpa_tokens.hpp"

namespace specbundle::io {
namespace {

static_assert(std::endian::native == std::endian::little, "binary files hold the machine's own doubles");

constexpr std::string_view kNumpyMagic = "\x93NUMPY";

/// All the remaining numbers, of which there must be `size`.
Vector read_numbers(SdpaTokens& tokens, Index size) {
  std::vector<double> values;
  for (std::string_view word; !(word = tokens.next()).empty();) {
    if (std::ssize(values) == size)
      tokens.place().fail(fmt::format("there are more than the {} numbers expected", size));
    values.push_back(tokens.place().number(word));
  }
  if (std::ssize(values) < size)
    tokens.place().fail(fmt::format("the file ends after {} of {} numbers", values.size(), size));
  return Vector::Map(values.data(), size);
}

Factor parse_numpy(const Source& source, Index rows) {
  const std::string_view bytes = source.bytes;
  const std::size_t start = bytes.size() > 6 && bytes[6] == 1 ? 10 : 12;
  std::uint32_t length = 0;
  if (bytes.size() >= start) std::memcpy(&length, &bytes[8], start - 8);
  if (bytes.size() < start + length) source.fail(0, "the NumPy header is cut short");
  const std::string_view header = bytes.substr(start, length);
  const std::string_view data = bytes.substr(start + length);
  const Index cols = std::ssize(data) / Index{sizeof(double)} / rows;
  const bool fits = header.find(fmt::format("({}, {})", rows, cols)) != std::string_view::npos;
  if (header.find("'<f8'") == std::string_view::npos || !fits || cols == 0) {
    source.fail(0, fmt::format("expected a complete NumPy array of float64 with {} rows", rows));
  }
  Factor factor(rows, cols);
  std::memcpy(factor.data(), data.data(), factor.size() * sizeof(double));
  if (!(factor.array().abs() <= kLargestValue).all())
    source.fail(0, "the array has a value that is not finite or exceeds 1e150");
  if (header.find("'fortran_order': True") == std::string_view::npos) return factor;
  return Matrix::Map(factor.data(), rows, cols);
}

}  // namespace

void write_dual(OutputFile& file, const Vector& dual) {
  for (const double value : dual) file.print("{}\n", value);
}

Vector parse_dual(Source source, Index size) {
  decode(source);
  SdpaTokens tokens(source);
  return read_numbers(tokens, size);
}

void write_factor(OutputFile& file, const Factor& factor) {
  if (!file.path().ends_with(".npy")) {
    file.print("%%MatrixMarket matrix array real general\n{} {}\n", factor.rows(), factor.cols());
    for (const double value : factor.reshaped<Eigen::ColMajor>()) file.print("{}\n", value);
    return;
  }
  constexpr char kHeaderLength = 118;  // so that the data starts at byte 128
  const std::string header =
      fmt::format("{{'descr': '<f8', 'fortran_order': False, 'shape': ({}, {}), }}", factor.rows(), factor.cols());
  file.print("{}{}{}{}{}{:<117}\n", kNumpyMagic, '\1', '\0', kHeaderLength, '\0', header);
  file.write({reinterpret_cast<const char*>(factor.data()), factor.size() * sizeof(double)});
}

Factor parse_factor(Source source, Index rows) {
  if (source.bytes.starts_with(kNumpyMagic)) return parse_numpy(source, rows);
  decode(source);
  Lines lines(source.bytes);
  const std::string banner = lines.next_data("") ? lowercase(trimmed(lines.text())) : "";
  if (!banner.starts_with("%%matrixmarket") || banner.find("array") == std::string::npos ||
      banner.find("general") == std::string::npos) {
    source.fail(1, "expected a NumPy file or a Matrix Market array of kind 'general'");
  }
  SdpaTokens tokens(source);
  const std::string_view height = tokens.expect("the number of rows");
  static_cast<void>(tokens.place().integer(height, "the number of rows", rows, rows));
  const std::string_view width = tokens.expect("the number of columns");
  const Index cols = tokens.place().integer(width, "the number of columns", 1, kLargestOrder);
  return Matrix::Map(read_numbers(tokens, rows * cols).data(), rows, cols);
}

}  // namespace specbundle::io
