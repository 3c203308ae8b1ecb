// (t, x) with at least one element in x. Each gets a block [T_k, x_k / 2; x_k / 2, u_k], with all T_k = t / 2 = sum
// u_k.
#include "modelling/cones/cone.hpp"

namespace specbundle::modelling {
namespace {

class SecondOrderCone final : public ConeType {
  [[nodiscard]] bool is_matrix() const override { return false; }
  [[nodiscard]] bool keeps_trace() const override { return false; }

  void declare(const Placed& at, Problem& standard) const override {
    standard.blocks.insert(standard.blocks.end(), at.order - 1, 2);
    std::vector<Entry> shares = {{at.standard, at.standard, -1}};
    for (int top = at.standard; top < at.standard + 2 * (at.order - 1); top += 2) {
      shares.push_back({top + 1, top + 1, 1});
      if (top > at.standard) standard.rows.push_back({{{{top - 2, top - 2, 1}, {top, top, -1}}}});
    }
    standard.rows.push_back({{std::move(shares)}});
  }

  void place(const Placed& /*at*/, const Entry& entry, bool /*is_error*/, std::vector<Entry>& entries) const override {
    const int k = entry.row;
    entries.push_back(k == 0 ? Entry{0, 0, 2 * entry.value} : Entry{2 * k - 2, 2 * k - 1, entry.value});
  }

  void read(const Placed& at, const Factor& standard, ModelResult& result) const override {
    result.values[at.first] = 2 * standard.row(at.standard).squaredNorm();
    for (Index k = 1, top = at.standard; k < at.order; ++k, top += 2)
      result.values[at.first + k] = 2 * standard.row(top).dot(standard.row(top + 1));
  }
};

}  // namespace

const ConeType& second_order_cone() {
  static const SecondOrderCone cone;
  return cone;
}

}  // namespace specbundle::modelling
