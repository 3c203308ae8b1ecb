#include "interfaces/python/binding/arrays.hpp"

#include "base/require.hpp"
#include "modelling/nonnegative.hpp"

namespace specbundle::python {

constexpr Index kStride = sizeof(double);

Vector vector_of(const py::object& array) {
  const Doubles doubles(array);
  return Vector::Map(doubles.data(), doubles.size());
}

// The strides are given because pybind11 before 2.12 reads a wrong size of an element from NumPy 2.
Doubles array_of(const double* data, Index size, py::handle owner) { return {{size}, {kStride}, data, owner}; }

Doubles array_of(const Factor& factor) {
  return {{factor.rows(), factor.cols()}, {factor.cols() * kStride, kStride}, factor.data()};
}

std::vector<Entry> entries_of(const Integers& rows, const Integers& cols, const Doubles& values) {
  require(rows.size() == values.size() && cols.size() == values.size(), "the arrays of entries differ in length");
  std::vector<Entry> entries(values.size());
  for (py::ssize_t k = 0; k < values.size(); ++k) entries[k] = {rows.data()[k], cols.data()[k], values.data()[k]};
  return entries;
}

std::vector<Entry> entries_of(py::handle holder) {
  return entries_of(Integers(holder.attr("rows")), Integers(holder.attr("cols")), Doubles(holder.attr("values")));
}

Point point_of(py::handle start) {
  const Doubles factor(start.attr("factor"));
  Point point{vector_of(start.attr("dual")), Factor::Map(factor.data(), factor.shape(0), factor.shape(1))};
  const std::vector<Entry> entries = entries_of(start);
  point.dual.conservativeResize(point.dual.size() + std::ssize(entries));
  for (Index next = point.dual.size() - std::ssize(entries); const auto& [row, col, value] : entries) {
    point.cuts.push_back(modelling::nonnegative_entry(row, col));
    point.dual[next++] = value;
  }
  return point;
}

c::Results results_with_start(const ModelResult& result) {
  c::Results results = c::results_of(result);
  for (const char* name : {"start_rows", "start_cols", "start_values"}) results.arrays[name] = {};
  if (result.entry_duals.empty()) return results;  // Any cuts are the caller's own.
  for (Index next = result.start.dual.size() - std::ssize(result.start.cuts); const Row& cut : result.start.cuts) {
    const double multiplier = result.start.dual[next++];
    if (!modelling::is_single_entry(cut)) continue;
    results.arrays["start_rows"].push_back(cut.matrix.entries[0].row);
    results.arrays["start_cols"].push_back(cut.matrix.entries[0].col);
    results.arrays["start_values"].push_back(multiplier);
  }
  return results;
}

std::vector<Constraint> constraints_of(py::handle batch) {
  const auto sense = static_cast<Sense>(batch.attr("sense").cast<int>());
  std::vector<Constraint> rows;
  for (const double rhs : vector_of(batch.attr("rhs"))) rows.push_back({{}, sense, rhs});
  for (const py::handle part : batch.attr("entries")) {
    const Integers numbers(part.attr("numbers"));
    const bool imaginary = part.attr("imaginary").cast<bool>();
    const std::vector<Entry> entries = entries_of(part);
    for (py::ssize_t k = 0; const auto& [row, col, value] : entries)
      modelling::add_term(row, col, value, imaginary, rows.at(numbers.data()[k++]).left);
  }
  for (const py::handle term : batch.attr("rank_ones")) {
    rows.at(0).left.matrix.rank_ones.push_back(
        {term.attr("weight").cast<double>(), vector_of(term.attr("vector")), term.attr("first").cast<Index>()});
  }
  return rows;
}

py::str text_of(const std::string& bytes) { return py::bytes(bytes).attr("decode")("utf-8", "surrogateescape"); }

py::list list_of(const std::vector<std::string>& texts) {
  py::list list;
  for (const std::string& text : texts) list.append(text_of(text));
  return list;
}

py::dict dict_of(c::Results&& results) {
  py::dict fields;
  for (const auto& [name, text] : results.texts) fields[name.c_str()] = text_of(text);
  for (const auto& [name, number] : results.numbers) fields[name.c_str()] = number;
  for (auto& [name, array] : results.arrays) {
    auto owned = std::make_unique<std::vector<double>>(std::move(array));
    const py::capsule owner(owned.get(), [](void* held) { delete static_cast<std::vector<double>*>(held); });
    const std::vector<double>* const held = owned.release();
    fields[name.c_str()] = array_of(held->data(), std::ssize(*held), owner);
  }
  return fields;
}

}  // namespace specbundle::python
