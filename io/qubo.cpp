#include "io/qubo.hpp"

#include <fmt/format.h>

#include "base/arithmetic.hpp"
#include "io/graph/names.hpp"
#include "io/qubo_formats.hpp"

namespace specbundle::io {
namespace {

/// Where one triangle stands for both, a file that lists both is meant in some other way. For spins it may be.
void check_repeats(const Source& source, QuboEntries& entries) {
  ArcList& list = entries.list;
  const bool has_pairs = entries.is_triangle || entries.format == QuboFormat::ising;
  const auto place_of = [&](const Arc& arc) {
    return has_pairs && arc.tail > arc.head ? std::pair(arc.head, arc.tail) : std::pair(arc.tail, arc.head);
  };
  std::ranges::stable_sort(list.arcs, {}, place_of);
  bool warned = false;
  for (std::size_t k = 1; k < list.arcs.size(); ++k) {
    const Arc& earlier = list.arcs[k - 1];
    const Arc& later = list.arcs[k];
    if (place_of(earlier) != place_of(later)) continue;
    if (entries.is_triangle && earlier.tail != later.tail) {
      source.fail(later.line, fmt::format("this entry mirrors that on line {}, but the format lists one triangle; "
                                          "a general Matrix Market file can list both",
                                          earlier.line));
    }
    if (!std::exchange(warned, true))
      list.warnings.push_back(source.warning(
          later.line, fmt::format("repeated entries are added up, as this one and that on line {}", earlier.line)));
  }
}

/// Terms are only ever multiplied by powers of two and never added, so each is still the double nearest to a decimal.
Qubo objective_of(const Source& source, const QuboEntries& entries) {
  Qubo problem{entries.list.vertices};
  Sum constant;
  constant.add(entries.comments.offset);
  for (const Arc& arc : entries.list.arcs) {
    const double times = entries.is_triangle && !arc.is_loop() ? 2 : 1;
    const bool is_covered = cover_relatively(arc.weight, problem.relative_error);
    const auto add_term = [&](int row, int col, double factor) {
      problem.terms.push_back({row, col, factor * times * arc.weight.value});
      if (!is_covered) problem.absolute_error += std::abs(factor) * times * arc.weight.error;
      if (std::abs(problem.terms.back().value) > kLargestValue)
        source.fail(arc.line, "as a term in variables of 0 and 1, this entry exceeds the limit of 1e150");
    };
    if (!entries.has_spins()) {
      add_term(arc.tail, arc.head, 1);
    } else if (arc.is_loop()) {  // s = 2x - 1
      add_term(arc.tail, arc.tail, 2);
      constant.add(negated(arc.weight));
    } else {  // st = 4xy - 2x - 2y + 1
      add_term(arc.tail, arc.head, 4);
      for (const int variable : {arc.tail, arc.head}) add_term(variable, variable, -2);
      constant.add({times * arc.weight.value, times * arc.weight.error});
    }
  }
  const Rounded total = constant.total();
  if (std::abs(total.value) > kLargestValue) source.fail(0, "the objective's constant exceeds the limit of 1e150");
  problem.constant = total.value;
  problem.constant_error = total.error;
  problem.absolute_error = inflated(problem.absolute_error);
  return problem;
}

std::string description_of(const QuboEntries& entries) {
  const QuboComments& comments = entries.comments;
  return fmt::format("{}, {} {}, {} entries{}; an entry off the diagonal counts {}",
                     kQuboFormatNames.at(static_cast<int>(entries.format)), entries.list.vertices,
                     entries.has_spins() ? "spins" : "variables", entries.list.arcs.size(),
                     comments.offset.value != 0 ? fmt::format(", offset {}", comments.offset.value) : "",
                     entries.is_triangle ? "twice" : "once");
}

}  // namespace

QuboFile parse_qubo(Source source, QuboFormat format) {
  const StandardArithmetic arithmetic;
  decode(source);
  QuboEntries entries = read_qubo_entries(source, format);
  ArcList& list = entries.list;
  if (list.declared_edges && *list.declared_edges != std::ssize(list.arcs)) {
    source.fail(list.header_line, fmt::format("the header announces {} entries, but the file has {}",
                                              *list.declared_edges, list.arcs.size()));
  }
  check_repeats(source, entries);
  doubt_spellings(source, list);
  list.warnings.insert(list.warnings.begin(), entries.comments.warnings.begin(), entries.comments.warnings.end());
  if (entries.has_spins() && entries.format != QuboFormat::ising) {
    list.warnings.push_back(source.warning(entries.comments.spin_line,
                                           "this format has no convention for spins, so its diagonal is read as the "
                                           "fields; a list of terms leaves no doubt"));
  }
  return {objective_of(source, entries), entries.format,      description_of(entries), std::move(list.warnings),
          std::move(list.names),         entries.has_spins(), std::ssize(list.arcs)};
}

}  // namespace specbundle::io

specbundle::QuboFile specbundle::read_qubo(const std::string& path, QuboFormat format) {
  return io::parse_qubo(io::load(path), format);
}
