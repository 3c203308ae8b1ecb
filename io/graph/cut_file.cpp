#include "io/graph/cut_file.hpp"

#include <unordered_map>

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

std::vector<int> read_cut(Source source, std::span<const std::string> names, int count, int lowest, int highest) {
  decode(source);
  const auto name_of = [&](int k) { return names.empty() ? std::to_string(k + 1) : names[k]; };
  const bool csv = lowercase(source.name).ends_with(".csv");
  std::unordered_map<std::string, int> places;
  for (int k = 0; k < count; ++k) places.emplace(as_field(name_of(k), csv), k);
  for (int k = 0; k < count; ++k) places.emplace(name_of(k), k);
  std::vector<std::optional<int>> given(count);
  Lines lines(source.bytes);
  for (bool is_first = true; lines.next_data(""); is_first = false) {
    const Place place{source, lines.number()};
    const std::string_view line = trimmed(lines.text());
    const std::size_t gap = line.find_last_of(" \t,");
    const auto found = places.find(std::string(trimmed(line.substr(0, gap))));
    if (found == places.end() && (line.starts_with('#') || (is_first && !parse_number(line.substr(gap + 1))))) continue;
    if (gap == std::string_view::npos) place.fail("expected a name and a value");
    if (found == places.end()) place.fail("the problem has nothing named " + quoted(trimmed(line.substr(0, gap))));
    if (given[found->second]) place.fail(quoted(found->first) + " has a second value");
    given[found->second] = static_cast<int>(place.integer(line.substr(gap + 1), "the value", lowest, highest));
  }
  std::vector<int> values;
  for (const std::optional<int>& value : given) {
    if (!value)
      source.fail(lines.number(),
                  "the file ends without a value for " + quoted(name_of(static_cast<int>(values.size()))));
    values.push_back(*value);
  }
  return values;
}

}  // namespace specbundle::io
