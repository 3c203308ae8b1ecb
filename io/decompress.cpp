#include "io/decompress.hpp"

#include <lzma.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <memory>

namespace specbundle::io {
namespace {

constexpr std::string_view kGzipMagic = "\x1f\x8b";
constexpr std::string_view kXzMagic =
    "\xfd"
    "7zXZ";
constexpr std::uint64_t kXzMemory = std::uint64_t{2} << 30U;

enum class Step { more, done, damaged, cut_short, too_much_memory, stray_data };

/// At the end of a stream. Another may follow, and zeros or blank lines may pad them.
Step step_to_next_stream(std::string_view& rest, std::string_view magic) {
  using namespace std::string_view_literals;
  rest.remove_prefix(std::min(rest.find_first_not_of("\0\n\r\t \x1a"sv), rest.size()));
  return rest.empty() ? Step::done : rest.starts_with(magic) ? Step::more : Step::stray_data;
}

/// Calls advance() on a zlib or liblzma stream, whose fields have the same names, until it is done.
template <typename Stream, typename Advance>
std::string drain(const Source& source, Stream& stream, std::size_t max_bytes, Advance advance) {
  std::string out;
  std::array<std::uint8_t, 1U << 16U> buffer{};
  for (Step step = Step::more; step != Step::done;) {
    stream.next_out = buffer.data();
    stream.avail_out = buffer.size();
    step = advance();
    if (step == Step::damaged) source.fail(0, "the compressed data is damaged");
    if (step == Step::cut_short) source.fail(0, "the compressed data is cut short");
    if (step == Step::stray_data) source.fail(0, "something else follows the compressed data");
    if (step == Step::too_much_memory) source.fail(0, "decompressing it needs more memory than the limit of 2 GiB");
    const std::size_t produced = buffer.size() - stream.avail_out;
    if (out.size() + produced > max_bytes) source.fail(0, kTooLargeUnpacked);
    out.append(reinterpret_cast<const char*>(buffer.data()), produced);
  }
  return out;
}

std::string gunzip(const Source& source, std::size_t max_bytes) {
  z_stream stream{};
  if (inflateInit2(&stream, 16 + MAX_WBITS) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> guard(&stream, inflateEnd);
  std::string_view rest = source.bytes;
  return drain(source, stream, max_bytes, [&] {
    const auto offered = static_cast<uInt>(std::min<std::size_t>(rest.size(), 1U << 30U));
    stream.next_in = reinterpret_cast<const Bytef*>(rest.data());
    stream.avail_in = offered;
    const int status = inflate(&stream, Z_NO_FLUSH);
    rest.remove_prefix(offered - stream.avail_in);
    if (status == Z_STREAM_END)
      return inflateReset(&stream) == Z_OK ? step_to_next_stream(rest, kGzipMagic) : Step::damaged;
    return status == Z_OK ? Step::more : status == Z_BUF_ERROR ? Step::cut_short : Step::damaged;
  });
}

std::string unxz(const Source& source, std::size_t max_bytes) {
  lzma_stream stream{};
  const std::unique_ptr<lzma_stream, decltype(&lzma_end)> guard(&stream, lzma_end);
  std::string_view rest = source.bytes;
  lzma_ret status = LZMA_STREAM_END;
  return drain(source, stream, max_bytes, [&] {
    if (status == LZMA_STREAM_END && lzma_stream_decoder(&stream, kXzMemory, 0) != LZMA_OK) throw std::bad_alloc();
    stream.next_in = reinterpret_cast<const std::uint8_t*>(rest.data());
    stream.avail_in = rest.size();
    status = lzma_code(&stream, LZMA_FINISH);
    rest.remove_prefix(rest.size() - stream.avail_in);
    if (status == LZMA_STREAM_END) return step_to_next_stream(rest, kXzMagic);
    if (status == LZMA_MEMLIMIT_ERROR) return Step::too_much_memory;
    if (status == LZMA_MEM_ERROR) throw std::bad_alloc();
    return status == LZMA_OK ? Step::more : status == LZMA_BUF_ERROR ? Step::cut_short : Step::damaged;
  });
}

}  // namespace

std::optional<std::string> decompressed(const Source& source, std::size_t max_bytes) {
  if (source.bytes.starts_with(kGzipMagic)) return gunzip(source, max_bytes);
  if (source.bytes.starts_with(kXzMagic)) return unxz(source, max_bytes);
  return {};
}

}  // namespace specbundle::io
