#include "io/csdp_solution.hpp"

#include <array>

#include "base/entries.hpp"
#include "base/rounded.hpp"
#include "io/sdpa.hpp"
#include "proof/measure.hpp"

namespace specbundle::io {
namespace {

/// CSDP starts only from an X and a Z that it can factor, so their diagonals are raised by what rounding can take.
double definite_share(Index order) { return 16 * kUnitRoundoff * static_cast<double>(order); }
constexpr double kLeastDiagonal = 1e-40;

/// `deficit` is at least what the lowest eigenvalue lacks.
void make_definite(const BlockLayout& layout, double deficit, SymmetricMatrix& matrix) {
  Vector sizes = Vector::Zero(layout.start(std::ssize(layout.blocks())));
  for (const auto& [row, col, value] : matrix.entries) {
    for (const int index : {row, col}) sizes[index] = std::max(sizes[index], std::abs(value));
  }
  for (const auto& [weight, vector, first] : matrix.rank_ones)
    sizes.segment(first, vector.size()) += std::abs(weight) * vector.cwiseAbs2();
  const double least = 1.01 * deficit + kUnitRoundoff * sizes.maxCoeff() + kLeastDiagonal;
  for (int i = 0; i < sizes.size(); ++i) {
    const double share = definite_share(std::max<Index>(layout.blocks()[layout.block_of(i)], 1));
    matrix.entries.push_back({i, i, share * sizes[i] + least});
  }
}

/// The indices that the data link. CSDP's X is zero between them, and it misreads such entries in a block whose data is
/// all on the diagonal.
DisjointSets linked_indices(const Problem& problem, const std::vector<Row>& cuts) {
  DisjointSets sets(order(problem));
  const auto link = [&](const SymmetricMatrix& matrix) {
    for (const Entry& entry : matrix.entries) sets.join(entry.row, entry.col);
    for (const RankOne& term : matrix.rank_ones) {
      for (Index k = 1; k < term.vector.size(); ++k) sets.join(term.first, term.first + k);
    }
  };
  link(problem.objective);
  for (const std::vector<Row>* rows : {&problem.rows, &cuts}) {
    for (const Row& row : *rows) link(row.matrix);
  }
  return sets;
}

void write_primal(OutputFile& file, const BlockLayout& layout, DisjointSets linked, const Factor& factor) {
  const double least = kUnitRoundoff * factor.rowwise().squaredNorm().lpNorm<Eigen::Infinity>() + kLeastDiagonal;
  for (int i = 0; i < factor.rows(); ++i) {
    const Index block = layout.block_of(i);
    const Index order = std::max<Index>(layout.blocks()[block], 1);
    const Index end = order == 1 ? i + 1 : layout.start(block + 1);
    Vector row = factor.middleRows(i, end - i) * factor.row(i).transpose();
    row[0] += definite_share(order) * row[0] + least;
    for (int k = 0; k < row.size(); ++k) {
      if (linked.find(i) == linked.find(i + k)) layout.write(file, 2, Entry{i, i + k, row[k]});
    }
  }
}

}  // namespace

double solution_entries(const Problem& problem) {
  DisjointSets linked = linked_indices(problem, {});
  std::vector<double> sizes(order(problem));
  double count = 0;
  for (Index i = 0; i < std::ssize(sizes); ++i) count += ++sizes[linked.find(i)];
  return count;
}

void write_csdp_solution(OutputFile& file, const Problem& problem, const Result& result) {
  for (const double value : result.dual) file.print("{:.18e} ", value);
  file.write("\n");
  std::vector<Index> blocks = problem.blocks;
  if (!result.cuts.empty()) blocks.push_back(-std::ssize(result.cuts));
  const BlockLayout layout(blocks);
  const Index rows = std::ssize(problem.rows);

  // The proof of primal infeasibility is a direction, in which C plays no part.
  SymmetricMatrix slack =
      proof::slack_matrix(problem, result.dual.head(rows), result.status == Status::primal_infeasible ? 0 : 1);
  SymmetricMatrix cut_slacks;
  for (Index k = 0; k < std::ssize(result.cuts); ++k) {
    const Row& cut = result.cuts[k];
    const auto place = static_cast<int>(order(problem) + k);
    const double sign = cut.sense == Sense::at_most ? 1 : -1;
    proof::add_multiple(result.dual[rows + k], cut.matrix, slack);
    slack.entries.push_back({place, place, sign * result.dual[rows + k]});
    cut_slacks.entries.push_back(
        {place, place, std::max(kUnitRoundoff, sign * (cut.rhs - proof::inner_product(cut.matrix, result.factor)))});
  }
  const double deficit = result.errors.dual * (1 + proof::largest_entry(problem.objective));
  make_definite(layout, std::isfinite(deficit) && result.status != Status::primal_infeasible ? deficit : 0, slack);
  layout.write(file, 1, slack);
  write_primal(file, layout, linked_indices(problem, result.cuts), result.factor);
  layout.write(file, 2, cut_slacks);
}

proof::Candidate parse_csdp_solution(Source source, const Problem& problem) {
  decode(source);
  SdpaTokens tokens(source);
  proof::Candidate candidate{Vector(problem.rows.size())};
  for (double& value : candidate.dual) {
    const std::string_view word = tokens.expect("the end of y");
    value = tokens.place().number(word);
  }
  if (!tokens.at_line_end()) tokens.place().fail(fmt::format("y does not have {} numbers", problem.rows.size()));
  const BlockLayout layout(problem.blocks);
  std::array<SymmetricMatrix, 2> matrices;
  for (std::array<std::string_view, 5> words; !(words[0] = tokens.next()).empty();) {
    const Place place = tokens.place();
    for (int k = 1; k < 5; ++k) {
      if (tokens.at_line_end()) place.fail("an entry needs five numbers: matrix, block, row, column and value");
      words[k] = tokens.next();
    }
    Entry entry = layout.read_place(place, words[1], words[2], words[3]);
    entry.value = place.number(words[4]);
    matrices[place.integer(words[0], "the matrix number", 1, 2) - 1].entries.push_back(entry);
  }
  if (!matrices[0].entries.empty()) candidate.slack = std::move(matrices[0]);
  if (!matrices[1].entries.empty()) proof::set_primal(problem, matrices[1].entries, candidate);
  return candidate;
}

}  // namespace specbundle::io
