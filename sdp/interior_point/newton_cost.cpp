#include "sdp/interior_point/newton_cost.hpp"

#include "base/work.hpp"
#include "sdp/interior_point/outer_products.hpp"
#include "sdp/interior_point/schur_matrix.hpp"
#include "sdp/presolve/chordal.hpp"

namespace specbundle::sdp {
namespace {

/// What the rows hold in one block.
struct Load {
  double rows = 0;
  double measures = 0;  // as in ConeSchur
  double entries = 0;
  double hubs = 0;                    // pairs of the outer products that make up each row
  double factor_entries = kInfinity;  // of Z's, if that is sparse

  /// A row of this many entries and outer products, with its share of its orbit.
  void add(double share, double count, double products) {
    measures += products == 1 ? std::sqrt(count) : count;
    entries += count;
    hubs += share * std::max(1.0, products / 2);
  }
};

/// The block's own matrices, and its share of forming the Schur complement. For each hub, that visits the places in use
/// or takes a dense product.
double cone_work(double order, const Load& load) {
  const double places = 0.25 * std::min(load.measures, order * (order + 1) / 2);
  const double products = order * std::min(12 * order * order, 60 * load.factor_entries);
  return (order > 1 ? 8000 : 20) + order * order * (60 + 2 * order / kFlopsPerWork) + products / kFlopsPerWork +
         load.rows * (0.6 * load.rows + 0.1 * load.measures + places) + 8 * load.entries +
         std::max(0.0, load.hubs - load.rows) * std::min(places, 2 * order * order / kFlopsPerWork);
}

std::vector<Load> loads_of(const Reduced& problem, const Orbits& orbits) {
  const auto share_of = [&](Index row) {
    if (orbits.rows() == 0) return 1.0;
    const Orbits::InnerIterator orbit(orbits, row);
    return orbit ? orbit.value() * orbit.value() : 0.0;
  };
  std::vector<Load> loads(problem.blocks());
  std::vector<Index> last_row(problem.blocks(), -1);
  OuterProducts outer_products(problem.order());
  for (Index row = 0; row < problem.rows.size(); ++row) {
    const double share = share_of(row);
    for (std::span<const Entry> rest = problem.rows[row]; !rest.empty();) {
      const Index block = problem.block_of(rest[0].row);
      const auto is_inside = [&](const Entry& entry) {
        return entry.row >= problem.block_starts[block] && entry.row < problem.block_starts[block + 1];
      };
      const std::span<const Entry> part(rest.begin(), std::ranges::find_if_not(rest, is_inside));
      rest = rest.subspan(part.size());
      loads[block].rows += std::exchange(last_row[block], row) != row ? share : 0;
      loads[block].add(share, real(std::ssize(part)), real(outer_products.count(part)));
    }
  }
  std::ranges::fill(last_row, -1);
  for (const ImplicitTerm& term : problem.terms) {
    if (term.row < 0) continue;
    const Index block = problem.block_of(term.first);
    const auto is_inside = [&](const Entry& entry) { return problem.block_of(entry.row) == block; };
    const bool is_first =
        std::exchange(last_row[block], term.row) != term.row && std::ranges::none_of(problem.rows[term.row], is_inside);
    loads[block].rows += is_first ? share_of(term.row) : 0;
    const double size = real(term.size);
    loads[block].add(share_of(term.row), size * (size + 1) / 2, is_first && term.op == nullptr ? 1 : size);
  }
  return loads;
}

/// Its share of a sparse factor of the Schur complement.
double front_work(double rows) { return rows * rows * (10 + rows / 3 / kFlopsPerWork); }

}  // namespace

NewtonCost newton_cost(const Reduced& problem, const Orbits& orbits, const SparseOrders& orders) {
  const Index rows = orbits.rows() > 0 ? orbits.cols() : problem.rows.size();
  std::vector<Load> loads = loads_of(problem, orbits);
  for (const auto& [block, order] : orders) loads[block].factor_entries = order.nonzeros;
  NewtonCost cost;
  double clique_entries = 0;
  double sparse_work = 0;
  double widest = 0;
  for (Index block = 0; block < problem.blocks(); ++block) {
    const double n = real(problem.block_order(block));
    cost.work += cone_work(n, loads[block]);
    cost.bytes += 8 * 24 * n * n;
    clique_entries += loads[block].rows * loads[block].rows;
    sparse_work += front_work(loads[block].rows);
    widest = std::max(widest, n);
  }
  const double m = real(rows);
  const bool sparse = SchurMatrix::looks_sparse(rows, clique_entries);
  cost.work += sparse ? sparse_work : m * m * (3 + m / 3 / kFlopsPerWork);
  // The Schur matrix of the classes may be nearly as large as that of the rows.
  cost.bytes += (sparse ? 30 * clique_entries : 16 * m * m) + 16 * widest * real(problem.order());
  return cost;
}

NewtonForm cheapest_form(const Reduced& problem, double budget) {
  // The estimate leaves out the fill that rows across several cliques cause, and both changes cost accuracy.
  constexpr double kLeastGain = 2;
  NewtonForm form{.cost = newton_cost(problem)};
  if (form.cost.bytes <= kSpareBytes) {
    form.orders = sparse_orders(problem);
    if (!form.orders.empty()) form.cost = newton_cost(problem, {}, form.orders);
  }
  Reduced decomposed = decompose(problem, [](double order, double rows) {
    return cone_work(order, {rows, rows, rows, rows}) + front_work(rows);
  });
  if (const NewtonCost cost = newton_cost(decomposed); kLeastGain * cost.work < form.cost.work)
    form = {std::move(decomposed), {}, cost};

  const Reduced& own = form.decomposed ? *form.decomposed : problem;
  const NewtonCost least = newton_cost(own, Orbits(own.rows.size(), 0));
  if (least.bytes > kSpareBytes || kLeastGain * least.work >= form.cost.work) return form;
  Symmetry symmetry = find_symmetry(own, std::min(budget, form.cost.work));
  if (const NewtonCost cost = newton_cost(own, symmetry.rows); kLeastGain * cost.work < form.cost.work) {
    form.symmetry = std::move(symmetry);
    form.cost = cost;
    form.orders.clear();
  }
  return form;
}

}  // namespace specbundle::sdp
