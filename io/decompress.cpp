#include "io/decompress.hpp"

#include <bzlib.h>
#include <lzma.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <memory>

#include "io/text.hpp"

namespace specbundle::io {
namespace {

constexpr std::string_view kGzipMagic = "\x1f\x8b";
constexpr std::string_view kXzMagic =
    "\xfd"
    "7zXZ";
constexpr std::string_view kBzip2Magic = "BZh";
constexpr std::uint64_t kXzMemory = std::uint64_t{2} << 30U;

enum class Step { more, done, damaged, cut_short, too_much_memory, stray_data };

/// At the end of a stream. Another may follow, and zeros or blank lines may pad them.
Step step_to_next_stream(std::string_view& rest, std::string_view magic) {
  using namespace std::string_view_literals;
  rest.remove_prefix(std::min(rest.find_first_not_of("\0\n\r\t \x1a"sv), rest.size()));
  if (rest.empty()) return Step::done;
  return rest.starts_with(magic) ? Step::more : magic.starts_with(rest) ? Step::cut_short : Step::stray_data;
}

/// Calls advance() on a stream of zlib, liblzma or libbz2, whose fields have the same names, until it is done.
template <typename Stream, typename Advance>
std::string drain(const Source& source, Stream& stream, std::size_t max_bytes, Advance advance) {
  std::string out;
  std::array<std::uint8_t, 1U << 16U> buffer{};
  for (Step step = Step::more; step != Step::done;) {
    stream.next_out = reinterpret_cast<decltype(stream.next_out)>(buffer.data());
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

/// Text can start with its three letters too, so the mark of a block or of the end must follow.
bool is_bzip2(std::string_view bytes) {
  return bytes.starts_with(kBzip2Magic) && bytes.size() > 4 && starts_with_any(bytes.substr(4), {"1AY&SY", "\x17rE8P"});
}

std::string bunzip2(const Source& source, std::size_t max_bytes) {
  bz_stream stream{};
  const std::unique_ptr<bz_stream, decltype(&BZ2_bzDecompressEnd)> guard(&stream, BZ2_bzDecompressEnd);
  std::string_view rest = source.bytes;
  return drain(source, stream, max_bytes, [&] {
    if (stream.state == nullptr && BZ2_bzDecompressInit(&stream, 0, 0) != BZ_OK) throw std::bad_alloc();
    const auto offered = static_cast<unsigned>(std::min<std::size_t>(rest.size(), 1U << 30U));
    stream.next_in = const_cast<char*>(rest.data());
    stream.avail_in = offered;
    const int status = BZ2_bzDecompress(&stream);
    rest.remove_prefix(offered - stream.avail_in);
    if (status == BZ_STREAM_END)
      return BZ2_bzDecompressEnd(&stream) == BZ_OK ? step_to_next_stream(rest, kBzip2Magic) : Step::damaged;
    if (status == BZ_MEM_ERROR) throw std::bad_alloc();
    return status != BZ_OK ? Step::damaged : rest.empty() && stream.avail_out > 0 ? Step::cut_short : Step::more;
  });
}

}  // namespace

std::optional<std::string> decompressed(const Source& source, std::size_t max_bytes) {
  if (source.bytes.starts_with(kGzipMagic)) return gunzip(source, max_bytes);
  if (source.bytes.starts_with(kXzMagic)) return unxz(source, max_bytes);
  if (is_bzip2(source.bytes)) return bunzip2(source, max_bytes);
  return {};
}

}  // namespace specbundle::io
