#include "io/binary/program_text.hpp"

#include <fmt/format.h>

#include <cmath>

#include "io/binary/formats.hpp"

namespace specbundle::io {
namespace {

// LP and MPS files write infinity as this, or more.
constexpr double kWrittenInfinity = 1e30;
// A few bytes can declare any number of variables, and each takes memory.
constexpr std::int64_t kMostUnlistedVariables = 1'000'000;

/// Doubles that stand for exactly this number, as BinaryRow reads them.
void append_exactly(int first, int second, Decimal rest, std::vector<Entry>& terms) {
  while (rest.sign() != 0) {
    const double part = rest.rounded().value;
    if (part == 0) throw TooManyDigits();
    terms.push_back({first, second, part});
    rest = rest - Decimal::meant_by(part);
  }
}

/// As the search will do, but here the line is known.
void check_digits(const std::vector<Entry>& terms) {
  int exponent = 0;
  for (const Entry& term : terms) exponent = std::min(exponent, Decimal::meant_by(term.value).exponent());
  Wide size = 0;
  for (const Entry& term : terms) size = checked(size + size_of(Decimal::meant_by(term.value).in_units(exponent)));
}

double value_or(const std::optional<Decimal>& side, double missing) { return side ? side->rounded().value : missing; }

}  // namespace

void Sides::limit(char relation, const std::optional<Decimal>& side) {
  if (relation != '<') lower = side;
  if (relation != '>') upper = side;
}

Decimal ProgramText::number(std::string_view word) const {
  static_cast<void>(place().number(word));
  const std::optional<Decimal> number = Decimal::parse(word);
  if (!number) fail(quoted(word) + " is not a decimal number");
  return *number;
}

std::optional<Decimal> ProgramText::side(std::string_view word, int sign) const {
  const std::string size = lowercase(word.substr(starts_with_any(word, {"+", "-"}) ? 1 : 0));
  if (!is_any_of(size, {"inf", "infinity"}) && parse_number(size).value_or(0) < kWrittenInfinity) return number(word);
  if (sign != (word.starts_with('-') ? -1 : 1)) fail(quoted(word) + " stands for an infinity that no value can meet");
  return {};
}

int ProgramText::variable(std::string_view name, TextVariable::Kind kind) {
  const auto [entry, is_new] = numbers_.emplace(name, variables.size());
  if (!is_new) return entry->second;
  if (printable(name) != name) fail("the name " + quoted(name) + " has a control character");
  if (std::ssize(variables) + 1 == kLargestOrder) fail("there are too many variables");
  variables.push_back({std::string(name), line, kind});
  return entry->second;
}

int ProgramText::known_variable(std::string_view name) const {
  const auto entry = numbers_.find(std::string(name));
  if (entry == numbers_.end()) fail("no column is named " + quoted(name));
  return entry->second;
}

void ProgramText::declare_binaries(std::int64_t count, std::string_view prefix) {
  if (count > kMostUnlistedVariables + std::ssize(source.bytes))
    fail(fmt::format("the variables that no term can use exceed the limit of {}", kMostUnlistedVariables));
  for (std::int64_t k = 1; k <= count; ++k) variable(fmt::format("{}{}", prefix, k), TextVariable::Kind::binary);
}

void ProgramText::add_bounds_as_rows() {
  for (int k = 0; const auto& [name, where, kind, bounds] : variables) {
    const double lower = value_or(bounds.lower, -kInfinity), upper = value_or(bounds.upper, kInfinity);
    const bool is_fixed = bounds.lower == bounds.upper && (bounds.lower == Decimal(0) || bounds.lower == Decimal(1));
    if (kind == TextVariable::Kind::continuous && !is_fixed)
      source.fail(where, "the variable " + quoted(name) + " is continuous, and all must be binary");
    if (kind == TextVariable::Kind::integer && !(lower > -1 && upper < 2))
      source.fail(where, "the variable " + quoted(name) + " is a general integer, and all must be binary");
    const bool is_plain = (!bounds.lower || bounds.lower->sign() <= 0) && (upper > 1 || bounds.upper == Decimal(1));
    if (!is_plain) rows.push_back({where, {{k, k, Decimal(1), where}}, bounds});
    ++k;
  }
}

Qubo ProgramText::rounded_objective() {
  Qubo qubo{static_cast<int>(variables.size())};
  Sum constant;
  bool has_warned = false;
  for (const auto& [first, second, exact, where] : objective) {
    const Rounded value = exact.rounded();
    if (std::abs(value.value) > kLargestValue) source.fail(where, "a term of the objective exceeds the limit of 1e150");
    if (value.error > 0 && std::abs(value.value) >= 0x1p53 && !std::exchange(has_warned, true)) {
      warnings.push_back(source.warning(where,
                                        "a number of the objective is beyond 2^53, and is rounded. The bound allows "
                                        "for that, but the optimum is proved only within the tolerance"));
    }
    if (first == TextTerm::kConstant) {
      constant.add(value);
      continue;
    }
    if (!cover_relatively(value, qubo.relative_error)) qubo.absolute_error += value.error;
    if (value.value != 0) qubo.terms.push_back({first, second, value.value});
  }
  qubo.absolute_error = inflated(qubo.absolute_error);
  qubo.constant = constant.total().value;
  qubo.constant_error = constant.total().error;
  return qubo;
}

// What a side loses as a double joins the terms as a constant. Two sides that lose differently need a row each.
void ProgramText::add_exactly(const TextRow& row, std::vector<BinaryRow>& out) {
  line = row.line;
  BinaryRow exact{{}, value_or(row.sides.lower, -kInfinity), value_or(row.sides.upper, kInfinity)};
  double size = 1;
  for (const auto& [first, second, value, where] : row.terms) append_exactly(first, second, value, exact.terms);
  for (const Entry& term : exact.terms) size += std::abs(term.value);
  const auto loss = [&](const std::optional<Decimal>& side, double kept) {
    return side && std::abs(kept) < 2 * size ? std::optional(*side - Decimal::meant_by(kept)) : std::nullopt;
  };
  const std::optional<Decimal> below = loss(row.sides.lower, exact.lower), above = loss(row.sides.upper, exact.upper);
  if (below && above && *below != *above) {
    add_exactly({row.line, row.terms, {row.sides.lower, {}}}, out);
    return add_exactly({row.line, row.terms, {{}, row.sides.upper}}, out);
  }
  append_exactly(TextTerm::kConstant, TextTerm::kConstant, -below.value_or(above.value_or(Decimal())), exact.terms);
  check_digits(exact.terms);
  out.push_back(std::move(exact));
}

ProgramFile ProgramText::finish(ProgramFormat format) {
  if (variables.empty()) fail("the file has no variables");
  const std::size_t listed = rows.size();
  add_bounds_as_rows();
  ProgramFile file{{rounded_objective(), {}, maximise}, format};
  for (const TextRow& row : rows) add_exactly(row, file.program.rows);
  file.description =
      fmt::format("read as {}: {} over {} binary variable{} and {} row{}; {}",
                  kProgramFormatNames.at(static_cast<int>(format)), maximise ? "maximise" : "minimise",
                  variables.size(), variables.size() == 1 ? "" : "s", listed, listed == 1 ? "" : "s", convention);
  file.warnings = std::move(warnings);
  for (TextVariable& variable : variables) file.names.push_back(std::move(variable.name));
  return file;
}

}  // namespace specbundle::io
