#include <lzma.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <memory>

#include "io/source.hpp"

namespace specbundle::io {
namespace {

constexpr std::string_view kGzipMagic = "\x1f\x8b";
constexpr std::string_view kXzMagic =
    "\xfd"
    "7zXZ";
constexpr std::uint64_t kXzMemory = std::uint64_t{2} << 30U;

enum class Step { more, done, damaged, cut_short, too_much_memory };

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
    if (step == Step::too_much_memory) source.fail(0, "decompressing it needs more memory than the limit of 2 GiB");
    const std::size_t produced = buffer.size() - stream.avail_out;
    if (out.size() + produced > max_bytes) source.fail(0, "decompressed, it exceeds the limit of 8 GiB");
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
    if (status == Z_STREAM_END) {  // Several members may follow each other, and zeros may pad the last.
      if (rest.find_first_not_of('\0') == std::string_view::npos) return Step::done;
      return inflateReset(&stream) == Z_OK ? Step::more : Step::damaged;
    }
    return status == Z_OK ? Step::more : status == Z_BUF_ERROR ? Step::cut_short : Step::damaged;
  });
}

std::string unxz(const Source& source, std::size_t max_bytes) {
  lzma_stream stream{};
  if (lzma_stream_decoder(&stream, kXzMemory, LZMA_CONCATENATED) != LZMA_OK) throw std::bad_alloc();
  const std::unique_ptr<lzma_stream, decltype(&lzma_end)> guard(&stream, lzma_end);
  stream.next_in = reinterpret_cast<const std::uint8_t*>(source.bytes.data());
  stream.avail_in = source.bytes.size();
  return drain(source, stream, max_bytes, [&] {
    const lzma_ret status = lzma_code(&stream, LZMA_FINISH);
    if (status == LZMA_STREAM_END) return Step::done;
    if (status == LZMA_MEMLIMIT_ERROR) return Step::too_much_memory;
    if (status == LZMA_MEM_ERROR) throw std::bad_alloc();
    return status == LZMA_OK ? Step::more : status == LZMA_BUF_ERROR ? Step::cut_short : Step::damaged;
  });
}

}  // namespace

void decompress(Source& source, std::size_t max_bytes) {
  const std::string_view bytes = source.bytes;
  if (bytes.starts_with(kGzipMagic)) {
    source.bytes = gunzip(source, max_bytes);
  } else if (bytes.starts_with(kXzMagic)) {
    source.bytes = unxz(source, max_bytes);
  } else if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\x28\xb5\x2f\xfd") ||
             (bytes.starts_with("BZh") && bytes.size() > 10 && bytes.substr(4).starts_with("1AY&SY"))) {
    source.fail(0, "it is a zip, bzip2 or zstd file; unpack it first, since only gzip and xz are read");
  }
}

}  // namespace specbundle::io
