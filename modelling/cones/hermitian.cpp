// X = Y11 + Y22 + i (Y21 - Y12), with a real Y of twice the order.
#include "modelling/cones/cone.hpp"

namespace specbundle::modelling {
namespace {

class HermitianCone final : public ConeType {
  [[nodiscard]] std::vector<Index> copies(const Placed& at) const override { return {0, at.order}; }

  void declare(const Placed& at, Problem& standard) const override { standard.blocks.push_back(2 * at.order); }

  void place(const Placed& at, const Entry& entry, bool is_error, std::vector<Entry>& entries) const override {
    const auto order = static_cast<int>(at.order);
    const auto [row, col, value] = entry;
    entries.insert(entries.end(), {entry, {order + row, order + col, value}});
    if (is_error && row != col) entries.insert(entries.end(), {{order + row, col, value}, {order + col, row, value}});
  }

  bool place_imaginary(const Placed& at, const Entry& entry, std::vector<Entry>& entries) const override {
    const auto order = static_cast<int>(at.order);
    const auto [row, col, value] = entry;
    entries.insert(entries.end(), {{order + row, col, value}, {order + col, row, -value}});
    return true;
  }

  void read(const Placed& at, const Factor& standard, ModelResult& result) const override {
    ConeType::read(at, standard, result);
    const auto lower = standard.middleRows(at.standard + at.order, at.order);
    if (result.imaginary_factor.rows() == 0) result.imaginary_factor.setZero(result.factor.rows(), standard.cols());
    result.imaginary_factor.middleRows(at.first, at.order) = lower;
    result.values.segment(at.first, at.order) += lower.rowwise().squaredNorm();
  }
};

}  // namespace

const ConeType& hermitian_cone() {
  static const HermitianCone cone;
  return cone;
}

}  // namespace specbundle::modelling
