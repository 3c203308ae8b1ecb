#include "binary/row_multiples.hpp"

#include "binary/binary_piece.hpp"
#include "binary/lifted_rows.hpp"

namespace specbundle::binary {
namespace {

// Symmetric problems make halves and thirds, and no machine's rounding errors should decide those.
constexpr double kRoundsUpFrom = 0.5129;

/// The H for which  C - A H' - H A'  is smallest off the diagonal. On the diagonal it is a constant.
Matrix best_multipliers(const graph::DenseSdp& dense) {
  Matrix projection = -dense::product(dense.nulls, dense.duals.transpose());
  projection.diagonal().array() += 1;
  Matrix normal = projection.cwiseAbs2();
  normal.diagonal().array() += kCancelled;
  Matrix objective = dense.objective;
  if (dense::cholesky(normal))
    objective.diagonal() = -dense::product(dense::cholesky_inverse(normal), dense.projected.diagonal());
  return dense.correction(objective, 0);
}

/// Of  form' z / unit,  in the variables, and rounded to whole numbers. Entry 0 is the constant.
std::vector<Wide> whole_function(const Vector& form, double unit) {
  std::vector<Wide> function;
  for (Index k = 0; k < form.size(); ++k)
    function.push_back(static_cast<Wide>(std::ceil((k == 0 ? form.sum() : -2 * form[k]) / unit - kRoundsUpFrom)));
  return function;
}

Wide total_size(const std::vector<Term>& terms) {
  Wide sum = 0;
  for (const Term& term : terms) sum += size_of(term.weight);
  return sum;
}

}  // namespace

// With the signs z, the multiple is 2 (a'z) (h'z), and a'z is twice the row's sum less its side.
Wide remove_row_multiples(int order, std::vector<Term>& objective, const Rows& rows) {
  if (order > graph::kLargestDense) return 0;
  const Graph cut_form = cut_form_of(order, objective);
  const std::int64_t divisor = divisor_of(objective);
  if (graph::scale_of(cut_form) < kHarmlessScale * real(divisor)) return 0;
  const Contraction whole(order, {});
  graph::NodeSdp sdp = graph::cut_sdp(cut_form, 1, whole);
  const LiftedRows lifted({whole, rows}, sdp);
  const graph::DenseSdp dense(sdp);
  if (dense.nulls.cols() == 0) return 0;
  const Matrix multipliers = best_multipliers(dense);
  if (!(multipliers.cwiseAbs().maxCoeff() < 0x1p50)) return 0;

  std::vector<Term> rest = objective;
  Wide constant = 0;
  for (Index k = 0; k < multipliers.cols(); ++k) {
    const std::vector<Wide> factor = whole_function(multipliers.col(k), real(divisor) / 4);
    for (int one = 0; one < order; ++one) {
      const auto weight = static_cast<Wide>(one == 0 ? dense.nulls.col(k).sum() / 2 : -dense.nulls(one, k));
      for (int other = 0; other < order && weight != 0; ++other) {
        const Wide product = divisor * weight * factor[other];
        if (one == 0 && other == 0) constant -= product;
        if (one > 0 || other > 0) rest.push_back({one == 0 ? other : one, other == 0 ? one : other, -product});
      }
    }
    if (std::ssize(rest) > 4 * Index{order} * order) contract(rest, whole);
  }
  contract(rest, whole);
  if (static_cast<Wide>(kOutstanding) * total_size(rest) > total_size(objective)) return 0;
  objective = std::move(rest);
  return constant;
}

}  // namespace specbundle::binary
