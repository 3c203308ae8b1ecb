// The SDPA format, sparse and dense.
#pragma once

#include "io/output_file.hpp"
#include "io/sdpa_tokens.hpp"
#include "specbundle/io.hpp"

namespace specbundle::io {

SdpaFile parse_sdpa(Source source, Duplicates duplicates);

/// Sparse. Inequality rows get slack variables in a last, diagonal block. `cuts` follow the problem's rows.
void write_sdpa(OutputFile& file, const Problem& problem, const std::vector<Row>& cuts = {});

/// About how many lines that takes, since rank-one terms are multiplied out.
double sdpa_entries(const Problem& problem);

/// "MATRIX BLOCK ROW COLUMN VALUE" lines, the body of both SDPA and CSDP solution files.
class BlockLayout {
 public:
  explicit BlockLayout(std::vector<Index> blocks);

  /// Reads the block, row and column, and returns them as indices of X. The value is left at 0.
  [[nodiscard]] Entry read_place(const Place& place, std::string_view block, std::string_view row,
                                 std::string_view col) const;
  void write(OutputFile& file, Index number, const Entry& entry) const;
  /// Expands rank-one terms a row at a time.
  void write(OutputFile& file, Index number, const SymmetricMatrix& matrix) const;

  [[nodiscard]] const std::vector<Index>& blocks() const { return blocks_; }
  [[nodiscard]] Index start(Index block) const { return starts_[block]; }
  [[nodiscard]] Index block_of(Index index) const;

 private:
  std::vector<Index> blocks_;
  std::vector<Index> starts_ = {0};
};

}  // namespace specbundle::io
