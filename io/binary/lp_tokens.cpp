#include "io/binary/lp_tokens.hpp"

namespace specbundle::io {
namespace {

std::size_t number_length(std::string_view rest) {
  const auto digits_from = [&](std::size_t first) {
    return std::min(rest.find_first_not_of("0123456789", first), rest.size());
  };
  std::size_t end = std::min(rest.find_first_not_of("0123456789."), rest.size());
  if (!starts_with_any(rest.substr(end), {"e", "E"})) return end;
  const std::size_t power = end + (starts_with_any(rest.substr(end + 1), {"+", "-"}) ? 2 : 1);
  return digits_from(power) > power ? digits_from(power) : end;
}

/// Brackets that open inside a name belong to it, as in x[1,2].
std::size_t name_length(std::string_view rest) {
  std::size_t end = 1;
  for (int depth = 0; end < rest.size() && !is_space(rest[end]); ++end) {
    if (depth == 0 && std::string_view("+-*^<>=:]").find(rest[end]) != std::string_view::npos) break;
    depth += rest[end] == '[' ? 1 : rest[end] == ']' ? -1 : 0;
  }
  return end;
}

std::pair<LpToken::Kind, std::size_t> first_token(std::string_view rest) {
  if (starts_with_any(rest, {"<=", "=<", ">=", "=>", "=="})) return {LpToken::Kind::relation, 2};
  if (starts_with_any(rest, {"<", ">", "="})) return {LpToken::Kind::relation, 1};
  if (rest.starts_with("->")) return {LpToken::Kind::mark, 2};
  if (starts_with_any(rest, {"+", "-", "*", "^", ":", "[", "]", "/"})) return {LpToken::Kind::mark, 1};
  if (is_digit(rest[0]) || rest[0] == '.') return {LpToken::Kind::number, number_length(rest)};
  return {LpToken::Kind::name, name_length(rest)};
}

}  // namespace

std::vector<LpToken> lp_tokens(std::string_view text) {
  std::vector<LpToken> tokens;
  Lines lines(text);
  while (lines.next()) {
    std::string_view rest = trimmed(lines.text().substr(0, lines.text().find('\\')));
    for (bool is_first = true; !rest.empty(); is_first = false) {
      const auto [kind, length] = first_token(rest);
      tokens.push_back({kind, rest.substr(0, length), lines.number(), is_first});
      rest = trimmed(rest.substr(length));
    }
  }
  tokens.push_back({LpToken::Kind::end, "", std::max<std::int64_t>(lines.number(), 1), true});
  return tokens;
}

}  // namespace specbundle::io
