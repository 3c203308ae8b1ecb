#include "io/graph/attributes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace specbundle::io {
namespace {

/// Where `wanted` first stands outside Python's quotes and brackets, or else the end.
std::size_t find_outside(const Place& place, std::string_view text, char wanted) {
  int depth = 0;
  char quote = 0;
  for (std::size_t k = 0; k < text.size(); ++k) {
    const char c = text[k];
    if (quote != 0) {
      k += c == '\\' ? 1 : 0;
      quote = c == quote ? '\0' : quote;
    } else if (c == wanted && depth == 0) {
      return k;
    } else {
      quote = c == '\'' || c == '"' ? c : '\0';
      depth += c == '(' || c == '[' || c == '{' ? 1 : c == ')' || c == ']' || c == '}' ? -1 : 0;
    }
  }
  if (depth != 0 || quote != 0) place.fail("a quote or a bracket in the attributes is not closed");
  return text.size();
}

/// Without quotes, and without a type as in np.float64(2.5).
std::string_view bare_literal(std::string_view text) {
  text = trimmed(text);
  if (text.starts_with("np.") && text.ends_with(')') && text.find('(') != std::string_view::npos)
    text = {text.begin() + text.find('(') + 1, text.end() - 1};
  if (starts_with_any(text, {"u'", "u\""})) text.remove_prefix(1);
  return text.size() > 1 && starts_with_any(text, {"'", "\""}) ? text.substr(1, text.size() - 2) : text;
}

}  // namespace

std::string plain_title(std::string_view title) {
  std::string plain = lowercase(title);
  std::erase_if(plain, [](char c) { return c == '_' || c == ' ' || c == '-' || c == '.' || c == ':' || c == '#'; });
  return plain;
}

int weight_rank(std::string_view title) {
  constexpr std::array<std::string_view, 7> kTitles = {"weight", "weights", "edgeweight", "w",
                                                       "value",  "cost",    "capacity"};
  return static_cast<int>(kTitles.end() - std::ranges::find(kTitles, plain_title(title)));
}

void EdgeAttributes::add(const Place& place, std::string_view key, std::string_view value) {
  const std::vector<std::string>& columns = options_.columns;
  if (options_.unweighted || columns.size() == 2) return;
  const int rank = columns.empty() ? weight_rank(key) : key == columns[2] ? kSureWeightRank : 0;
  if (rank > rank_) {
    if (rank_ > 0) rival_ = key_;
    rank_ = rank;
    key_ = key;
    weights_.clear();
  }
  if (rank > 0 && rank == rank_) {
    const std::size_t arc = list_.arcs.size() - 1;
    if (!weights_.empty() && weights_.back().arc == arc) place.fail("this edge has " + quoted(key) + " twice");
    weights_.push_back({arc, place.line, std::string(trimmed(value))});
  } else if (rival_.empty() && parse_number(value) && !is_any_of(plain_title(key), {"id", "key", "index"})) {
    rival_ = key;
  }
}

void EdgeAttributes::add_dictionary(const Place& place, std::string_view text) {
  if (!text.starts_with('{') || !text.ends_with('}')) place.fail("expected attributes in braces, not " + quoted(text));
  for (std::string_view rest = trimmed(text.substr(1, text.size() - 2)); !rest.empty();) {
    const std::string_view item = rest.substr(0, find_outside(place, rest, ','));
    const std::size_t colon = find_outside(place, item, ':');
    if (colon == item.size()) place.fail("the attribute " + quoted(item) + " has no value");
    add(place, bare_literal(item.substr(0, colon)), bare_literal(item.substr(colon + 1)));
    rest.remove_prefix(std::min(item.size() + 1, rest.size()));
  }
}

void EdgeAttributes::set_weights(const Source& source) {
  if (rank_ == 0 && options_.columns.size() == 3 && !options_.unweighted)
    source.fail(0, "no edge has the attribute " + io::quoted(options_.columns[2]) + " that --columns names");
  if (rank_ < kSureWeightRank && !rival_.empty()) {
    list_.warnings.push_back(source.warning(0, fmt::format("the attribute {} is ignored; --columns source,target,{} "
                                                           "takes it as the weight, and --unweighted takes none",
                                                           io::quoted(rival_), printable(rival_))));
  }
  if (rank_ == 0) return;
  list_.weighted = true;
  list_.remarks.push_back("weights from " + io::quoted(key_));
  for (const Given& given : weights_) list_.arcs[given.arc].weight = Place{source, given.line}.rounded(given.text);
  if (weights_.size() == list_.arcs.size()) return;
  std::size_t lacking = 0;
  while (lacking < weights_.size() && weights_[lacking].arc == lacking) ++lacking;
  list_.warnings.push_back(
      source.warning(list_.arcs[lacking].line, fmt::format("an edge without {} gets weight 1 ({} in all)",
                                                           io::quoted(key_), list_.arcs.size() - weights_.size())));
}

}  // namespace specbundle::io
