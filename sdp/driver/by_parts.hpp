// Solves each independent part of a problem alone, so that each gets the engines that suit it.
#pragma once

#include "pipeline/budget.hpp"
#include "proof/split.hpp"

namespace specbundle::sdp {

class ByParts {
 public:
  /// Keeps the references.
  ByParts(const Problem& problem, Budget& budget, const Point& start);

  /// Whether there are several.
  [[nodiscard]] bool applies() const { return !parts_.empty(); }
  /// A reformulation, as in pipeline/pipeline.hpp. It gives nothing if a part's ray fails on the whole problem.
  std::optional<Result> operator()(const Options& options);

 private:
  std::optional<Result> take_turn(const Options& options);

  const Problem& problem_;
  Budget& budget_;
  std::vector<proof::Part> parts_;
  const Point* start_;
  Point whole_;
};

}  // namespace specbundle::sdp
