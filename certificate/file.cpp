#include "certificate/file.hpp"

#include <zlib.h>

#include <array>

#include "specbundle/io.hpp"

namespace specbundle::certificate {

File::File(const std::string& path) : file_(path) {
  if (!path.ends_with(".gz")) return;
  constexpr int kGzipWindow = 16 + MAX_WBITS, kMemoryLevel = 8;
  auto stream = std::make_unique<z_stream>();
  if (deflateInit2(stream.get(), Z_BEST_SPEED, Z_DEFLATED, kGzipWindow, kMemoryLevel, Z_DEFAULT_STRATEGY) != Z_OK)
    throw std::bad_alloc();
  stream_ = std::move(stream);
}

File::~File() {
  if (stream_) deflateEnd(stream_.get());
}

void File::compress(std::string_view text, int mode) {
  std::array<char, 1U << 16U> packed{};
  stream_->next_in = reinterpret_cast<const Bytef*>(text.data());
  stream_->avail_in = text.size();
  do {
    stream_->next_out = reinterpret_cast<Bytef*>(packed.data());
    stream_->avail_out = packed.size();
    deflate(stream_.get(), mode);
    file_.write({packed.data(), packed.size() - stream_->avail_out});
  } while (stream_->avail_out == 0);
}

void File::write(std::string_view text) {
  constexpr std::size_t kPiece = 1U << 30U;  // zlib counts in 32 bits.
  if (!stream_) return file_.write(text);
  for (std::size_t first = 0; first < text.size(); first += kPiece) compress(text.substr(first, kPiece), Z_NO_FLUSH);
}

void File::commit() {
  if (stream_) compress({}, Z_FINISH);
  file_.commit();
}

void save(const std::string& path, const std::function<std::string()>& make) try {
  File file(path);
  file.write(kFirstLine);
  file.write(make());
  file.commit();
} catch (const Uncertified& cause) {
  throw FileError(path + ": there is no certificate, since " + cause.what());
}

}  // namespace specbundle::certificate
