// Which of an edge's named values is its weight.
#pragma once

#include "io/graph/arcs.hpp"

namespace specbundle::io {

/// In lower case, and without the spaces and the punctuation that join words.
std::string plain_title(std::string_view title);
/// How surely a column or an attribute of this title holds weights: 0 for not at all, and then upwards.
int weight_rank(std::string_view title);
/// From this rank on, other numbers beside it leave no doubt.
inline constexpr int kSureWeightRank = 4;

/// Collects the attributes of a list's arcs as they are added, and then gives them the weights of one attribute.
class EdgeAttributes {
 public:
  EdgeAttributes(ArcList& list, const GraphFileOptions& options) : list_(list), options_(options) {}

  /// For the last arc.
  void add(const Place& place, std::string_view key, std::string_view value);
  /// The same for all in a dictionary as Python prints it.
  void add_dictionary(const Place& place, std::string_view text);
  void set_weights(const Source& source);

 private:
  struct Given {
    std::size_t arc;
    std::int64_t line;
    std::string text;
  };

  ArcList& list_;
  const GraphFileOptions& options_;
  int rank_ = 0;
  std::string key_;
  std::vector<Given> weights_;
  /// An attribute with numbers that is not taken.
  std::string rival_;
};

}  // namespace specbundle::io
