#include "modelling/nonnegative.hpp"

#include <algorithm>

#include "pipeline/pipeline.hpp"
#include "proof/measure.hpp"
#include "proof/verify.hpp"

namespace specbundle::modelling {
namespace {

// A round adds the most negative entries of each row of X.
constexpr Index kCutsForEachIndex = 8;
// Where this share of the entries needs a row, as in clustering, rounds of cuts cost more than the other rows would.
constexpr double kCrowdedShare = 1.0 / 3;
// So few rows cost less than a second round.
constexpr double kFewEntries = 500;
// These would take two gigabytes.
constexpr double kMostEntries = 4e6;

double count_entries(const Cones& cones) {
  double count = 0;
  for (const Placed& at : cones.placed()) {
    if (at.cone == Cone::doubly_nonnegative) count += 0.5 * static_cast<double>(at.order * (at.order - 1));
  }
  return count;
}

void append_violated(const Placed& at, const Factor& factor, double tolerance, double scale, std::vector<Row>& cuts) {
  const auto rows = factor.middleRows(at.standard, at.order);
  const double limit = -tolerance * std::min(rows.squaredNorm() / static_cast<double>(at.order), scale);
  std::vector<Entry> violated;
  for (int col = 1; col < at.order; ++col) {
    const Vector column = rows.topRows(col) * rows.row(col).transpose();
    violated.clear();
    for (int row = 0; row < col; ++row) {
      if (column[row] < limit) violated.push_back({at.standard + row, at.standard + col, column[row]});
    }
    const auto end = violated.begin() + std::min(std::ssize(violated), kCutsForEachIndex);
    std::ranges::nth_element(violated, end, {}, &Entry::value);
    std::for_each(violated.begin(), end, [&](const Entry& e) { cuts.push_back(nonnegative_entry(e.row, e.col)); });
  }
}

Result solve_with_cuts(const Cones& cones, Solver& solver, Options options, double scale) {
  options.separator = with_nonnegative_entries(cones, options, scale);
  Result result = solver.solve(options);
  if (result.status != Status::dual_infeasible) return result;
  result.status = Status::stalled;  // A ray of the relaxation need not be nonnegative.
  result.remark = "X >= 0 could not be reached by cuts";
  result.infeasibility_proved = false;
  return result;
}

/// Restates a point of the problem that ends with the rows `entries` as one with those as further cuts.
void name_cuts(const std::vector<Row>& entries, Point& point) {
  if (point.dual.size() == 0) return;
  const Index first = point.dual.size() - std::ssize(point.cuts) - std::ssize(entries);
  const Vector multipliers = point.dual.segment(first, std::ssize(entries));
  point.dual.segment(first, std::ssize(point.cuts)) = point.dual.tail(std::ssize(point.cuts)).eval();
  for (Index k = 0; k < std::ssize(entries); ++k) {
    if (multipliers[k] == 0) continue;
    point.dual[first + std::ssize(point.cuts)] = multipliers[k];
    point.cuts.push_back(entries[k]);
  }
  point.dual.conservativeResize(first + std::ssize(point.cuts));
}

Result solve_with_rows(const Cones& cones, Solver& solver, Options options) {
  std::vector<Row> entries;
  append_nonnegative_rows(cones, entries);
  Problem problem = solver.problem();
  problem.rows.insert(problem.rows.end(), entries.begin(), entries.end());
  if (options.on_checkpoint) {
    options.on_checkpoint = [&, own = options.on_checkpoint](Point point) {
      name_cuts(entries, point);
      own(point);
    };
  }
  Result result = solve_from(with_cuts_as_rows(cones, entries, solver.start()), std::move(problem), options);
  name_cuts(entries, result);
  solver.warm_start(pipeline::is_ray(result) ? Point() : Point(result));
  return result;
}

}  // namespace

Row nonnegative_entry(int row, int col) { return {{{{row, col, 0.5}}}, Sense::at_least, 0}; }

void append_nonnegative_rows(const Cones& cones, std::vector<Row>& rows) {
  for (const Placed& at : cones.placed()) {
    const auto end = static_cast<int>(at.standard + at.order);
    for (int row = at.standard; at.cone == Cone::doubly_nonnegative && row < end; ++row) {
      for (int col = row + 1; col < end; ++col) rows.push_back(nonnegative_entry(row, col));
    }
  }
}

Point with_cuts_as_rows(const Cones& cones, const std::vector<Row>& entries, Point point) {
  std::vector<Row> cuts = std::exchange(point.cuts, {});
  if (point.dual.size() == 0) return point;
  const Index first = point.dual.size() - std::ssize(cuts);
  const Vector multipliers = point.dual.tail(std::ssize(cuts));
  const Index end = first + std::ssize(entries);
  point.dual.conservativeResize(first);
  point.dual.conservativeResizeLike(Vector::Zero(end + std::ssize(cuts)));
  const auto place = [](const Row& row) { return std::minmax({row.matrix.entries[0].row, row.matrix.entries[0].col}); };
  for (Index k = 0; k < std::ssize(cuts); ++k) {
    if (is_nonnegative_entry(cones, cuts[k])) {
      point.dual[first + (std::ranges::lower_bound(entries, place(cuts[k]), {}, place) - entries.begin())] +=
          multipliers[k];
    } else {
      point.dual[end + std::ssize(point.cuts)] = multipliers[k];
      point.cuts.push_back(std::move(cuts[k]));
    }
  }
  point.dual.conservativeResize(end + std::ssize(point.cuts));
  return point;
}

bool is_single_entry(const Row& cut) {
  const SymmetricMatrix& matrix = cut.matrix;
  const bool is_single = matrix.entries.size() == 1 && matrix.rank_ones.empty() && matrix.operators.empty();
  return cut.sense == Sense::at_least && cut.rhs == 0 && is_single && matrix.entries[0].value == 0.5;
}

bool is_nonnegative_entry(const Cones& cones, const Row& cut) {
  return is_single_entry(cut) &&
         std::ranges::any_of(cones.placed(), [&entry = cut.matrix.entries[0]](const Placed& at) {
           const auto [low, high] = std::minmax(entry.row, entry.col);
           return at.cone == Cone::doubly_nonnegative && low >= at.standard && low < high &&
                  high < at.standard + at.order;
         });
}

Separator with_nonnegative_entries(const Cones& cones, const Options& options, double scale) {
  const auto separate = [&cones, scale, own = options.separator, tolerance = options.tolerance](const Factor& factor) {
    std::vector<Row> cuts = own ? own(factor) : std::vector<Row>();
    for (const Placed& at : cones.placed()) {
      if (at.cone == Cone::doubly_nonnegative) append_violated(at, factor, tolerance, scale, cuts);
    }
    return cuts;
  };
  return CutFamily{separate, [&cones, own = options.separator](const Row& cut) {
                     return is_nonnegative_entry(cones, cut) || stands_for(own, cut);
                   }};
}

double lowest_entry(const Cones& cones, const Factor& factor) {
  double lowest = 0;
  for (const Placed& at : cones.placed()) {
    if (at.cone != Cone::doubly_nonnegative) continue;
    const auto rows = factor.middleRows(at.standard, at.order);
    for (Index col = 1; col < at.order; ++col)
      lowest = std::min(lowest, Vector(rows.topRows(col) * rows.row(col).transpose()).minCoeff());
  }
  return lowest;
}

// The dual of  max <-Z, X>  over doubly nonnegative X of trace 1 is to raise the lowest eigenvalue of Z - N, by N >= 0.
void add_entry_multipliers(const Cones& cones, const Problem& problem, Point& point) {
  constexpr double kTolerance = 1e-9;  // The bound loses about this share of Z times the trace.
  if (count_entries(cones) == 0) return;
  const SymmetricMatrix cost = proof::slack_matrix(problem, -point.dual, -1);
  for (const Placed& at : cones.placed()) {
    if (at.cone != Cone::doubly_nonnegative) continue;
    const auto is_inside = [&](Index index) { return index >= at.standard && index < at.standard + at.order; };
    Problem part{{at.order}, {}, {{{}, Sense::equal, 1}}};
    for (const auto& [row, col, value] : cost.entries) {
      if (is_inside(row)) part.objective.entries.push_back({row - at.standard, col - at.standard, value});
    }
    for (const auto& [weight, vector, first] : cost.rank_ones) {
      if (is_inside(first)) part.objective.rank_ones.push_back({weight, vector, first - at.standard});
    }
    for (const Operator& op : cost.operators) {
      if (is_inside(op.first)) part.objective.operators.emplace_back(op).first -= at.standard;
    }
    for (int i = 0; i < at.order; ++i) part.rows[0].matrix.entries.push_back({i, i, 1});
    Solver solver(std::move(part));
    Result found = solve_nonnegative(Cones({{at.cone, at.order}}), solver, {.tolerance = kTolerance});
    const Index count = std::ssize(found.cuts);
    point.dual.conservativeResize(point.dual.size() + count);
    point.dual.tail(count) = found.dual.tail(count);
    for (const Row& cut : found.cuts) {
      const Entry& entry = cut.matrix.entries[0];
      point.cuts.push_back(nonnegative_entry(entry.row + at.standard, entry.col + at.standard));
    }
  }
}

Result solve_nonnegative(const Cones& cones, Solver& solver, const Options& options) {
  const double entries = count_entries(cones);
  if (entries == 0) return solver.solve(options);
  Budget budget(options);
  const double rhs_norm = pipeline::yardstick_of(solver.problem()).rhs_norm;
  // A solve measures only the entries that it has rows for.
  pipeline::Pipeline<Result> pipeline(budget, options, {rhs_norm}, [&](Result& result) {
    result.errors.primal = std::max(result.errors.primal, -lowest_entry(cones, result.factor) / (1 + rhs_norm));
  });
  const bool rows_fit = entries <= kMostEntries;
  if (entries > kFewEntries && !(rows_fit && options.attain == Attain::always)) {
    const Point start = solver.start();
    pipeline.attempt([&](Options wanted) {
      if (rows_fit) wanted.max_cuts = static_cast<Index>(kCrowdedShare * entries);
      return budget.run(wanted, [&](const Options& own) {
        return solve_with_cuts(cones, solver, own, proof::strict_rhs_size(rhs_norm));
      });
    });
    if (!rows_fit || !pipeline.is_open()) return std::move(pipeline).answer();
    if (pipeline::largest(pipeline.best()->errors) > pipeline::kFarFromOptimal) solver.warm_start(start);
  }
  // Rows also open the way to engines that cuts rule out.
  pipeline.attempt([&](const Options& wanted) {
    return budget.run_attaining(wanted, [&](const Options& own) { return solve_with_rows(cones, solver, own); });
  });
  return std::move(pipeline).answer();
}

}  // namespace specbundle::modelling
