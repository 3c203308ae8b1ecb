// What a list of merges leaves of a piece's variables.
#pragma once

#include <optional>
#include <span>

#include "search/node.hpp"

namespace specbundle::search {

class Contraction {
 public:
  /// A variable of the piece equals that of the node in `row`, or is its opposite.
  struct Place {
    int row = 0;
    bool opposite = false;

    [[nodiscard]] double sign() const { return opposite ? -1 : 1; }
  };

  /// With more than two parts, an opposite merge only keeps its pair apart.
  Contraction(int variables, std::span<const Merge> merges, int parts = 2);

  [[nodiscard]] int order() const { return static_cast<int>(firsts_.size()); }
  [[nodiscard]] int variables() const { return static_cast<int>(places_.size()); }
  Place operator[](Index variable) const { return places_[variable]; }
  /// The first variable of a row. It is never opposite.
  [[nodiscard]] int first(int row) const { return firsts_[row]; }
  /// The pairs of rows that are kept apart.
  [[nodiscard]] const std::vector<std::pair<int, int>>& apart() const { return apart_; }

  /// From a side for each row, to one for each variable.
  [[nodiscard]] std::vector<int> expand(std::span<const int> sides) const;
  [[nodiscard]] Factor expand(const Factor& factor) const;

 private:
  std::vector<Place> places_;
  std::vector<int> firsts_;
  std::vector<std::pair<int, int>> apart_;
};

/// Collects ties between rows, which unlike merges all use one numbering.
class Ties {
 public:
  explicit Ties(int order);

  /// False if it repeats or contradicts the earlier ones.
  bool add(int one, int other, bool opposite);
  /// The least row that this one is tied to.
  Contraction::Place root(int row);
  [[nodiscard]] bool contradict() const { return contradict_; }
  std::vector<Merge> merges();

 private:
  std::vector<Contraction::Place> parents_;
  bool contradict_ = false;
};

}  // namespace specbundle::search
