// What a cone tells of itself: how the standard form states it, with no coefficient rounded, and the way back.
#pragma once

#include "specbundle/model.hpp"

namespace specbundle::modelling {

class ConeType;

/// A variable, with its first index in the model and in the standard form.
struct Placed : Variable {
  int first = 0;
  int standard = 0;
  const ConeType* type = nullptr;
};

/// As it stands, the semidefinite cone.
class ConeType {
 public:
  virtual ~ConeType() = default;

  /// Otherwise it is a vector.
  [[nodiscard]] virtual bool is_matrix() const { return true; }
  [[nodiscard]] virtual bool keeps_trace() const { return true; }
  /// The first indices of the copies that a rank-one term or an operator needs, counted from the variable's own.
  [[nodiscard]] virtual std::vector<Index> copies(const Placed& /*at*/) const { return {0}; }

  /// Appends its blocks, and the rows that tie them together.
  virtual void declare(const Placed& at, Problem& standard) const {
    standard.blocks.push_back(is_matrix() ? at.order : -at.order);
  }
  /// Appends what stands for a coefficient, or for the bound on its error. Indices count from the variable's first.
  virtual void place(const Placed& /*at*/, const Entry& entry, bool /*is_error*/, std::vector<Entry>& entries) const {
    entries.push_back(entry);
  }
  /// Likewise, for a coefficient of the imaginary part. Returns whether the cone has one.
  virtual bool place_imaginary(const Placed& /*at*/, const Entry& /*entry*/, std::vector<Entry>& /*entries*/) const {
    return false;
  }
  /// Sets its own rows of the result's values and factors.
  virtual void read(const Placed& at, const Factor& standard, ModelResult& result) const {
    result.factor.middleRows(at.first, at.order) = standard.middleRows(at.standard, at.order);
    result.values.segment(at.first, at.order) = standard.middleRows(at.standard, at.order).rowwise().squaredNorm();
  }
};

const ConeType& free_cone();
const ConeType& hermitian_cone();
const ConeType& second_order_cone();

}  // namespace specbundle::modelling
