#include "io/graph/cut_file.hpp"

#include "io/text.hpp"

namespace specbundle::io {
namespace {

std::string as_field(std::string name, bool csv) {
  // A spreadsheet would run it as a formula, even in quotes.
  if (csv && starts_with_any(trimmed(name), {"=", "+", "-", "@"}) && (name[0] != '-' || !parse_number(name)))
    name.insert(0, "'");
  if (name.find_first_of(csv ? "\",;\t" : "\" \t") == std::string::npos) return name;
  std::string field = "\"";
  for (const char c : name) field.append(c == '"' ? 2 : 1, c);
  return field + '"';
}

}  // namespace

void write_cut(OutputFile& file, std::span<const std::string> names, std::span<const int> parts,
               std::string_view titles) {
  const bool csv = lowercase(file.path()).ends_with(".csv");
  if (csv) file.print("{}\n", titles);
  for (std::size_t v = 0; v < parts.size(); ++v)
    file.print("{}{}{}\n", names.empty() ? std::to_string(v + 1) : as_field(names[v], csv), csv ? ',' : ' ', parts[v]);
}

}  // namespace specbundle::io
