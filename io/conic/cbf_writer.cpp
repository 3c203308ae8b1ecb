#include <map>

#include "io/conic/cbf_names.hpp"
#include "io/conic/formats.hpp"

namespace specbundle::io {
namespace {

/// CBF numbers the scalars and the matrices apart.
class CbfSide {
 public:
  /// The scalar, or the matrix with the lower one of the entry's two places.
  struct Spot {
    char kind = '-';
    Index number = 0, row = 0, col = 0;
    auto operator<=>(const Spot&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm
  };

  explicit CbfSide(const std::vector<StatedCone>& cones) : cones_(cones), starts_(starts_of(cones)) {
    for (const StatedCone& cone : cones)
      numbers_.push_back(is_matrix(cone) ? matrices_++ : std::exchange(scalars_, scalars_ + cone.order));
  }

  [[nodiscard]] Spot spot_of(Index place) const {
    if (place < 0) return {};
    const Index at = cone_at(starts_, place), order = cones_[at].order, own = place - starts_[at];
    if (!is_matrix(cones_[at])) return {'s', numbers_[at] + own};
    return {'m', numbers_[at], std::max(own % order, own / order), std::min(own % order, own / order)};
  }

  void declare(OutputFile& file, std::string_view title, Index& powers) const {
    if (matrices_ > 0) file.print("\nPSD{}\n{}\n", title, matrices_);
    for (const StatedCone& cone : cones_) {
      if (is_matrix(cone)) file.print("{}\n", cone.order);
    }
    if (scalars_ > 0) file.print("\n{}\n{} {}\n", title, scalars_, std::ssize(cones_) - matrices_);
    for (const StatedCone& cone : cones_) {
      if (cone.kind == StatedCone::Kind::power) file.print("@{}:", powers++);
      if (!is_matrix(cone)) file.print("{} {}\n", kCbfCones.at(static_cast<int>(cone.kind)), cone.order);
    }
  }

 private:
  static bool is_matrix(const StatedCone& cone) { return cone.kind == StatedCone::Kind::semidefinite; }

  const std::vector<StatedCone>& cones_;
  std::vector<Index> starts_, numbers_;
  Index scalars_ = 0, matrices_ = 0;
};

void write_exponents(OutputFile& file, const StatedProgram& program) {
  std::vector<double> exponents;
  for (const auto* cones : {&program.variables, &program.rows}) {
    for (const StatedCone& cone : *cones) {
      if (cone.kind == StatedCone::Kind::power) exponents.push_back(cone.exponent);
    }
  }
  if (!exponents.empty()) file.print("\nPOWCONES\n{} {}\n", exponents.size(), 2 * exponents.size());
  for (const double exponent : exponents) file.print("2\n{}\n{}\n", exponent, 1 - exponent);
}

}  // namespace

void write_cbf(OutputFile& file, const StatedProgram& program) {
  using Spot = CbfSide::Spot;
  file.print("VER\n3\n");
  write_exponents(file, program);
  file.print("\nOBJSENSE\n{}\n", program.goal == Goal::maximise ? "MAX" : "MIN");
  const CbfSide variables(program.variables), rows(program.rows);
  Index powers = 0;
  variables.declare(file, "VAR", powers);
  rows.declare(file, "CON", powers);
  std::map<std::string, std::map<std::pair<Spot, Spot>, double>> sections;
  for (const auto& [row, col, value] : program.terms) {
    const Spot one = rows.spot_of(row), other = variables.spot_of(col);
    sections[{one.kind, other.kind}][{one, other}] += one.row != one.col || other.row != other.col ? value / 2 : value;
  }
  for (const auto& [title, shape] : kCbfSections) {
    auto& entries = sections[std::string(shape)];
    std::erase_if(entries, [](const auto& entry) { return entry.second == 0; });
    if (!entries.empty()) file.print("\n{}\n", title);
    if (!entries.empty() && shape != "--") file.print("{}\n", entries.size());
    for (const auto& [spots, value] : entries) {
      for (const Spot& spot : {spots.first, spots.second}) {
        if (spot.kind != '-') file.print("{} ", spot.number);
      }
      for (const Spot& spot : {spots.first, spots.second}) {
        if (spot.kind == 'm') file.print("{} {} ", spot.row, spot.col);
      }
      file.print("{}\n", value);
    }
  }
}

}  // namespace specbundle::io
