// What a command prints at its end, as JSON or for people.
#pragma once

#include <nlohmann/json.hpp>

#include "specbundle/exact.hpp"

namespace specbundle::cli {

using Json = nlohmann::ordered_json;

/// Of the summary and of each line of the log. Keys are only ever added.
inline constexpr int kJsonVersion = 1;

/// `sign` is -1 where the command minimises.
Json summary_of(const Result& result, const Options& options, double sign);
Json summary_of(const SearchResult& result, const Options& options, bool exact);
void add_bound(double bound, BoundKind kind, const Options& options, Json& summary);
Json log_line(const Progress& progress);
Json log_line(const SearchProgress& progress);

/// Their distance, over the larger size.
double relative_gap(double value, double bound);

/// Bytes that are not UTF-8 are replaced.
std::string dump(const Json& json);

/// `sign` is -1 for a lower bound. The digits are rounded outwards, so the printed number is a bound too.
std::string bound_text(const Json& summary, double sign, const std::string& key = "bound");
void print_summary(const Json& summary, double sign, bool is_search);

}  // namespace specbundle::cli
