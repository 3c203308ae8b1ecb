// QAPLIB's format (Burkard, Karisch and Rendl, 1997): the order n, and then the matrices A and B. It asks for the
// permutation p with the least sum of A(i,j) B(p(i),p(j)). A third matrix C adds C(i,p(i)).
#include <fmt/format.h>

#include "io/binary/formats.hpp"

namespace specbundle::io {
namespace {

constexpr std::int64_t kMostAssignmentTerms = 20'000'000;

struct PlacedNumber {
  Decimal value;
  std::int64_t line;
};

/// All numbers after the order. Some files have the best known value beside that, which is skipped.
std::vector<PlacedNumber> read_matrices(ProgramText& text, int& order) {
  std::vector<PlacedNumber> numbers;
  std::vector<std::string_view> words;
  Index beside_order = -1;
  for (Lines lines(text.source.bytes); lines.next_data("#%");) {
    text.line = lines.number();
    split_words(lines.text(), words);
    if (beside_order < 0) {
      order = static_cast<int>(text.place().integer(words[0], "the order of a quadratic assignment problem", 1, 1000));
      words.erase(words.begin());
      beside_order = std::ssize(words);
    }
    for (const std::string_view word : words) numbers.push_back({text.number(word), text.line});
  }
  const Index size = Index{order} * order;
  const auto fits = [&](Index count) { return size > 0 && (count == 2 * size || count == 3 * size); };
  if (!fits(std::ssize(numbers)) && beside_order <= 2 && fits(std::ssize(numbers) - beside_order))
    numbers.erase(numbers.begin(), numbers.begin() + beside_order);
  if (!fits(std::ssize(numbers)))
    text.fail(fmt::format("as a QAPLIB file of order {} it needs {} numbers after that, but it has {}", order, 2 * size,
                          numbers.size()));
  return numbers;
}

void add_assignment_rows(ProgramText& text, int order) {
  for (int k = 0; k < order * order; ++k)
    text.variable(fmt::format("x{}_{}", k / order + 1, k % order + 1), TextVariable::Kind::binary);
  for (const auto& [across, along] : {std::pair(order, 1), std::pair(1, order)}) {
    for (int one = 0; one < order; ++one) {
      TextRow& row = text.rows.emplace_back(TextRow{1, {}, {Decimal(1), Decimal(1)}});
      for (int other = 0; other < order; ++other)
        row.terms.push_back({one * across + other * along, one * across + other * along, Decimal(1), 1});
    }
  }
}

}  // namespace

void read_qaplib(ProgramText& text) {
  text.convention = "xI_K assigns I to K, and each ordered pair counts once";
  int order = 0;
  const std::vector<PlacedNumber> numbers = read_matrices(text, order);
  const int size = order * order;
  std::array<std::vector<int>, 2> used;
  for (int k = 0; k < 2 * size; ++k) {
    if (numbers[k].value.sign() != 0) used.at(k / size).push_back(k % size);
  }
  if (std::ssize(used[0]) * std::ssize(used[1]) > kMostAssignmentTerms)
    text.source.fail(1, fmt::format("its objective has more products than the limit of {}", kMostAssignmentTerms));
  add_assignment_rows(text, order);
  for (const int flow : used[0]) {
    text.line = numbers[flow].line;
    for (const int distance : used[1]) {
      const int i = flow / order, j = flow % order, k = distance / order, l = distance % order;
      if ((i == j) != (k == l)) continue;  // No permutation has such a pair.
      text.objective.push_back(
          {i * order + k, j * order + l, numbers[flow].value * numbers[size + distance].value, text.line});
    }
  }
  for (int k = 0; 2 * size + k < std::ssize(numbers); ++k)
    text.objective.push_back({k, k, numbers[2 * size + k].value, numbers[2 * size + k].line});
}

}  // namespace specbundle::io
