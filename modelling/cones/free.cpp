// x = p - q, with two scalars side by side. The problem names the pair, so that the proof knows it for one variable.
#include "modelling/cones/cone.hpp"

namespace specbundle::modelling {
namespace {

class FreeCone final : public ConeType {
  [[nodiscard]] bool is_matrix() const override { return false; }
  [[nodiscard]] bool keeps_trace() const override { return false; }

  void declare(const Placed& at, Problem& standard) const override {
    standard.blocks.push_back(-2 * at.order);
    for (Index k = 0; k < at.order; ++k) standard.free_variables.push_back(at.standard + 2 * k);
  }

  void place(const Placed& /*at*/, const Entry& entry, bool is_error, std::vector<Entry>& entries) const override {
    entries.push_back({2 * entry.row, 2 * entry.row, entry.value});
    entries.push_back({2 * entry.row + 1, 2 * entry.row + 1, is_error ? entry.value : -entry.value});
  }

  void read(const Placed& at, const Factor& standard, ModelResult& result) const override {
    for (Index k = 0, half = at.standard; k < at.order; ++k, half += 2)
      result.values[at.first + k] = standard.row(half).squaredNorm() - standard.row(half + 1).squaredNorm();
  }
};

}  // namespace

const ConeType& free_cone() {
  static const FreeCone cone;
  return cone;
}

}  // namespace specbundle::modelling
