// What the reader of each format of binary programs produces: the file's own numbers, exactly.
#pragma once

#include <unordered_map>

#include "base/decimal.hpp"
#include "io/text.hpp"
#include "specbundle/io.hpp"

namespace specbundle::io {

/// As in BinaryRow.
struct TextTerm {
  static constexpr int kConstant = -1;

  int first, second;
  Decimal value;
  std::int64_t line;
};

using TextTerms = std::vector<TextTerm>;

/// A missing side is infinite.
struct Sides {
  /// `relation` is '<', '>' or '=', and says how the value compares with `side`.
  void limit(char relation, const std::optional<Decimal>& side);

  std::optional<Decimal> lower = {}, upper = {};
};

struct TextRow {
  std::int64_t line = 0;
  TextTerms terms = {};
  Sides sides = {};
};

struct TextVariable {
  enum class Kind { continuous, integer, binary };

  std::string name;
  /// Where it first appears, or where it gets its kind.
  std::int64_t line;
  Kind kind;
  Sides bounds = {Decimal()};
};

class ProgramText {
 public:
  explicit ProgramText(const Source& file) : source(file) {}

  /// Where the reader is.
  [[nodiscard]] Place place() const { return {source, line}; }
  [[noreturn]] void fail(std::string_view cause) const { place().fail(cause); }
  [[nodiscard]] Decimal number(std::string_view word) const;
  /// Nothing for a word or a size that stands for infinity. `sign` is that of the infinity that is allowed.
  [[nodiscard]] std::optional<Decimal> side(std::string_view word, int sign) const;
  /// Its number. A new name gets the next one.
  int variable(std::string_view name, TextVariable::Kind kind = TextVariable::Kind::continuous);
  /// The same for a name that must be known.
  [[nodiscard]] int known_variable(std::string_view name) const;
  /// Names them `prefix` and 1, 2, 3 and so on.
  void declare_binaries(std::int64_t count, std::string_view prefix);

  /// Refuses what is not binary.
  ProgramFile finish(ProgramFormat format);

  const Source& source;
  std::int64_t line = 1;
  std::vector<TextVariable> variables;
  TextTerms objective;
  bool maximise = false;
  std::vector<TextRow> rows;
  /// How products count, for the description.
  std::string convention;
  std::vector<std::string> warnings;

 private:
  void add_bounds_as_rows();
  Qubo rounded_objective();
  void add_exactly(const TextRow& row, std::vector<BinaryRow>& out);

  std::unordered_map<std::string, int> numbers_;
};

inline Decimal half_of(const Decimal& number) { return number * Decimal(5, -1); }

}  // namespace specbundle::io
