// Checks the caller's arguments, and throws std::invalid_argument with the cause.
#pragma once

#include <string_view>

#include "base/require.hpp"
#include "specbundle/options.hpp"

namespace specbundle::proof {

class Validator {
 public:
  explicit Validator(const std::vector<Index>& blocks);

  /// Checks the matrix, then compacts it. `what` and `number` name it in the message.
  void prepare(SymmetricMatrix& matrix, std::string_view what, Index number = -1) const;
  void prepare(Row& row, std::string_view what, Index number = -1) const;
  void prepare(Problem& problem) const;
  void prepare(Point& start, const Problem& problem) const;

 private:
  /// Null if X has the place (first, last), else why not.
  [[nodiscard]] const char* place_fault(Index first, Index last) const;
  [[nodiscard]] const char* fault(const SymmetricMatrix& matrix) const;

  std::vector<Index> blocks_;
  std::vector<Index> ends_;
};

void validate(const Options& options);
/// For a problem of this shape. It does not look into the cuts.
void validate(const Point& start, Index rows, Index order);
void validate_rhs(double rhs);

}  // namespace specbundle::proof
