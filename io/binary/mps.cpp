// MPS, with its fields parted by spaces. The quadratic sections differ in what an entry stands for:
//
//   QUADOBJ, QSECTION   one triangle of Q, for x'Qx / 2
//   QMATRIX             all of Q, for x'Qx / 2
//   QCMATRIX            all of a row's Q, for x'Qx
#include <map>
#include <set>

#include "io/binary/formats.hpp"

namespace specbundle::io {
namespace {

class MpsReader {
 public:
  explicit MpsReader(ProgramText& text) : text_(text) { text.convention = "the objective is linear"; }

  void read() {
    for (Lines lines(text_.source.bytes); section_ != "endata";) {
      const bool has_line = lines.next_data("*");
      text_.line = std::max<std::int64_t>(lines.number(), 1);
      if (!has_line) text_.fail("the file ends without ENDATA, so it may be cut short");
      words_.clear();
      for (std::string_view rest = trimmed(lines.text()); !rest.empty();
           rest = trimmed(rest.substr(words_.back().size())))
        words_.push_back(rest.substr(0, rest.find_first_of(" \t")));
      if (is_space(lines.text()[0]) || !start_section()) read_item();
    }
    finish();
  }

 private:
  struct MpsRow {
    char relation;  // or 0 for one without sides
    TextRow row;
    std::optional<Decimal> rhs = Decimal(), range = {};
  };

  void expect_words(std::initializer_list<std::size_t> counts, std::string_view what) const {
    if (std::ranges::find(counts, words_.size()) == counts.end()) text_.fail("expected " + std::string(what));
  }

  MpsRow& row_named(std::string_view name) {
    const auto found = places_.find(name);
    if (found == places_.end()) text_.fail("no row is named " + quoted(name));
    return rows_[found->second];
  }

  /// A set of sides may be named RHS too, but then its line is longer.
  bool start_section() {
    const std::string title = lowercase(words_[0]);
    if (is_any_of(title, {"sos", "indicators", "csection", "gencons", "pwlobj"}))
      text_.fail("only linear and quadratic rows can be read, and " + quoted(words_[0]) + " holds another kind");
    if (title != "name" &&
        (words_.size() > 2 ||
         !is_any_of(title, {"objsense", "objname", "rows", "lazycons", "usercuts", "columns", "rhs", "ranges", "bounds",
                            "quadobj", "qmatrix", "qsection", "qcmatrix", "endata"})))
      return false;
    section_ = title;
    listed_.clear();
    set_name_.reset();
    if (words_.size() == 2 && section_.starts_with("obj")) read_setting(words_[1]);
    if (!section_.starts_with('q')) return true;
    const bool has_row = is_any_of(section_, {"qsection", "qcmatrix"}) && words_.size() == 2;
    if (!has_row && (objective_.empty() || section_ == "qcmatrix")) text_.fail("this section needs a row to belong to");
    quadratic_row_ = has_row ? words_[1] : objective_;
    if (quadratic_row_ == objective_) {
      text_.convention = section_ == "qcmatrix"  ? "QCMATRIX lists all of Q in x'Qx"
                         : section_ == "qmatrix" ? "QMATRIX lists all of Q in x'Qx / 2"
                                                 : std::string(words_[0]) + " lists one triangle of Q in x'Qx / 2";
    }
    return true;
  }

  void read_setting(std::string_view word) {
    if (section_ == "objname") {
      objective_ = word;
      return;
    }
    text_.maximise = lowercase(word).starts_with("max");
    if (!text_.maximise && !lowercase(word).starts_with("min")) text_.fail("expected MIN or MAX");
  }

  void read_item() {
    if (section_.starts_with("obj")) return read_setting(words_[0]);
    if (is_any_of(section_, {"rows", "lazycons", "usercuts"})) return read_row();
    if (section_ == "columns") return read_column();
    if (section_ == "rhs" || section_ == "ranges") return read_sides();
    if (section_ == "bounds") return read_bound();
    if (section_.starts_with('q')) return read_product();
    text_.fail("expected the title of a section, not " + quoted(words_[0]));
  }

  void read_row() {
    const std::size_t kind = std::string_view("nlge").find(lowercase(words_[0]));
    if (kind == std::string_view::npos || words_[0].size() != 1 ||
        (words_.size() != 2 && (kind > 0 || words_.size() < 2)))
      text_.fail("expected N, L, G or E, and a name without spaces");
    if (!places_.emplace(words_[1], rows_.size()).second) text_.fail("a second row is named " + quoted(words_[1]));
    rows_.push_back({std::array{'\0', '<', '>', '='}.at(kind), {text_.line}});
    if (kind == 0 && objective_.empty()) objective_ = words_[1];
  }

  void read_column() {
    if (words_.size() == 3 && words_[1] == "'MARKER'") {
      is_integer_ = words_[2] == "'INTORG'";
      if (!is_integer_ && words_[2] != "'INTEND'") text_.fail("expected 'INTORG' or 'INTEND'");
      return;
    }
    expect_words({3, 5}, "a column, and one or two rows with a number each");
    const int column =
        text_.variable(words_[0], is_integer_ ? TextVariable::Kind::integer : TextVariable::Kind::continuous);
    for (std::size_t k = 1; k < words_.size(); k += 2) {
      TextTerms& terms = row_named(words_[k]).row.terms;
      if (!terms.empty() && terms.back().first == column)
        text_.fail("the column has a second entry in " + quoted(words_[k]));
      terms.push_back({column, column, text_.number(words_[k + 1]), text_.line});
    }
  }

  void check_set(std::string_view name) {
    if (set_name_.value_or(name) != name)
      text_.fail("the set " + quoted(name) + " is a second one, and only one can be read");
    set_name_ = name;
  }

  void read_sides() {
    expect_words({2, 3, 4, 5}, "the name of a set, and one or two rows with a number each");
    if (words_.size() % 2 == 1) check_set(words_[0]);
    for (std::size_t k = words_.size() % 2; k < words_.size(); k += 2) {
      MpsRow& row = row_named(words_[k]);
      const int infinity = row.relation == '<' ? 1 : row.relation == '>' ? -1 : 0;
      if (section_ == "rhs") row.rhs = text_.side(words_[k + 1], infinity);
      if (section_ == "ranges") row.range = text_.number(words_[k + 1]);
    }
  }

  void read_bound() {
    const std::string kind = lowercase(words_[0]);
    const bool has_number = !is_any_of(kind, {"fr", "mi", "pl", "bv"});
    expect_words({has_number ? 3U : 2U, 3, 4}, "a kind of bound, the name of a set, a column and a number");
    const bool has_set = words_.size() > (has_number ? 3 : 2);
    if (has_set) check_set(words_[1]);
    const int column = text_.known_variable(words_[has_set ? 2 : 1]);
    TextVariable& variable = text_.variables[column];
    bounded_.insert(column);
    if (kind == "sc")
      text_.fail("the variable " + quoted(variable.name) + " is semi-continuous, and all must be binary");
    if (!is_any_of(kind, {"up", "ui", "lo", "li", "fx"}) && has_number)
      text_.fail(quoted(words_[0]) + " is no kind of bound");
    if (is_any_of(kind, {"up", "ui"})) variable.bounds.upper = text_.side(words_.back(), 1);
    if (is_any_of(kind, {"lo", "li"})) variable.bounds.lower = text_.side(words_.back(), -1);
    if (kind == "fx") variable.bounds.limit('=', text_.number(words_.back()));
    if (is_any_of(kind, {"fr", "mi"})) variable.bounds.lower.reset();
    if (is_any_of(kind, {"fr", "pl"})) variable.bounds.upper.reset();
    if (is_any_of(kind, {"ui", "li"}) && variable.kind == TextVariable::Kind::continuous)
      variable.kind = TextVariable::Kind::integer;
    if (kind == "bv") variable.kind = TextVariable::Kind::binary;
  }

  void read_product() {
    expect_words({3}, "two columns and a number");
    const int first = text_.known_variable(words_[0]), second = text_.known_variable(words_[1]);
    const bool is_triangle = is_any_of(section_, {"quadobj", "qsection"});
    if (!listed_.emplace(is_triangle ? std::max(first, second) : first, is_triangle ? std::min(first, second) : second)
             .second)
      text_.fail(is_triangle ? "this pair has been listed, and the section takes one triangle"
                             : "this entry has been listed");
    const Decimal value = text_.number(words_[2]);
    const bool is_halved = section_ == "qmatrix" || (is_triangle && first == second);
    row_named(quadratic_row_).row.terms.push_back({first, second, is_halved ? half_of(value) : value, text_.line});
  }

  void finish() {
    if (!objective_.empty()) {
      MpsRow& objective = row_named(objective_);
      text_.objective = std::move(objective.row.terms);
      text_.objective.push_back(
          {TextTerm::kConstant, TextTerm::kConstant, -objective.rhs.value_or(Decimal()), objective.row.line});
      objective.relation = 0;
    }
    for (auto& [relation, row, rhs, range] : rows_) {
      if (relation == 0) continue;
      text_.line = row.line;
      row.sides.limit(relation, rhs);
      if (rhs && range) {
        const Decimal size = range->sign() < 0 ? -*range : *range;
        const bool goes_down = relation == '<' || (relation == '=' && range->sign() < 0);
        row.sides.limit(goes_down ? '>' : '<', goes_down ? *rhs - size : *rhs + size);
      }
      text_.rows.push_back(std::move(row));
    }
    take_unbounded_integers_as_binary();
  }

  /// As CPLEX, Gurobi and SCIP do. Other programs give them no upper bound.
  void take_unbounded_integers_as_binary() {
    for (int column = 0, count = 0; TextVariable & variable : text_.variables) {
      if (bounded_.contains(column++) || variable.kind != TextVariable::Kind::integer) continue;
      variable.kind = TextVariable::Kind::binary;
      if (count++ > 0) continue;
      text_.warnings.push_back(text_.source.warning(
          variable.line,
          "integer columns without a bound, such as " + quoted(variable.name) + ", are taken as binary"));
    }
  }

  ProgramText& text_;
  std::vector<std::string_view> words_;
  std::string section_;
  std::vector<MpsRow> rows_;
  std::map<std::string_view, std::size_t> places_;
  std::string_view objective_, quadratic_row_;
  std::optional<std::string_view> set_name_;  // in this section
  std::set<std::pair<int, int>> listed_;      // in this section
  std::set<int> bounded_;
  bool is_integer_ = false;
};

}  // namespace

void read_mps(ProgramText& text) { MpsReader(text).read(); }

}  // namespace specbundle::io
