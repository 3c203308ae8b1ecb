#include "io/csdp_solution.hpp"

#include <array>

#include "io/sdpa.hpp"
#include "proof/measure.hpp"

namespace specbundle::io {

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
        {place, place, std::max(0.0, sign * (cut.rhs - proof::inner_product(cut.matrix, result.factor)))});
  }
  layout.write(file, 1, slack);
  for (int i = 0; i < result.factor.rows(); ++i) {
    const Index block = layout.block_of(i);
    const Index end = blocks[block] < 0 ? i + 1 : layout.start(block + 1);
    const Vector row = result.factor.middleRows(i, end - i) * result.factor.row(i).transpose();
    for (int k = 0; k < row.size(); ++k) layout.write(file, 2, Entry{i, i + k, row[k]});
  }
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
