#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <span>

#include "base/arithmetic.hpp"
#include "io/archive.hpp"
#include "io/near_opposites.hpp"
#include "io/sdpa.hpp"
#include "io/spellings.hpp"

namespace specbundle::io {
namespace {

/// SDPA 7 also marks a block's kind with a letter: S for semidefinite and L for linear.
Index read_block_size(SdpaTokens& tokens) {
  std::string_view word = tokens.expect("a block size");
  const bool linear = word.size() > 1 && word.ends_with('L');
  if (linear || (word.size() > 1 && word.ends_with('S'))) word.remove_suffix(1);
  const Index size = tokens.place().integer(word, "a block size", -kLargestOrder, kLargestOrder);
  tokens.skip_remark();
  return linear ? -std::abs(size) : size;
}

/// Up to the right-hand side, for which it makes no rows yet. `rows` gets their number.
Problem read_sizes(SdpaTokens& tokens, std::int64_t& rows) {
  const auto count = [&](std::string_view what, std::int64_t low, std::int64_t high) {
    const std::string_view word = tokens.expect(what);
    const std::int64_t value = tokens.place().integer(word, what, low, high);
    tokens.skip_remark();
    return value;
  };
  tokens.skip_title();
  rows = count("the number of constraints", 0, kLargestOrder);
  const std::int64_t blocks = count("the number of blocks", 1, kLargestOrder);
  Problem problem;
  for (std::int64_t total = 0; std::ssize(problem.blocks) < blocks;) {
    problem.blocks.push_back(read_block_size(tokens));
    total += std::abs(problem.blocks.back());
    if (problem.blocks.back() == 0) tokens.place().fail("a block size is 0");
    if (total > kLargestOrder)
      tokens.place().fail(fmt::format("the block sizes add up to more than the limit of {}", kLargestOrder));
  }
  return problem;
}

/// True if it is all on one line.
bool read_right_side(SdpaTokens& tokens, std::int64_t rows, Problem& problem) {
  std::int64_t first_line = 0;
  while (std::ssize(problem.rows) < rows) {
    if (tokens.at_overflow_mark() && !problem.rows.empty()) tokens.place().fail("asterisks stand in place of a number");
    const std::string_view word = tokens.expect("the end of the right-hand side");
    const Rounded rhs = tokens.place().rounded(word);
    problem.rows.push_back({{}, Sense::equal, rhs.value, rhs.error});
    if (first_line == 0) first_line = tokens.place().line;
  }
  tokens.skip_remark();
  return first_line == tokens.place().line;
}

SymmetricMatrix& matrix_number(Problem& problem, Index number) {
  return number == 0 ? problem.objective : problem.rows[number - 1].matrix;
}

void store(int row, int col, Rounded number, SymmetricMatrix& matrix) {
  if (number.value != 0) matrix.entries.push_back({row, col, number.value});
  if (!cover_relatively(number, matrix.relative_error)) matrix.errors.push_back({row, col, number.error});
}

/// How the numbers after the header are laid out.
struct Shape {
  double numbers = 0;
  std::int64_t lines = 0;
  std::int64_t lines_of_five = 0;

  [[nodiscard]] bool has_entry_lines() const { return 2 * lines_of_five > lines; }
};

Shape shape_of(SdpaTokens tokens) {
  Shape shape;
  for (int in_line = 1; !tokens.next().empty(); ++in_line) {
    ++shape.numbers;
    if (!tokens.at_line_end()) continue;
    ++shape.lines;
    shape.lines_of_five += std::exchange(in_line, 0) == 5 ? 1 : 0;
  }
  return shape;
}

double dense_numbers(const Problem& problem) {
  double each = 0;
  for (const Index block : problem.blocks) each += static_cast<double>(block < 0 ? -block : block * block);
  return each * static_cast<double>(problem.rows.size() + 1);
}

/// CSDP ignores what else is on the line of the right-hand side. So do we, unless it may be part of the matrices.
void skip_surplus(SdpaTokens& tokens, SdpaFile& file) {
  SdpaTokens after = tokens;
  std::size_t surplus = 0;
  bool zeros = true;
  for (; !after.at_line_end(); ++surplus) zeros = parse_number(after.next()) == 0.0 && zeros;
  const bool may_be_entries = !zeros && (surplus % 5 == 0 || surplus + file.problem.rows.size() == 5);
  if (surplus == 0 || may_be_entries) return;
  const Shape shape = shape_of(after);
  if (!shape.has_entry_lines() || shape.numbers + static_cast<double>(surplus) == dense_numbers(file.problem)) return;
  file.warnings.push_back(tokens.place().warning(fmt::format(
      "the right-hand side has more numbers than there are constraints; those after the first {} are ignored",
      file.problem.rows.size())));
  tokens = after;
}

struct Given {
  Entry entry;  // as written, in either triangle
  int matrix;
  bool exact;
  bool is_scalar;
  std::int64_t line;

  [[nodiscard]] Rounded number() const { return as_read(entry.value, exact); }
  [[nodiscard]] auto place() const {
    return std::tuple(matrix, std::min(entry.row, entry.col), std::max(entry.row, entry.col));
  }
};

struct Sparse {
  std::vector<Given> entries;
  Spellings scalars;
};

/// With `by_lines`, an entry may be wrapped but must end where a line does, so that a lost number is noticed at once.
Sparse read_sparse(SdpaTokens& tokens, const Problem& problem, bool by_lines) {
  Sparse sparse;
  std::vector<Given>& entries = sparse.entries;
  const BlockLayout layout(problem.blocks);
  if (by_lines && !tokens.at_line_end())
    tokens.place().fail("the right-hand side has more numbers than there are constraints");
  entries.reserve(tokens.unread().size() / 14);
  for (std::array<std::string_view, 5> words; !(words[0] = tokens.next()).empty();) {
    const Place place = tokens.place();
    const auto matrix = static_cast<int>(place.integer(words[0], "the matrix number", 0, std::ssize(problem.rows)));
    for (int k = 1; k < 5; ++k) {
      if (tokens.at_overflow_mark()) tokens.place().fail("asterisks stand in place of a number");
      if ((words[k] = tokens.next()).empty()) place.fail("the file ends inside an entry, which needs five numbers");
    }
    if (by_lines && !tokens.at_line_end())
      place.fail("an entry needs exactly five numbers: matrix, block, row, column and value");
    Entry entry = layout.read_place(place, words[1], words[2], words[3]);
    const Rounded number = tokens.place().rounded(words[4]);
    entry.value = number.value;
    const bool is_scalar = entry.row == entry.col && problem.blocks[layout.block_of(entry.row)] <= 1;
    if (is_scalar) sparse.scalars.add(words[4], number);
    if (std::ssize(entries) == kMaxEntries)
      place.fail(fmt::format("there are more entries than the limit of {}", kMaxEntries));
    entries.push_back({entry, matrix, number.error == 0, is_scalar, place.line});
  }
  return sparse;
}

/// The value of the entries given for one place, which are in file order.
Rounded resolve_repeats(const Source& source, std::span<const Given> same, Duplicates duplicates) {
  const auto mirrored = [](const Entry& a, const Entry& b) { return a.row != b.row && a.value == b.value; };
  if (same.size() == 1) return same[0].number();
  if (same.size() == 2 && mirrored(same[0].entry, same[1].entry)) return same[same[0].exact ? 1 : 0].number();
  if (duplicates == Duplicates::last) return same.back().number();
  if (duplicates == Duplicates::refuse) {
    const Given& repeat = same[mirrored(same[0].entry, same[1].entry) ? 2 : 1];
    source.fail(
        repeat.line,
        fmt::format("this entry was already given on line {}; --duplicates sum or --duplicates last accepts that",
                    same[0].line));
  }
  const auto is_lower = [](const Given& given) { return given.entry.row > given.entry.col; };
  std::array<Sum, 2> sums;
  for (const Given& given : same) sums[is_lower(given) ? 1 : 0].add(given.number());
  const Rounded upper = total_of_repeats(sums[0]);
  const Rounded lower = total_of_repeats(sums[1]);
  const bool in_both = std::ranges::any_of(same, is_lower) && !std::ranges::all_of(same, is_lower);
  return in_both ? as_one(upper, lower).value_or(upper + lower) : upper + lower;
}

/// A stable counting sort, so that reading stays linear in the file's size.
template <typename Key>
void sort_by(std::vector<Given>& entries, Key key) {
  std::vector<std::size_t> ends(std::max<std::size_t>(1, 2 + key(std::ranges::max(entries, {}, key))));
  for (const Given& given : entries) ++ends[key(given) + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<Given> sorted(entries.size());
  for (const Given& given : entries) sorted[ends[key(given)]++] = given;
  entries = std::move(sorted);
}

void store_sparse(const Source& source, Sparse sparse, Duplicates duplicates, Problem& problem) {
  std::vector<Given>& entries = sparse.entries;
  if (!std::ranges::is_sorted(entries, {}, &Given::place)) {
    if (order(problem) > 4 * std::ssize(entries)) {  // The counts would outweigh the entries.
      std::ranges::stable_sort(entries, {}, &Given::place);
    } else {
      sort_by(entries, [](const Given& given) { return std::get<2>(given.place()); });
      sort_by(entries, [](const Given& given) { return std::get<1>(given.place()); });
      sort_by(entries, [](const Given& given) { return given.matrix; });
    }
  }
  for (auto first = entries.begin(); first != entries.end();) {
    const auto place = first->place();
    const auto last =
        std::find_if(first + 1, entries.end(), [&](const Given& given) { return given.place() != place; });
    const Rounded number = resolve_repeats(source, {first, last}, duplicates);
    if (last - first > 1 && first->is_scalar && duplicates == Duplicates::sum) sparse.scalars.add_sum(number);
    store(std::get<1>(place), std::get<2>(place), number, matrix_number(problem, first->matrix));
    first = last;
  }
  problem.opposites_are_exact = sparse.scalars.are_unique();
}

void read_dense_block(SdpaTokens& tokens, int first, Index size, SymmetricMatrix& matrix, Spellings& scalars) {
  std::vector<double> values;
  for (int i = 0; i < std::abs(size); ++i) {
    for (int j = size < 0 ? i : 0; j < (size < 0 ? i + 1 : size); ++j) {
      const std::string_view word = tokens.next();
      const Rounded number = tokens.place().rounded(word);
      const double value = values.emplace_back(number.value);
      if (size <= 1) scalars.add(word, number);
      if (j >= i) store(first + i, first + j, number, matrix);
      // A zero below the diagonal is how some programs write a triangle.
      if (j < i && value != 0 && std::abs(value - values[j * size + i]) > 1e-9 * std::abs(value)) {
        tokens.place().fail(fmt::format("the matrix is not symmetric: ({}, {}) is {} and ({}, {}) is {}", i + 1, j + 1,
                                        value, j + 1, i + 1, values[j * size + i]));
      }
    }
  }
}

void read_dense(SdpaTokens& tokens, Problem& problem) {
  Spellings scalars;
  const BlockLayout layout(problem.blocks);
  for (Index number = 0; number <= std::ssize(problem.rows); ++number) {
    for (Index block = 0; block < std::ssize(problem.blocks); ++block) {
      read_dense_block(tokens, static_cast<int>(layout.start(block)), problem.blocks[block],
                       matrix_number(problem, number), scalars);
    }
  }
  problem.opposites_are_exact = scalars.are_unique();
  tokens.next();  // Passes any closing comments.
}

/// Nearly every file is sparse with an entry on each line, so that is tried first and the rest only when it fails.
void read_body(const Source& source, SdpaTokens& tokens, Duplicates duplicates, Problem& problem) {
  const SdpaTokens start = tokens;
  const bool has_braces = start.unread().find('{') != std::string_view::npos;
  try {
    Sparse sparse = read_sparse(tokens, problem, true);
    if (!has_braces || 5 * static_cast<double>(sparse.entries.size()) != dense_numbers(problem)) {
      return store_sparse(source, std::move(sparse), duplicates, problem);
    }
  } catch (const FileError&) {
    const Shape shape = shape_of(start);
    const bool five_wide = std::ranges::any_of(problem.blocks, [](Index block) { return std::abs(block) == 5; });
    if (shape.has_entry_lines() && (shape.numbers != dense_numbers(problem) || !(has_braces || five_wide))) throw;
  }
  tokens = start;
  const Shape shape = shape_of(start);
  if (shape.numbers == dense_numbers(problem)) return read_dense(tokens, problem);
  if (has_braces) {
    while (!tokens.next().empty()) continue;
    tokens.place().fail(fmt::format("the matrices have {} numbers, but in dense form the header calls for {}",
                                    shape.numbers, dense_numbers(problem)));
  }
  store_sparse(source, read_sparse(tokens, problem, false), duplicates, problem);
}

}  // namespace

SdpaFile parse_sdpa(Source source, Duplicates duplicates) {
  const StandardArithmetic arithmetic;
  decode(source);
  SdpaTokens tokens(source);
  std::int64_t rows = 0;
  SdpaFile file{read_sizes(tokens, rows), {}};
  if (read_right_side(tokens, rows, file.problem)) skip_surplus(tokens, file);
  read_body(source, tokens, duplicates, file.problem);
  if (const auto cause = join_near_opposites(file.problem)) file.warnings.push_back(source.warning(0, *cause));
  if (tokens.integer_section() > 0) {
    file.warnings.push_back(source.warning(
        tokens.integer_section(), "the *INTEGER section is ignored, so this solves the continuous relaxation"));
  }
  return file;
}

}  // namespace specbundle::io

specbundle::SdpaFile specbundle::read_sdpa(const std::string& path, Duplicates duplicates) {
  return io::parse_one(io::unpack(io::load_packed(path)),
                       [&](io::Source source) { return io::parse_sdpa(std::move(source), duplicates); });
}
