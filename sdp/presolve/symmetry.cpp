// Each place and each row has a colour, which is a hash of all that is known of it. Colours are refined until their
// number stays the same, as in the method of Weisfeiler and Leman. A change of sign negates a colour.
//
// A collision of hashes could only spoil the Newton steps: answers are measured and proved on the user's problem.
#include "sdp/presolve/symmetry.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <unordered_map>

#include "base/stop_scope.hpp"

namespace specbundle::sdp {
namespace {

using Colour = std::uint64_t;

constexpr double kMostOrbits = 0.7;  // for each row

bool is_negative(Colour colour) { return static_cast<std::int64_t>(colour) < 0; }
Colour size_of(Colour colour) { return is_negative(colour) ? -colour : colour; }

/// An odd function. The constants are SplitMix64's.
Colour mixed(Colour colour) {
  Colour bits = size_of(colour);
  bits = (bits ^ (bits >> 30U)) * 0xBF58476D1CE4E5B9U;
  bits = (bits ^ (bits >> 27U)) * 0x94D049BB133111EBU;
  bits ^= bits >> 31U;
  return is_negative(colour) ? -bits : bits;
}

/// Without the last digits, which scaling may have changed.
Colour colour_of(double value) {
  constexpr Colour kLastDigit = 1U << 12U;
  const Colour size = mixed((std::bit_cast<Colour>(std::abs(value)) + kLastDigit / 2) / kLastDigit);
  return value < 0 ? -size : size;
}

Index count_sizes(std::vector<Colour> colours) {
  std::ranges::transform(colours, colours.begin(), size_of);
  std::erase(colours, 0);
  std::ranges::sort(colours);
  return std::unique(colours.begin(), colours.end()) - colours.begin();
}

Orbits orbits_of(const std::vector<Colour>& colours) {
  std::unordered_map<Colour, std::pair<Index, double>> found;  // each orbit's number and size
  for (const Colour colour : colours) {
    if (colour != 0) ++found.try_emplace(size_of(colour), std::ssize(found), 0).first->second.second;
  }
  Orbits result(std::ssize(colours), std::ssize(found));
  for (Index k = 0; k < result.rows(); ++k) {
    result.startVec(k);
    if (colours[k] == 0) continue;
    const auto [orbit, size] = found.at(size_of(colours[k]));
    result.insertBack(k, orbit) = (is_negative(colours[k]) ? -1 : 1) / std::sqrt(size);
  }
  result.finalize();
  return result;
}

class Refinement {
 public:
  explicit Refinement(const Reduced& problem) : problem_(problem), rows_(problem.rows.size()) {
    for (Index block = 0; block < problem.blocks(); ++block) {
      const Index order = problem.block_order(block);
      starts_.push_back(starts_.back() + order * (order + 1) / 2);
      places_.resize(starts_.back());
      for (Index i = 0; i < order; ++i) places_[place(block, i, i)] = mixed(order > 1 ? block + 2 : 1);
    }
    link(ImplicitTerm::kObjective, problem.objective);
    for (const ImplicitTerm& term : problem.terms) link(term.row, term.entries());
    for (Index row = 0; row < problem.rows.size(); ++row) {
      link(row, problem.rows[row]);
      rows_[row] = colour_of(problem.rhs[row]) + (problem.is_inequality(row) ? 1 : 0);
    }
  }

  /// This and the next return the number of colours, up to sign.
  Index refine_rows() {
    for (const Link& link : links_) rows_[link.row] += mixed(link.weight * places_[link.place]);
    std::ranges::transform(rows_, rows_.begin(), mixed);
    return count_sizes(rows_);
  }

  Index refine_places() {
    for (const Link& link : links_) places_[link.place] += mixed(link.weight * rows_[link.row]);
    for (Index block = 0; block < problem_.blocks(); ++block) add_square(block);
    return count_sizes(places_);
  }

  [[nodiscard]] Symmetry symmetry() const {
    Symmetry result{orbits_of(rows_), {}};
    for (Index block = 0; block < problem_.blocks(); ++block) {
      const Index order = problem_.block_order(block);
      if (order == 1) continue;
      std::vector<Colour> square(order * order);
      for (Index col = 0; col < order; ++col) {
        for (Index row = 0; row <= col; ++row)
          square[row * order + col] = square[col * order + row] = places_[place(block, row, col)];
      }
      result.places.push_back(orbits_of(square));
    }
    return result;
  }

 private:
  struct Link {
    Index row;
    Index place;
    Colour weight;
  };

  [[nodiscard]] Index place(Index block, Index row, Index col) const {
    return starts_[block] + col * (col + 1) / 2 + row;
  }

  void link(Index row, std::span<const Entry> entries) {
    for (const Entry& entry : entries) {
      const Index block = problem_.block_of(entry.row);
      const Index first = problem_.block_starts[block];
      const Index at = place(block, entry.row - first, entry.col - first);
      if (row == ImplicitTerm::kObjective) {
        places_[at] += colour_of(entry.value);
      } else {
        links_.push_back({row, at, colour_of(entry.value)});
      }
    }
  }

  /// The product is of integers below 2^19, so it is exact in any order of the sums.
  void add_square(Index block) {
    const Index order = problem_.block_order(block);
    Matrix matrix(order, order);
    for (Index col = 0; col < order; ++col) {
      for (Index row = 0; row <= col; ++row) {
        Colour& colour = places_[place(block, row, col)];
        colour = mixed(colour);
        matrix(row, col) = matrix(col, row) =
            (is_negative(colour) ? -1 : 1) * static_cast<double>(size_of(colour) >> 44U);
      }
    }
    matrix = dense::lower_outer(matrix);
    for (Index col = 0; col < order; ++col) {
      for (Index row = 0; row <= col; ++row)
        places_[place(block, row, col)] += mixed(static_cast<std::int64_t>(matrix(col, row)));
    }
  }

  const Reduced& problem_;
  std::vector<Index> starts_ = {0};  // of each block's triangle
  std::vector<Link> links_;
  std::vector<Colour> rows_, places_;
};

double round_work(const Reduced& problem) {
  double work = 20 * real(std::ssize(problem.rows.entries)) + 50 * real(problem.rows.size());
  for (Index block = 0; block < problem.blocks(); ++block) {
    const double n = real(problem.block_order(block));
    work += 200 + n * n * (30 + n / 30);
  }
  for (const ImplicitTerm& term : problem.terms) work += 20 * std::pow(term.size, 2);
  return work;
}

}  // namespace

Symmetry find_symmetry(const Reduced& problem, double budget) {
  constexpr double kUsualRounds = 4;
  const double work = round_work(problem);
  if (kUsualRounds * work > budget) return {};
  Refinement refinement(problem);
  std::pair<Index, Index> counts = {-1, -1};
  for (; budget > 0 && !StopScope::is_due(); budget -= work) {
    const Index rows = refinement.refine_rows();
    if (real(rows) > kMostOrbits * real(problem.rows.size())) break;
    const std::pair next(rows, refinement.refine_places());
    if (std::exchange(counts, next) == next) return refinement.symmetry();
  }
  return {};
}

}  // namespace specbundle::sdp
