// CPLEX's LP format. Products stand in brackets, which in the objective are followed by "/ 2". BiqCrunch also allows
// them without the one or without both. In every case the file means what its arithmetic says.
#include "io/binary/formats.hpp"
#include "io/binary/lp_tokens.hpp"

namespace specbundle::io {
namespace {

class LpReader {
 public:
  explicit LpReader(ProgramText& text) : text_(text), tokens_(lp_tokens(text.source.bytes)) {}

  void read() {
    read_objective();
    for (Section section = Section::none; section != Section::end;) {
      if (const auto [next, length] = keyword(); next != Section::none) {
        section = next;
        for (int k = 0; k < length; ++k) take();
        continue;
      }
      if (peek().kind == Kind::end) refuse("the file ends without 'End', so it may be cut short");
      read_item(section);
    }
    if (peek().kind != Kind::end) refuse("the file goes on after 'End'");
  }

 private:
  using Kind = LpToken::Kind;
  enum class Section { none, rows, bounds, binaries, integers, other_variables, other_rows, end };

  [[nodiscard]] const LpToken& peek(std::size_t ahead = 0) const {
    return tokens_[std::min(next_ + ahead, tokens_.size() - 1)];
  }
  const LpToken& take() {
    text_.line = peek().line;
    return tokens_[std::min(next_++, tokens_.size() - 1)];
  }
  bool takes(std::string_view mark) { return peek().is(mark) && take().is(mark); }
  [[noreturn]] void refuse(std::string_view cause) const { text_.source.fail(peek().line, cause); }
  const LpToken& expect(Kind kind, const std::string& what) {
    if (peek().kind != kind)
      refuse("expected " + what +
             (peek().kind == Kind::end ? " before the file ends" : ", not " + quoted(peek().text)));
    return take();
  }

  /// The section that starts here, and the tokens of its title. A name with an operator after it is a variable.
  [[nodiscard]] std::pair<Section, int> keyword() const {
    if (peek().kind != Kind::name || !peek().starts_line) return {};
    const std::string word = lowercase(peek().text);
    const std::string pair = word + " " + lowercase(peek(1).text);
    if (is_any_of(pair, {"subject to", "such that", "lazy constraints", "user cuts"}))
      return {Section::rows, peek(2).is(":") ? 3 : 2};
    if (pair == "general constraints") return {Section::other_rows, 2};
    if (pair == "semi -") return {Section::other_variables, 3};
    if (is_any_of(word, {"s.t.", "st."})) return {Section::rows, peek(1).is(":") ? 2 : 1};
    if (!peek(1).starts_line && peek(1).kind != Kind::name && peek(1).kind != Kind::number) return {};
    if (word == "st") return {Section::rows, 1};
    if (is_any_of(word, {"bounds", "bound"})) return {Section::bounds, 1};
    if (is_any_of(word, {"binary", "binaries", "bin"})) return {Section::binaries, 1};
    if (is_any_of(word, {"general", "generals", "gen", "integer", "integers"})) return {Section::integers, 1};
    if (is_any_of(word, {"semi", "semis"})) return {Section::other_variables, 1};
    if (is_any_of(word, {"sos", "pwl", "pwlobj"})) return {Section::other_rows, 1};
    return {word == "end" ? Section::end : Section::none, 1};
  }
  [[nodiscard]] bool is_at_variable() const { return peek().kind == Kind::name && keyword().first == Section::none; }

  void read_item(Section section) {
    if (section == Section::rows) return read_row();
    if (section == Section::bounds) return read_bound();
    if (section == Section::none) refuse("expected a sign or the title of a section, not " + quoted(peek().text));
    if (section == Section::other_variables)
      refuse("the variable " + quoted(peek().text) + " is semi-continuous, and all must be binary");
    if (section == Section::other_rows)
      refuse("only linear and quadratic rows can be read, and " + quoted(peek().text) + " starts another kind");
    TextVariable& variable = text_.variables[text_.variable(expect(Kind::name, "a variable").text)];
    if (variable.kind == TextVariable::Kind::binary) return;
    variable.kind = section == Section::binaries ? TextVariable::Kind::binary : TextVariable::Kind::integer;
    variable.line = text_.line;
  }

  void skip_label() {
    if (peek().kind == Kind::number && peek(1).kind == Kind::name && peek(2).is(":") && !peek(1).starts_line) take();
    if (peek(1).is(":")) take();
    takes(":");
  }

  void read_objective() {
    const std::string sense = lowercase(peek().text);
    text_.maximise = is_any_of(sense, {"max", "maximize", "maximise", "maximum"});
    if (!text_.maximise && !is_any_of(sense, {"min", "minimize", "minimise", "minimum"}))
      refuse("expected 'Minimize' or 'Maximize'");
    take();
    if (keyword().first == Section::none) skip_label();
    text_.objective = read_sum(false);
    text_.convention =
        is_halved_ ? "the objective's products in [ ] / 2 count half" : "a product counts as it is written";
  }

  /// False if there are none.
  bool read_signs(Decimal& factor) {
    const bool has_sign = peek().is_sign();
    while (peek().is_sign()) factor = take().is("-") ? -factor : factor;
    return has_sign;
  }

  TextTerms read_sum(bool is_in_brackets) {
    TextTerms terms;
    for (bool is_first = true;; is_first = false) {
      Decimal factor(1);
      if (!read_signs(factor) && !(is_first && (is_at_variable() || peek().kind == Kind::number || peek().is("["))))
        return terms;
      const bool has_number = peek().kind == Kind::number;
      if (has_number) factor = factor * text_.number(take().text);
      const bool has_star = has_number && takes("*");
      if (!is_in_brackets && takes("[")) {
        read_brackets(factor, terms);
      } else if (has_number && !has_star && (!is_at_variable() || peek(1).is(":"))) {
        terms.push_back({TextTerm::kConstant, TextTerm::kConstant, factor, text_.line});
      } else {
        terms.push_back(read_product(factor));
      }
    }
  }

  void read_brackets(Decimal factor, TextTerms& terms) {
    const TextTerms inside = read_sum(true);
    if (!takes("]")) refuse("expected a sign or ']', not " + quoted(peek().text));
    if (takes("/")) {
      if (text_.number(expect(Kind::number, "2").text) != Decimal(2)) text_.fail("brackets can only be divided by 2");
      factor = half_of(factor);
      is_halved_ = true;
    }
    for (const auto& [first, second, value, line] : inside) terms.push_back({first, second, factor * value, line});
  }

  TextTerm read_product(const Decimal& factor) {
    std::vector<int> factors;
    std::string written;
    do {
      const std::string_view name = expect(Kind::name, "a variable").text;
      const std::int64_t power =
          takes("^") ? text_.place().integer(expect(Kind::number, "2").text, "a power", 1, 1000) : 1;
      factors.insert(factors.end(), power, text_.variable(name));
      written += (written.empty() ? "" : " * ") + std::string(name) + (power > 1 ? " ^ " + std::to_string(power) : "");
      if (factors.size() > 2) text_.fail("the term " + quoted(written) + " has a degree above 2");
    } while (takes("*"));
    return {factors.front(), factors.back(), factor, text_.line};
  }

  /// How many tokens a signed number takes here, or 0.
  [[nodiscard]] std::size_t side_length() const {
    std::size_t signs = 0;
    while (peek(signs).is_sign()) ++signs;
    return peek(signs).kind == Kind::number || is_any_of(lowercase(peek(signs).text), {"inf", "infinity"}) ? signs + 1
                                                                                                           : 0;
  }

  std::string read_side() {
    if (side_length() == 0) refuse("expected a number, not " + quoted(peek().text));
    Decimal sign(1);
    read_signs(sign);
    return (sign.sign() < 0 ? "-" : "") + std::string(take().text);
  }

  void limit(Sides& sides, char relation, const std::string& side) const {
    sides.limit(relation, text_.side(side, relation == '<' ? 1 : relation == '>' ? -1 : 0));
  }

  /// "number <=", where that comes next. Returns how the value compares with it, or 0.
  char read_left_side(Sides& sides) {
    if (side_length() == 0 || peek(side_length()).kind != Kind::relation) return 0;
    const std::string side = read_side();
    const char written = take().relation();
    const char relation = written == '<' ? '>' : written == '>' ? '<' : '=';
    limit(sides, relation, side);
    return relation;
  }

  void read_right_side(Sides& sides, char left_relation) {
    if (left_relation != 0 && peek().kind != Kind::relation) return;
    const char relation = expect(Kind::relation, "a sign, '<=', '>=' or '='").relation();
    if (left_relation != 0 && (relation == left_relation || relation == '=' || left_relation == '='))
      text_.fail("the two relations of a range must point the same way");
    limit(sides, relation, read_side());
  }

  void read_row() {
    TextRow row{peek().line};
    skip_label();
    const char left_relation = read_left_side(row.sides);
    row.terms = read_sum(false);
    read_right_side(row.sides, left_relation);
    if (peek().is("->")) refuse("this is an indicator row, and only linear and quadratic ones can be read");
    if (!peek().starts_line && !peek(1).is(":"))
      refuse("a row ends with one number, but " + quoted(peek().text) + " follows it");
    text_.rows.push_back(std::move(row));
  }

  void read_bound() {
    Sides sides;
    const char left_relation = read_left_side(sides);
    Sides& bounds = text_.variables[text_.variable(expect(Kind::name, "a variable").text)].bounds;
    if (left_relation != 0) bounds.limit(left_relation, left_relation == '<' ? sides.upper : sides.lower);
    if (left_relation != 0 || lowercase(peek().text) != "free") return read_right_side(bounds, left_relation);
    take();
    bounds = {};
  }

  ProgramText& text_;
  std::vector<LpToken> tokens_;
  std::size_t next_ = 0;
  bool is_halved_ = false;
};

}  // namespace

void read_lp(ProgramText& text) { LpReader(text).read(); }

}  // namespace specbundle::io
