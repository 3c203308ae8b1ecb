#include "io/qubo_comments.hpp"

#include <fmt/format.h>

#include "io/graph/attributes.hpp"

namespace specbundle::io {
namespace {

/// As in "Objective offset 9" or "vartype=SPIN".
struct Statement {
  /// Its words as one, in lower case and without punctuation.
  std::string key;
  /// Empty if the comment ends first.
  std::string_view value;
  bool has_sign = false;
};

/// A value is a word that has a digit, or that follows = or a colon.
std::vector<Statement> statements_in(std::string_view comment) {
  const auto separates = [&](std::size_t k) {
    const bool in_number = k > 0 && k + 1 < comment.size() && is_digit(comment[k - 1]) && is_digit(comment[k + 1]);
    return std::string_view(" \t,;|=:\"'{}#%").find(comment[k]) != std::string_view::npos && !in_number;
  };
  std::vector<Statement> statements(1);
  for (std::size_t start = 0, end = 0; start < comment.size(); start = end + 1) {
    for (end = start; end < comment.size() && !separates(end);) ++end;
    const std::string_view word = comment.substr(start, end - start);
    Statement& open = statements.back();
    if (!word.empty() && (open.has_sign || std::ranges::any_of(word, is_digit))) {
      open.value = word;
      statements.emplace_back();
      continue;
    }
    // A minus sign that stands apart must not vanish from before its number.
    open.key += word.ends_with('-') ? std::string(word) : plain_title(word);
    open.has_sign = open.has_sign || (!open.key.empty() && starts_with_any(comment.substr(end), {"=", ":"}));
  }
  if (statements.back().key.empty()) statements.pop_back();
  return statements;
}

enum class Topic { other, offset, scale, vartype, sense };

Topic topic_of(std::string_view key) {
  for (const std::string_view start : {"the", "objective", "obj", "energy", "qubo"})
    key.remove_prefix(key.starts_with(start) ? start.size() : 0);
  for (const std::string_view end : {"is", "value", "term"}) key.remove_suffix(key.ends_with(end) ? end.size() : 0);
  if (is_any_of(key, {"offset", "constant", "const", "constantoffset"})) return Topic::offset;
  if (is_any_of(key, {"scale", "scaling", "scalefactor", "scalingfactor"})) return Topic::scale;
  if (is_any_of(key, {"vartype", "variabletype", "variabledomain", "domain"})) return Topic::vartype;
  return is_any_of(key, {"sense", "direction", ""}) ? Topic::sense : Topic::other;
}

bool mentions(std::string_view comment, std::initializer_list<std::string_view> words) {
  const std::string text = lowercase(comment);
  return std::ranges::any_of(words, [&](std::string_view word) { return text.find(word) != std::string::npos; });
}

bool may_change_objective(std::string_view text) {
  const bool has_scale =
      mentions(text, {"scale", "scaling"}) && !mentions(plain_title(text), {"largescale", "scalefree"});
  return has_scale || mentions(text, {"offset", "constant", "shift"});
}

/// From its mark on, or empty if the line has none.
std::string_view comment_in(std::string_view line, bool has_c_lines) {
  line = trimmed(line);
  if (has_c_lines && starts_with_any(line, {"c", "C"})) return line;
  for (std::size_t k = 0; k < line.size(); ++k) {
    if ((line[k] == '#' || line[k] == '%') && (k == 0 || is_space(line[k - 1]))) return line.substr(k);
  }
  return {};
}

class CommentReader {
 public:
  void read(const Place& place, std::string_view comment) {
    const std::vector<Statement> statements = statements_in(comment);
    // Anything else, such as a factor or a remark, could change what the number means.
    const bool is_plain = std::ranges::all_of(statements, [](const Statement& statement) {
      return !statement.value.empty() && (statement.has_sign || topic_of(statement.key) == Topic::offset ||
                                          topic_of(statement.key) == Topic::scale);
    });
    const bool has_number = std::ranges::any_of(comment, is_digit);
    bool is_unclear = false;
    for (const Statement& statement : statements) {
      if (take(place, statement, is_plain)) continue;
      const std::string words = statement.key + std::string(statement.value);
      is_unclear = is_unclear || (has_number && may_change_objective(words));
      if (comments_.spin_hint_line == 0 && mentions_spins(words)) comments_.spin_hint_line = place.line;
    }
    if (is_unclear && !std::exchange(warned_of_unclear_, true)) {
      warn(place,
           "this comment may give an offset or a scale, and is ignored; a comment of just 'offset NUMBER' adds that "
           "number to the objective");
    }
  }

  QuboComments finish() { return std::move(comments_); }

 private:
  void warn(const Place& place, std::string_view cause) { comments_.warnings.push_back(place.warning(cause)); }

  /// False if it is not understood.
  bool take(const Place& place, const Statement& statement, bool is_plain) {
    const Topic topic = topic_of(statement.key);
    const std::string word = lowercase(statement.value);
    if (topic == Topic::vartype) return take_vartype(place, word, statement.key == "vartype");
    if (topic == Topic::sense && word.starts_with("max"))
      warn(place, "this comment asks for a maximum, which is sought only with --maximise");
    if ((topic != Topic::offset && topic != Topic::scale) || !is_plain || !parse_number(word)) return false;
    if (topic == Topic::offset) take_offset(place, place.rounded(statement.value));
    if (topic == Topic::scale) doubt_scale(place, statement.value);
    return true;
  }

  bool take_vartype(const Place& place, std::string_view word, bool is_certain) {
    const bool spin = is_any_of(word, {"spin", "ising", "vartype.spin"});
    if (!spin && !is_any_of(word, {"binary", "boolean", "bool", "vartype.binary"})) {
      if (is_certain) place.fail("expected 'vartype=BINARY' or 'vartype=SPIN'");
      return false;
    }
    if (const std::int64_t other = spin ? comments_.binary_line : comments_.spin_line; other > 0)
      place.fail(fmt::format("line {} gives the variables another type; keep one of the two", other));
    (spin ? comments_.spin_line : comments_.binary_line) = place.line;
    return true;
  }

  void take_offset(const Place& place, Rounded offset) {
    if (comments_.offset_line > 0) {
      const std::string cause = fmt::format("line {} gives an offset too", comments_.offset_line);
      const std::optional<Rounded> common = as_one(comments_.offset, offset);
      if (!common) place.fail(cause + "; keep one, with the whole constant");
      if (offset.value != 0) warn(place, cause + ", and it is added only once");
      offset = *common;
    }
    comments_.offset = offset;
    comments_.offset_line = place.line;
  }

  /// Writers differ on whether it is to be applied or undone, and on whether it covers the offset.
  void doubt_scale(const Place& place, std::string_view word) {
    const double scale = place.number(word);
    if (scale == 1) return;
    warn(place, fmt::format("the scale {} is not applied, so the value and the bound are in the units of the entries{}",
                            word, scale < 0 ? "; as it is negative, --maximise gives its minimum" : ""));
  }

  QuboComments comments_;
  bool warned_of_unclear_ = false;
};

}  // namespace

bool mentions_spins(std::string_view text) {
  return mentions(text, {"spin"}) || (mentions(text, {"ising"}) && !mentions(text, {"mising"}));  // as in minimising
}

QuboComments read_qubo_comments(const Source& source, bool has_c_lines) {
  CommentReader reader;
  for (Lines lines(source.bytes); lines.next();) {
    if (const std::string_view comment = comment_in(lines.text(), has_c_lines); !comment.empty())
      reader.read({source, lines.number()}, comment.substr(1));
  }
  return reader.finish();
}

}  // namespace specbundle::io
