#include "binary/lifted_rows.hpp"

#include <map>
#include <set>

#include "graph/node/separation.hpp"

namespace specbundle::binary {
namespace {

using graph::Form;
using graph::NodeRow;

// A literal is a Member that stands for 1 + z(0) z(i) or 1 - z(0) z(i). These two name other rows.
constexpr int kItself = 0;
constexpr int kTimesOtherSide = -1;
// In the units of NodeRow::unit(). A row of the program matters however slightly it is violated.
constexpr double kLeastOwnViolation = 1e-5;
constexpr double kLeastProductViolation = 0.015;

double size_of_row(const WholeRow& row) {
  const auto [least, most] = row.range();
  return static_cast<double>(most - least);
}

/// Whether doubles hold all numbers of its lifted forms.
bool fits_doubles(const WholeRow& row) { return size_of_row(row) < 0x1p49; }

/// More than its lifted forms lose in doubles.
double allowance_for(const WholeRow& row) { return fits_doubles(row) ? 0 : 64 * kUnitRoundoff * size_of_row(row); }

/// Of  sign * (2 * the row's sum - twice_side).
Form form_of(const WholeRow& row, Wide twice_side, int sign) {
  Wide constant = -twice_side;
  Form form = {{0, 0}};
  for (const Term& term : row.terms) {
    constant += term.weight;
    form.push_back({term.first, -sign * static_cast<double>(term.weight)});
  }
  form[0].value = sign * static_cast<double>(constant) + allowance_for(row);
  return form;
}

/// Of  4 sign * (the row's sum - side).
std::vector<Entry> quadratic_entries(const WholeRow& row, Wide side, int sign) {
  std::map<int, Wide> first_column = {{0, -4 * side}};
  std::vector<Entry> entries;
  for (const auto& [first, second, weight] : row.terms) {
    first_column[0] += first == second ? 2 * weight : weight;
    first_column[first] -= weight;
    first_column[second] -= weight;
    if (first != second) entries.push_back({first, second, sign * static_cast<double>(weight)});
  }
  for (const auto& [index, weight] : first_column)
    entries.push_back({0, index, sign * static_cast<double>(weight) + (index == 0 ? allowance_for(row) : 0)});
  return entries;
}

/// For a row of three variables whose sum, less the middle of its sides, is a triangle's.
std::optional<graph::Equation> triangle_of(const WholeRow& row) {
  if (row.terms.size() != 3 || row.upper != row.lower + 1 || size_of_row(row) != 3) return {};
  const Form form = form_of(row, row.lower + row.upper, 1);
  return form[0].value == 0 ? std::optional(graph::Equation{{form[1], form[2], form[3]}}) : std::nullopt;
}

double length_of(const Form& form) {
  double squares = 0;
  for (const auto [index, value] : form) squares += value * value;
  return std::sqrt(squares);
}

}  // namespace

LiftedRows::LiftedRows(const Probed& probed, graph::NodeSdp& sdp) {
  for (const auto [first, second, first_value, second_value] : probed.conflicts)
    sdp.equations.push_back({{{{0, 1}, {first, 1.0 - 2 * first_value}, {second, 1.0 - 2 * second_value}}}});
  sides_.reserve(2 * probed.rows.size());
  for (const WholeRow& row : probed.rows) {
    if (row.is_linear() && row.terms.size() <= 2) {
      sides_.resize(sides_.size() + 2);
    } else if (row.is_linear() && row.lower == row.upper && fits_doubles(row)) {
      sdp.null_vectors.push_back(form_of(row, 2 * row.lower, 1));
      sdp.null_sides.push_back(static_cast<int>(sides_.size()));
      sides_.resize(sides_.size() + 2);
    } else if (const auto triangle = row.is_linear() ? triangle_of(row) : std::nullopt) {
      sdp.equations.push_back(*triangle);
      sides_.resize(sides_.size() + 2);
    } else {
      add(row);
    }
  }
}

void LiftedRows::add(const WholeRow& row) {
  const auto [least, most] = row.range();
  for (const auto& [side, sign] : {std::pair(row.lower, 1), std::pair(row.upper, -1)}) {
    Side& added = sides_.emplace_back();
    if (sign > 0 ? side <= least : side >= most) continue;
    if (row.is_linear()) {
      added.form = form_of(row, 2 * side, sign);
    } else {
      added.entries = quadratic_entries(row, side, sign);
    }
  }
}

std::vector<Entry> LiftedRows::entries_of(int source, int literal) const {
  if (source >= std::ssize(sides_)) return {};
  const Form& form = sides_[source].form;
  if (form.empty()) return literal == kItself ? sides_[source].entries : std::vector<Entry>();
  std::vector<Entry> entries;
  if (literal == kTimesOtherSide) {
    for (const auto [index, value] : form) {
      for (const auto [other, factor] : sides_[source ^ 1].form) entries.push_back({index, other, value * factor});
    }
    return entries;
  }
  if (literal != kItself && graph::row_of(literal) == 0) return {};
  for (const auto [index, value] : form) {
    entries.push_back({0, index, value});
    if (literal != kItself) entries.push_back({graph::row_of(literal), index, graph::sign_of(literal) * value});
  }
  return entries;
}

void LiftedRows::renew(graph::NodePoint& point) const {
  std::map<std::pair<int, int>, float> multipliers;
  for (const NodeRow& row : point.rows) multipliers[{row.source, row.literal}] += row.multiplier;
  point.rows.clear();
  for (const auto& [name, multiplier] : multipliers) {
    std::vector<Entry> entries = entries_of(name.first, name.second);
    if (!entries.empty()) point.rows.push_back({std::move(entries), name.first, name.second, multiplier});
  }
}

void LiftedRows::separate(graph::NodePoint& point) const {
  const int order = point.order();
  graph::Panel x(order, order);
  graph::lower_gram(point.axes, x);
  graph::mirror(x);
  std::vector<std::tuple<double, int, int>> found;  // the slack, the source and the literal
  const auto offer = [&](double slack, int source, int literal) {
    if (slack < -(literal == kItself ? kLeastOwnViolation : kLeastProductViolation))
      found.emplace_back(literal == kItself ? slack - order : slack, source, literal);
  };
  Vector field(order);
  for (int source = 0; source < std::ssize(sides_); ++source) {
    const auto& [form, entries] = sides_[source];
    if (!entries.empty()) {
      double slack = 0;
      for (const auto& [row, col, value] : entries) slack += value * x[row][col];
      offer(slack * NodeRow{entries}.unit(), source, kItself);
    }
    if (form.empty()) continue;
    field.setZero();
    for (const auto [index, value] : form) field += value * Eigen::VectorXf::Map(x[index], order).cast<double>();
    field *= std::sqrt(1.5) / length_of(form);
    offer(field[0], source, kItself);
    for (int literal = 2; literal < 2 * order; ++literal)
      offer(field[0] + graph::sign_of(literal) * field[graph::row_of(literal)], source, literal);
    if (source % 2 == 1 || sides_[source + 1].form.empty()) continue;
    double slack = 0;
    for (const auto [index, value] : sides_[source + 1].form) slack += value * field[index];
    offer(slack / length_of(sides_[source + 1].form), source, kTimesOtherSide);
  }
  std::set<std::pair<int, int>> present;
  for (const NodeRow& row : point.rows) present.emplace(row.source, row.literal);
  std::ranges::sort(found);
  Index room = Index{order} * order;  // in entries
  for (Index count = 0; const auto& [slack, source, literal] : found) {
    if (present.contains({source, literal})) continue;
    point.rows.push_back({entries_of(source, literal), source, literal});
    room -= std::ssize(point.rows.back().entries);
    if (++count == graph::Violations::kNewPerRow * order || room < 0) break;
  }
}

std::vector<NodeRow> LiftedRows::plain_rows() const {
  std::vector<NodeRow> rows;
  for (int source = 0; source < std::ssize(sides_); ++source) {
    if (std::vector<Entry> entries = entries_of(source, kItself); !entries.empty())
      rows.push_back({std::move(entries), source, kItself});
  }
  return rows;
}

}  // namespace specbundle::binary
