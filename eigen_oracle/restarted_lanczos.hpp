// Implicitly restarted Lanczos that can be stopped after any few steps. Spectra's own driver cannot, so this is the one
// place that uses its internals.
#pragma once

#include <functional>
#include <memory>

#include "specbundle/types.hpp"

namespace specbundle::eigen_oracle {

class RestartedLanczos {
 public:
  using Product = std::function<void(const double* in, double* out)>;

  /// Spectra replaces `start` by its product and has absolute thresholds, so the matrix should be close to I in scale.
  RestartedLanczos(Product product, const Vector& start, Index capacity);
  ~RestartedLanczos();

  /// Takes up to `steps` more steps, after a restart if the basis is full.
  void advance(Index steps);

  [[nodiscard]] double top_value() const;
  /// Some eigenvalue, not always the largest, lies this close to top_value().
  [[nodiscard]] double top_residual() const;
  [[nodiscard]] Factor top_vectors(Index count) const;
  [[nodiscard]] Index products() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace specbundle::eigen_oracle
