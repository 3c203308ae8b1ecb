#include "io/archive.hpp"

#include <archive.h>
#include <archive_entry.h>

#include "support.hpp"

namespace specbundle::test {
namespace {

using Members = std::vector<std::pair<std::string, std::string>>;
constexpr const char* kPackedPath = "1 2 3\n2 3 4\n";

std::string pack(const char* format, const char* filter, const Members& members) {
  const std::unique_ptr<archive, decltype(&archive_write_free)> out(archive_write_new(), archive_write_free);
  archive_write_set_format_by_name(out.get(), format);
  if (filter != nullptr) archive_write_add_filter_by_name(out.get(), filter);
  archive_write_set_bytes_in_last_block(out.get(), 1);
  std::string bytes(1U << 16U, '\0');
  std::size_t used = 0;
  archive_write_open_memory(out.get(), bytes.data(), bytes.size(), &used);
  for (const auto& [name, text] : members) {
    const std::unique_ptr<archive_entry, decltype(&archive_entry_free)> entry(archive_entry_new(), archive_entry_free);
    archive_entry_set_pathname(entry.get(), name.c_str());
    archive_entry_set_filetype(entry.get(), name.ends_with('/') ? AE_IFDIR : AE_IFREG);
    archive_entry_set_size(entry.get(), std::ssize(text));
    archive_write_header(out.get(), entry.get());
    archive_write_data(out.get(), text.data(), text.size());
  }
  EXPECT_EQ(archive_write_close(out.get()), ARCHIVE_OK);
  return bytes.substr(0, used);
}

std::string compress_with(const char* filter, const std::string& text) { return pack("raw", filter, {{"f", text}}); }

TEST(Packing, UndoesEveryCompressionAlsoInPiecesAndWithANewlineAppended) {
  for (const char* filter : {"gzip", "xz", "bzip2", "zstd"}) {
    SCOPED_TRACE(filter);
    const std::string whole = compress_with(filter, kPackedPath);
    EXPECT_EQ(io::unpack({"f", whole}).files.at(0).bytes, kPackedPath);
    EXPECT_EQ(io::unpack({"f", compress_with(filter, "first\n") + whole}).files.at(0).bytes,
              std::string("first\n") + kPackedPath);
    if (filter != std::string("zstd")) {
      EXPECT_EQ(io::unpack({"f", whole + "\n"}).files.at(0).bytes, kPackedPath);
    }
  }
}

TEST(Packing, RefusesWhatIsCutShortOrDamaged) {
  for (const char* filter : {"gzip", "xz", "bzip2", "zstd"}) {
    const std::string whole = compress_with(filter, kPackedPath);
    EXPECT_THROW(io::unpack({"f", whole.substr(0, whole.size() - 3)}), FileError) << filter;
  }
  std::string gzip = compress_with("gzip", kPackedPath);
  gzip[gzip.size() - 6] ^= 1;  // in the checksum
  EXPECT_THAT([&] { io::unpack({"f", gzip}); }, ThrowsMessage<FileError>(HasSubstr("damaged")));
  EXPECT_THROW(io::unpack({"f", pack("ustar", nullptr, {{"g", kPackedPath}}).substr(0, 518)}), FileError);
}

TEST(Packing, RefusesALaterStreamThatIsCutShortAnywhereOrStartsWrong) {
  for (const char* filter : {"gzip", "xz", "bzip2", "zstd"}) {
    const std::string whole = compress_with(filter, kPackedPath);
    for (std::size_t length = 1; length < whole.size(); ++length)
      EXPECT_THROW(io::unpack({"f", whole + whole.substr(0, length)}), FileError) << filter << " " << length;
    EXPECT_THROW(io::unpack({"f", whole + "x" + whole.substr(1)}), FileError) << filter;
    EXPECT_THROW(io::unpack({"f", whole + kPackedPath}), FileError) << filter;
  }
}

TEST(Packing, LimitsTheUnpackedSizeOfAllFilesTogetherAndTheLayers) {
  const std::string text(600, 'x');
  for (const std::string& packed :
       {compress_with("gzip", text + text), compress_with("xz", text + text), compress_with("zstd", text + text),
        compress_with("bzip2", text + text), pack("zip", nullptr, {{"a", text}, {"b", text}})}) {
    EXPECT_THAT([&] { io::unpack({"f", packed}, 1000); }, ThrowsMessage<FileError>(HasSubstr("exceeds the limit")));
  }
  std::string layers = text;
  for (int k = 0; k < 5; ++k) layers = compress_with("gzip", layers);
  EXPECT_THAT([&] { io::unpack({"f", layers}); }, ThrowsMessage<FileError>(HasSubstr("layers")));
}

TEST(Packing, AFileOverTheLimitIsRefusedUnread) {
  const Scratch scratch;
  const std::string path = scratch.put("large", "");
  std::filesystem::resize_file(path, io::kMaxBytes + 1);
  EXPECT_THAT([&] { read_sdpa(path); }, ThrowsMessage<FileError>(HasSubstr("exceeds the limit of 8 GiB")));
}

TEST(Packing, TakesTheOneFileOfAnArchiveThatCanBeRead) {
  const Scratch scratch;
  const Members members = {
      {"d/", ""}, {"d/README", "Small path\n"}, {"d/._g", "x y"}, {"d/g.gz", compress_with("gzip", kPackedPath)}};
  for (const std::string& packed :
       {pack("zip", nullptr, members), pack("pax", "bzip2", members), pack("gnutar", "xz", members)}) {
    const GraphFile file = read_graph(scratch.put("a", packed));
    EXPECT_EQ(file.graph.edges.size(), 2);
    EXPECT_THAT(file.warnings, testing::IsEmpty());
  }
  const std::string mixed =
      scratch.put("a", pack("zip", nullptr, {{"g", kPackedPath}, {"p", "1\n1\n1\n4\n1 1 1 1 1\n"}}));
  EXPECT_THAT(read_graph(mixed).warnings, testing::ElementsAre(HasSubstr("a/g is read")));
  EXPECT_EQ(read_sdpa(mixed).problem.rows.at(0).rhs, 4);
}

TEST(Packing, ListsTheFilesOfAnArchiveIfSeveralOrNoneCanBeRead) {
  const Scratch scratch;
  const std::string path = scratch.put("a", pack("zip", nullptr, {{"one", kPackedPath}, {"two", kPackedPath}}));
  const auto lists_both = testing::AllOf(HasSubstr("a/one"), HasSubstr("a/two"));
  EXPECT_THAT([&] { read_graph(path); }, ThrowsMessage<FileError>(testing::AllOf(HasSubstr("several"), lists_both)));
  EXPECT_THAT([&] { read_sdpa(path); }, ThrowsMessage<FileError>(testing::AllOf(HasSubstr("none"), lists_both)));
}

}  // namespace
}  // namespace specbundle::test
