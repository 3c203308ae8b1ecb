#include "eigen_oracle/restarted_lanczos.hpp"

#include <Spectra/LinAlg/Lanczos.h>
#include <Spectra/Util/Version.h>

#include <algorithm>
#include <utility>

#include "base/dense.hpp"

namespace specbundle::eigen_oracle {

struct RestartedLanczos::State {
  using Scalar = double;
#if SPECTRA_VERSION >= 10200
  using Wrapped = Spectra::ArnoldiOp<State, Spectra::IdentityBOp>;
  using Lanczos = Spectra::Lanczos<Wrapped>;
#else
  using Wrapped = Spectra::ArnoldiOp<double, State, Spectra::IdentityBOp>;
  using Lanczos = Spectra::Lanczos<double, Wrapped>;
#endif

  State(Product multiply, Index size, Index columns)
      : product(std::move(multiply)), order(size), capacity(columns), lanczos(Wrapped(*this, {}), columns) {}

  [[nodiscard]] Index rows() const { return order; }
  void perform_op(const double* in, double* out) const { product(in, out); }

  /// Filters out the lower Ritz values, by using them as shifts.
  void restart() {
    Spectra::TridiagQR<double> qr(capacity);
    Eigen::MatrixXd rotation = Eigen::MatrixXd::Identity(capacity, capacity);
    for (Index k = capacity - 1; k >= std::max<Index>(1, capacity * 3 / 8); --k) {
      qr.compute(lanczos.matrix_H(), ritz.values[k]);
      qr.apply_YQ(rotation);
      lanczos.compress_H(qr);
    }
    lanczos.compress_V(rotation);
  }

  Product product;
  Index order;
  Index capacity;
  Index products = 0;
  Lanczos lanczos;
  dense::Eigenpairs ritz;
};

RestartedLanczos::RestartedLanczos(Product product, const Vector& start, Index capacity)
    : state_(std::make_unique<State>(std::move(product), start.size(), capacity)) {
  Eigen::Map<const Eigen::VectorXd> view(start.data(), start.size());
  state_->lanczos.init(view, state_->products);
}

RestartedLanczos::~RestartedLanczos() = default;

void RestartedLanczos::advance(Index steps) {
  auto& lanczos = state_->lanczos;
  if (lanczos.subspace_dim() == state_->capacity) state_->restart();
  const Index size = std::min(lanczos.subspace_dim() + steps, state_->capacity);
  lanczos.factorize_from(lanczos.subspace_dim(), size, state_->products);
  const auto tridiagonal = lanczos.matrix_H().topLeftCorner(size, size);
  state_->ritz = dense::tridiagonal_eigenpairs(tridiagonal.diagonal(), tridiagonal.diagonal(-1));
}

double RestartedLanczos::top_value() const { return state_->ritz.values[0]; }

double RestartedLanczos::top_residual() const {
  const Matrix& vectors = state_->ritz.vectors;
  return state_->lanczos.f_norm() * std::abs(vectors(vectors.rows() - 1, 0));
}

Factor RestartedLanczos::top_vectors(Index count) const {
  const Matrix& vectors = state_->ritz.vectors;
  return state_->lanczos.matrix_V().leftCols(vectors.rows()) * vectors.leftCols(std::min(count, vectors.cols()));
}

Index RestartedLanczos::products() const { return state_->products; }

}  // namespace specbundle::eigen_oracle
