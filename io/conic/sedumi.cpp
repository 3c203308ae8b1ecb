#include "io/conic/sedumi.hpp"

#include <fmt/format.h>

#include <cmath>
#include <span>

#include "base/require.hpp"

namespace specbundle::io {
namespace {

std::vector<StatedCone> sedumi_cones(const std::map<std::string, SedumiArray>& cones) {
  using Kind = StatedCone::Kind;
  for (const char* name : std::span(kSedumiFields).last(4)) {
    if (cones.contains(name) && !cones.at(name).entries.empty())
      throw std::invalid_argument(fmt::format("K.{} marks complex data, which cannot be read", name));
  }
  std::vector<StatedCone> variables;
  double total = 0;
  for (const auto& [name, kind] :
       {std::pair("f", Kind::free), std::pair("l", Kind::nonnegative), std::pair("q", Kind::second_order),
        std::pair("r", Kind::rotated), std::pair("s", Kind::semidefinite)}) {
    if (!cones.contains(name)) continue;
    for (const auto& [row, col, order] : cones.at(name).entries) {
      if (!(order >= (kind == Kind::rotated ? 2 : 1) && order == std::floor(order)))
        throw std::invalid_argument(fmt::format("K.{} has {}, which is no size of such a cone", name, order));
      require((total += order) <= kLargestOrder, "the cones of K exceed the limit of 100,000,000");
      variables.push_back({kind, static_cast<Index>(order)});
    }
  }
  return variables;
}

}  // namespace

StatedProgram sedumi_program(const SedumiArray& a, const SedumiArray& b, const SedumiArray& c,
                             const std::map<std::string, SedumiArray>& cones) {
  constexpr Index kOutside = StatedProgram::kOutside;
  StatedProgram program{.variables = sedumi_cones(cones)};
  const Index places = starts_of(program.variables).back();
  require(places > 0, "K has no cones");
  const auto length = [](const SedumiArray& vector) {
    return std::min(vector.rows, vector.cols) == 1 ? std::max(vector.rows, vector.cols) : -1;
  };
  const auto is_zero = [](const SedumiArray& vector) {
    return vector.entries.empty() && vector.rows <= 1 && vector.cols <= 1;
  };
  const bool is_transposed = a.cols != places;
  const Index rows = is_transposed ? a.cols : a.rows;
  if (is_transposed && a.rows != places)
    throw std::invalid_argument(
        fmt::format("A is {} by {}, but the cones of K have {} entries", a.rows, a.cols, places));
  if (length(b) != rows && !is_zero(b))
    throw std::invalid_argument(fmt::format("b must be a vector of {} entries, one for each row of A", rows));
  if (length(c) != places && !is_zero(c))
    throw std::invalid_argument(fmt::format("c must be a vector of {} entries, as the cones of K have", places));
  require(rows <= kLargestOrder, "the rows of A exceed the limit of 100,000,000");
  if (rows > 0) program.rows = {{StatedCone::Kind::zero, rows}};
  for (const auto& [row, col, value] : a.entries)
    program.terms.push_back({is_transposed ? col : row, is_transposed ? row : col, value});
  for (const auto& [row, col, value] : b.entries) program.terms.push_back({row + col, kOutside, -value});
  for (const auto& [row, col, value] : c.entries) program.terms.push_back({kOutside, row + col, value});
  require(std::ranges::all_of(program.terms, [](const auto& term) { return std::abs(term.value) <= kLargestValue; }),
          "A, b or c has a value that is not finite or exceeds 1e150");
  return program;
}

}  // namespace specbundle::io
