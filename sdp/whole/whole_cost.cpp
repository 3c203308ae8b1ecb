#include "sdp/whole/whole_cost.hpp"

#include "sdp/presolve/chordal.hpp"
#include "sdp/whole/schur_matrix.hpp"

namespace specbundle::sdp {
namespace {

constexpr double kFlopsPerWork = 30;  // of BLAS, in a nanosecond

/// The block's own matrices, and its share of forming the Schur complement.
double cone_work(double order, double rows, double entries) {
  return (order > 1 ? 8000 : 20) + order * order * (60 + 14 * order / kFlopsPerWork) + rows * (rows + entries / 2);
}

/// Its share of a sparse factor of the Schur complement.
double front_work(double rows) { return rows * rows * (10 + rows / 3 / kFlopsPerWork); }

}  // namespace

WholeCost whole_cost(const Reduced& problem, const Orbits& orbits) {
  const Index rows = orbits.rows() > 0 ? orbits.cols() : problem.rows.size();
  std::vector<double> rows_in(problem.blocks());
  std::vector<double> entries_in(problem.blocks());
  std::vector<Index> last_row(problem.blocks(), -1);
  for (Index row = 0; row < problem.rows.size(); ++row) {
    const double share = orbits.rows() > 0 ? orbits.row(row).squaredNorm() : 1;
    for (const Entry& entry : problem.rows[row]) {
      const Index block = problem.block_of(entry.row);
      rows_in[block] += std::exchange(last_row[block], row) != row ? share : 0;
      ++entries_in[block];
    }
  }
  for (const ImplicitTerm& term : problem.terms) {
    if (term.row >= 0 && term.size > 1) entries_in[problem.block_of(term.first)] += real(term.size) / 2;
  }
  WholeCost cost;
  double clique_entries = 0;
  double sparse_work = 0;
  double widest = 0;
  for (Index block = 0; block < problem.blocks(); ++block) {
    const double n = real(problem.block_order(block));
    cost.work += cone_work(n, rows_in[block], entries_in[block]);
    cost.bytes += 8 * 24 * n * n;
    clique_entries += rows_in[block] * rows_in[block];
    sparse_work += front_work(rows_in[block]);
    widest = std::max(widest, n);
  }
  const double m = real(rows);
  const bool sparse = SchurMatrix::looks_sparse(rows, clique_entries);
  cost.work += sparse ? sparse_work : m * m * (3 + m / 3 / kFlopsPerWork);
  cost.bytes += (sparse ? 30 * clique_entries : 16 * m * m) + 16 * widest * real(problem.order());
  return cost;
}

WholeForm cheapest_form(const Reduced& problem, double budget) {
  // The estimate leaves out the fill that rows across several cliques cause, and both changes cost accuracy.
  constexpr double kLeastGain = 2;
  WholeForm form{.cost = whole_cost(problem)};
  Reduced decomposed =
      decompose(problem, [](double order, double rows) { return cone_work(order, rows, rows) + front_work(rows); });
  if (const WholeCost cost = whole_cost(decomposed); kLeastGain * cost.work < form.cost.work)
    form = {std::move(decomposed), {}, cost};

  const Reduced& own = form.decomposed ? *form.decomposed : problem;
  const WholeCost least = whole_cost(own, Orbits(own.rows.size(), 0));
  if (least.bytes > kMaxBytes || kLeastGain * least.work >= form.cost.work) return form;
  Symmetry symmetry = find_symmetry(own, std::min(budget, form.cost.work));
  if (const WholeCost cost = whole_cost(own, symmetry.rows); kLeastGain * cost.work < form.cost.work) {
    form.symmetry = std::move(symmetry);
    form.cost = cost;
  }
  return form;
}

}  // namespace specbundle::sdp
