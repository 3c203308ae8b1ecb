#include "base/sparse_cholesky.hpp"

#include <cholmod.h>

#include <algorithm>
#include <cmath>
#include <new>
#include <numeric>
#include <span>

#include "base/abandonable.hpp"
#include "base/dense.hpp"
#include "base/dissection.hpp"
#include "base/huge_pages.hpp"
#include "base/narrow_supernodes.hpp"
#include "base/thread_scope.hpp"

namespace specbundle {
namespace {

// A dissection takes as long as half of this many flops for each entry, and on a mesh it saves half of the flops.
constexpr double kDissectionFlops = 3e4;
// Even on a large mesh in three dimensions it divides them by less than this.
constexpr double kMostSaving = 20;

cholmod_sparse leading_view(const UpperMatrix& matrix, Index order) {
  cholmod_sparse view{};
  view.nrow = view.ncol = order;
  view.nzmax = matrix.starts[order];
  view.p = const_cast<std::int64_t*>(matrix.starts.data());
  view.i = const_cast<std::int64_t*>(matrix.rows.data());
  view.x = const_cast<double*>(matrix.values.data());
  view.stype = 1;
  view.itype = CHOLMOD_LONG;
  view.xtype = CHOLMOD_REAL;
  view.dtype = CHOLMOD_DOUBLE;
  view.sorted = view.packed = 1;
  return view;
}

/// Calls visit(rows, values) on each column of the factor. A column starts with its diagonal entry.
template <typename Visit>
void for_each_column(const cholmod_factor& factor, Visit visit) {
  const auto indices = [](void* data) { return static_cast<const std::int64_t*>(data); };
  const auto* values = static_cast<const double*>(factor.x);
  if (factor.is_super == 0) {
    for (std::size_t col = 0; col < factor.n; ++col) {
      const std::int64_t first = indices(factor.p)[col];
      visit(std::span(indices(factor.i) + first, indices(factor.nz)[col]), values + first);
    }
    return;
  }
  for (std::size_t node = 0; node < factor.nsuper; ++node) {
    const std::int64_t height = indices(factor.pi)[node + 1] - indices(factor.pi)[node];
    for (std::int64_t k = 0; k < indices(factor.super)[node + 1] - indices(factor.super)[node]; ++k) {
      visit(std::span(indices(factor.s) + indices(factor.pi)[node] + k, height - k),
            values + indices(factor.px)[node] + k * height + k);
    }
  }
}

}  // namespace

struct SparseCholesky::State {
  State() { cholmod_l_start(&common); }
  ~State() {
    cholmod_l_free_factor(&factor, &common);
    cholmod_l_finish(&common);
  }
  State(const State&) = delete;
  State& operator=(const State&) = delete;

  void check_memory() const {
    if (common.status == CHOLMOD_OUT_OF_MEMORY || common.status == CHOLMOD_TOO_LARGE) throw std::bad_alloc();
  }

  [[nodiscard]] std::span<std::int64_t> permutation() const {
    return {static_cast<std::int64_t*>(factor->Perm), factor->n};
  }

  /// The indices from `order` on stay last. METIS is no choice, as it ends the process when memory runs out.
  std::vector<std::int64_t> ordering(const UpperMatrix& pattern, Index order, double max_flops) {
    std::vector<std::int64_t> by_degree(pattern.order());
    std::iota(by_degree.begin(), by_degree.end(), 0);
    cholmod_sparse inner = leading_view(pattern, order);
    cholmod_l_amd(&inner, nullptr, 0, by_degree.data(), &common);
    check_memory();
    const double degree_flops = common.fl;
    if (degree_flops < kDissectionFlops * real(pattern.starts[order]) || degree_flops > kMostSaving * max_flops)
      return by_degree;
    std::vector<std::int64_t> ranks = dissection_ranks(pattern, order);
    const auto widest = std::ranges::count(ranks, std::ranges::max(ranks));
    if (std::pow(widest, 3) > degree_flops) return by_degree;  // There is no small separator.
    std::vector<std::int64_t> dissected = by_degree;
    cholmod_l_camd(&inner, nullptr, 0, ranks.data(), dissected.data(), &common);
    check_memory();
    return common.fl < degree_flops ? dissected : by_degree;
  }

  void analyse(const UpperMatrix& pattern, Index border, Form form, double max_flops);
  bool factorise(const UpperMatrix& matrix);

  cholmod_common common{};
  cholmod_factor* factor = nullptr;
  double flops = 0;
  double entries = 0;
};

void SparseCholesky::State::analyse(const UpperMatrix& pattern, Index border, Form form, double max_flops) {
  common.print = 0;
  common.dbound = 0;
  common.final_ll = form == Form::indefinite ? 0 : 1;
  common.supernodal = form == Form::supernodal ? CHOLMOD_SUPERNODAL : CHOLMOD_AUTO;
  common.quick_return_if_not_posdef = 1;
  common.nmethods = 1;
  common.method[0].ordering = CHOLMOD_GIVEN;

  std::vector<std::int64_t> given = ordering(pattern, pattern.order() - border, max_flops);
  cholmod_sparse whole = leading_view(pattern, pattern.order());
  factor = cholmod_l_analyze_p(&whole, given.data(), nullptr, 0, &common);
  flops = factor != nullptr ? common.fl : kInfinity;
  entries = factor != nullptr ? common.lnz : kInfinity;
}

bool SparseCholesky::State::factorise(const UpperMatrix& matrix) {
  const ThreadScope threads(1);  // CHOLMOD starts four threads for every small loop, which is slower than one.
  if (factor == nullptr) throw std::bad_alloc();
  if (factor->is_super != 0 && factor->x == nullptr) {
    narrow_supernodes(*factor, dense::kFullSpeedWidth, common);
    cholmod_l_change_factor(CHOLMOD_REAL, 1, 1, 1, 1, factor, &common);
    check_memory();
    prefer_huge_pages(factor->x, factor->xsize * sizeof(double));  // Page faults would take a third of the time.
  }
  cholmod_sparse view = leading_view(matrix, matrix.order());
  cholmod_l_factorize(&view, factor, &common);
  check_memory();
  if (common.status != CHOLMOD_OK || factor->minor < factor->n) return false;
  bool usable = true;
  for_each_column(*factor, [&](auto /*rows*/, const double* values) {
    usable = usable && std::isfinite(values[0]) && (factor->is_ll != 0 ? values[0] > 0 : values[0] != 0);
  });
  return usable;
}

SparseCholesky::SparseCholesky(const UpperMatrix& pattern, Index border, Form form, double max_flops)
    : state_(abandonably(1e-6 * real(std::ssize(pattern.rows)), pattern, [=](const UpperMatrix& own) {
        auto state = std::make_shared<State>();
        state->analyse(own, border, form, max_flops);
        return state;
      })) {}

SparseCholesky::~SparseCholesky() = default;

double SparseCholesky::flops() const { return state_->flops; }
double SparseCholesky::entries() const { return state_->entries; }

std::vector<int> SparseCholesky::permutation() const {
  if (state_->factor == nullptr) throw std::bad_alloc();
  return {state_->permutation().begin(), state_->permutation().end()};
}

std::optional<Supernodes> SparseCholesky::supernodes() const {
  if (state_->factor == nullptr) throw std::bad_alloc();
  const cholmod_factor& factor = *state_->factor;
  if (factor.is_super == 0) return {};
  const auto copy = [](const void* data, std::size_t size, auto& to) {
    to.assign(static_cast<const std::int64_t*>(data), static_cast<const std::int64_t*>(data) + size);
  };
  Supernodes result;
  copy(factor.Perm, factor.n, result.permutation);
  copy(factor.super, factor.nsuper + 1, result.first_columns);
  copy(factor.pi, factor.nsuper + 1, result.starts);
  copy(factor.s, result.starts.back(), result.rows);
  return result;
}

bool SparseCholesky::factor(const UpperMatrix& matrix) {
  return abandonably(flops() / 3e10 + 1e-8 * entries(), matrix,
                     [state = state_](const UpperMatrix& own) { return state->factorise(own); });
}

Vector SparseCholesky::solve(Vector rhs) const {
  cholmod_dense view{};
  view.nrow = view.nzmax = view.d = rhs.size();
  view.ncol = 1;
  view.x = rhs.data();
  view.xtype = CHOLMOD_REAL;
  cholmod_dense* solution = cholmod_l_solve(CHOLMOD_A, state_->factor, &view, &state_->common);
  if (solution == nullptr) throw std::bad_alloc();
  rhs = Vector::Map(static_cast<const double*>(solution->x), rhs.size());
  cholmod_l_free_dense(&solution, &state_->common);
  return rhs;
}

Vector SparseCholesky::pivots() const {
  const auto permutation = state_->permutation();
  Vector result(permutation.size());
  for_each_column(*state_->factor, [&](auto rows, const double* values) {
    result[permutation[rows[0]]] = state_->factor->is_ll != 0 ? values[0] * values[0] : values[0];
  });
  return result;
}

Vector SparseCholesky::growth(const Vector& weights) const {
  const bool is_ll = state_->factor->is_ll != 0;
  const auto permutation = state_->permutation();
  const Index order = weights.size();
  Vector permuted(order);
  for (Index k = 0; k < order; ++k) permuted[k] = weights[permutation[k]];
  Vector product = Vector::Zero(order);
  for_each_column(*state_->factor, [&](auto rows, const double* values) {
    // An LDL' factor keeps D in place of L's unit diagonal.
    const double lead = is_ll ? values[0] : 1;
    double sum = lead * permuted[rows[0]];
    for (std::size_t k = 1; k < rows.size(); ++k) sum += std::abs(values[k]) * permuted[rows[k]];
    if (!is_ll) sum *= std::abs(values[0]);
    product[rows[0]] += lead * sum;
    for (std::size_t k = 1; k < rows.size(); ++k) product[rows[k]] += std::abs(values[k]) * sum;
  });
  for (Index k = 0; k < order; ++k) permuted[permutation[k]] = product[k];
  return permuted;
}

SparseCholesky::Counts SparseCholesky::counts(const UpperMatrix& pattern) const {
  const Index order = pattern.order();
  cholmod_common& common = state_->common;
  const auto release = [&](cholmod_sparse* matrix) { cholmod_l_free_sparse(&matrix, &common); };
  using Owned = std::unique_ptr<cholmod_sparse, decltype(release)>;
  cholmod_sparse view = leading_view(pattern, order);
  const auto permutation = state_->permutation();
  const Owned lower(cholmod_l_ptranspose(&view, 0, permutation.data(), nullptr, 0, &common), release);
  if (!lower) throw std::bad_alloc();
  const Owned upper(cholmod_l_transpose(lower.get(), 0, &common), release);
  if (!upper) throw std::bad_alloc();
  std::vector<std::int64_t> parent(order), post(order), rows(order), columns(order), first(order), level(order);
  if (cholmod_l_etree(upper.get(), parent.data(), &common) == 0 ||
      cholmod_l_postorder(parent.data(), order, nullptr, post.data(), &common) != order ||
      cholmod_l_rowcolcounts(lower.get(), nullptr, 0, parent.data(), post.data(), rows.data(), columns.data(),
                             first.data(), level.data(), &common) == 0) {
    throw std::bad_alloc();
  }
  Counts counts{Vector(order), Vector(order)};
  for (Index k = 0; k < order; ++k) {
    counts.row[permutation[k]] = static_cast<double>(rows[k]);
    counts.column[permutation[k]] = static_cast<double>(columns[k]);
  }
  return counts;
}

}  // namespace specbundle
