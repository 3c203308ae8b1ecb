// A checkpoint holds only the open nodes, so the statements on the others must outlast a run too. They go to a journal,
// in which a comment marks each checkpoint. What follows the mark of the checkpoint that is resumed is dropped.
#include <unistd.h>
#include <zlib.h>

#include <array>
#include <filesystem>
#include <system_error>

#include "certificate/file.hpp"
#include "specbundle/certificate.hpp"
#include "specbundle/io.hpp"

namespace specbundle {
namespace certificate {
namespace {

/// A checkpoint ends with its checksum.
std::string mark_of(std::string_view checkpoint) {
  std::string mark = "# checkpoint ";
  for (const char byte : checkpoint.substr(checkpoint.size() - std::min<std::size_t>(checkpoint.size(), 8)))
    mark += fmt::format("{:02x}", static_cast<unsigned char>(byte));
  return mark + "\n";
}

/// Copies lines, perhaps from a compressed file, up to and with `last`. Returns whether it came.
bool copy_until(const std::string& path, std::string_view last, File& to) {
  const std::unique_ptr<gzFile_s, int (*)(gzFile)> from(gzopen(path.c_str(), "rb"), gzclose);
  std::array<char, 1U << 16U> line{};
  while (from && gzgets(from.get(), line.data(), line.size()) != nullptr) {
    to.write(line.data());
    if (line.data() == last) return true;
  }
  return false;
}

}  // namespace
}  // namespace certificate

class SearchCertificate::State {
 public:
  State(const std::string& path, const SearchOptions& search) : path_(path), journal_path_(path + ".part") {
    if (!search.resume.empty()) {
      recover(certificate::mark_of(search.resume));
    } else if (!search.on_checkpoint) {
      file_.emplace(path).write(certificate::kFirstLine);
    } else {
      io::OutputFile::check(path);
      io::OutputFile::check(journal_path_);
    }
  }

  void write(std::string_view text) try {
    if (failure_) return;
    is_ended_ = text.ends_with("end\n");
    if (file_) return file_->write(text);
    if (!journal_) {  // Only now, so that a problem that is refused leaves an earlier journal as it is.
      open_journal("w");
      append(certificate::kFirstLine);
    }
    append(text);
  } catch (const FileError&) {
    failure_ = std::current_exception();
  }

  /// Before the checkpoint is saved.
  void mark(std::string_view checkpoint) {
    write(certificate::mark_of(checkpoint));
    if (!failure_ && std::fflush(journal_.get()) == 0) fsync(fileno(journal_.get()));
  }

  void commit() {
    if (failure_) std::rethrow_exception(failure_);
    if (!is_ended_) throw FileError(path_ + ": there is no certificate, since no bound was proved by a factorisation");
    if (file_) return file_->commit();
    if (std::fflush(journal_.get()) != 0) fail();
    certificate::File file(path_);
    if (!certificate::copy_until(journal_path_, "end\n", file))
      throw FileError(journal_path_ + ": it has been cut short");
    file.commit();
    std::error_code ignored;
    if (std::filesystem::is_regular_file(path_, ignored)) std::filesystem::remove(journal_path_, ignored);
  }

 private:
  [[noreturn]] void fail() const {
    throw FileError(journal_path_ + ": cannot write it: " + std::generic_category().message(errno));
  }

  void open_journal(const char* mode) {
    journal_.reset(std::fopen(journal_path_.c_str(), mode));
    if (!journal_) fail();
  }

  void append(std::string_view text) {
    if (std::fwrite(text.data(), 1, text.size(), journal_.get()) != text.size()) fail();
  }

  void recover(const std::string& mark) {
    for (const std::string& source : {journal_path_, path_}) {
      certificate::File journal(journal_path_);
      if (!certificate::copy_until(source, mark, journal)) continue;
      journal.commit();
      return open_journal("a");
    }
    throw FileError(path_ + ": the checkpoint is not of a search that wrote this certificate, or " + journal_path_);
  }

  std::string path_, journal_path_;
  std::optional<certificate::File> file_;  // in place of a journal
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> journal_{nullptr, std::fclose};
  std::exception_ptr failure_;
  bool is_ended_ = false;
};

SearchCertificate::SearchCertificate(const std::string& path, SearchOptions& search)
    : state_(std::make_unique<State>(path, search)) {
  search.on_certificate = [state = state_.get()](std::string_view text) { state->write(text); };
  if (!search.on_checkpoint) return;
  search.on_checkpoint = [state = state_.get(), save = std::move(search.on_checkpoint)](const std::string& bytes) {
    state->mark(bytes);
    save(bytes);
  };
}

SearchCertificate::~SearchCertificate() = default;

void SearchCertificate::commit() { state_->commit(); }

}  // namespace specbundle
