#include "io/binary/formats.hpp"

#include "base/arithmetic.hpp"

namespace specbundle::io {
namespace {

/// In the order of ProgramFormat.
constexpr std::array<void (*)(ProgramText&), kProgramFormatNames.size()> kProgramReaders = {
    nullptr, read_lp, read_mps, read_opb, read_qplib, read_biqcrunch, read_qaplib};

bool is_qplib_type(std::string_view word) {
  const auto is_among = [](char c, std::string_view letters) { return letters.find(c) != std::string_view::npos; };
  return word.size() == 3 && is_among(word[0], "ldcq") && is_among(word[1], "cbmig") && is_among(word[2], "nbldcq");
}

}  // namespace

ProgramFormat marked_program_format(const Source& source) {
  std::vector<std::string> firsts;  // of the first lines, in lower case
  bool has_semicolon = false;
  for (Lines lines(source.bytes); firsts.size() < 3 && lines.next_data("*\\#%!;\"");) {
    const std::string_view line = trimmed(lines.text());
    firsts.push_back(lowercase(line.substr(0, line.find_first_of(" \t\\=#"))));
    has_semicolon = has_semicolon || line.ends_with(';');
  }
  firsts.resize(3);
  if (is_qplib_type(firsts[1]) && starts_with_any(firsts[2], {"minimi", "maximi"})) return ProgramFormat::qplib;
  if (has_semicolon || starts_with_any(firsts[0], {"soft:"}) ||
      (starts_with_any(firsts[0], {"min:", "max:"}) && source.bytes.find(';') != std::string::npos))
    return ProgramFormat::opb;
  if (starts_with_any(firsts[0], {"min", "max"})) return ProgramFormat::lp;
  if (is_any_of(firsts[0], {"name", "rows", "objsense", "objname"})) return ProgramFormat::mps;
  if (is_any_of(firsts[0], {"1", "-1", "+1"}) && is_digits(firsts[1]) && is_any_of(firsts[2], {"1", "2"}))
    return ProgramFormat::bc;
  return is_digits(firsts[0]) ? ProgramFormat::qaplib : ProgramFormat::automatic;
}

ProgramFile parse_program(Source source, ProgramFormat format) {
  const StandardArithmetic arithmetic;
  decode(source);
  if (format == ProgramFormat::automatic) format = marked_program_format(source);
  if (format == ProgramFormat::automatic) {
    Lines lines(source.bytes);
    lines.next_data("*\\#%!;\"");
    source.fail(std::max<std::int64_t>(lines.number(), 1),
                "this starts no LP, MPS, OPB, QPLIB, BiqCrunch or QAPLIB file; --format names one");
  }
  ProgramText text(source);
  try {
    kProgramReaders.at(static_cast<int>(format))(text);
    return text.finish(format);
  } catch (const TooManyDigits& error) {
    text.fail(error.what());
  }
}

}  // namespace specbundle::io

specbundle::ProgramFile specbundle::read_bqp(const std::string& path, ProgramFormat format) {
  return io::parse_program(io::load(path), format);
}
