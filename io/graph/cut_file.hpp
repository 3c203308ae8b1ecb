// The part of each vertex, as --cut writes it.
#pragma once

#include <span>
#include <vector>

#include "io/output_file.hpp"
#include "io/source.hpp"

namespace specbundle::io {

/// A line "vertex part" for each, or CSV with a header if the file's name ends in .csv. Without names, vertices count
/// from 1.
void write_cut(OutputFile& file, std::span<const std::string> names, std::span<const int> parts,
               std::string_view titles = "vertex,part");

/// Reads such a file, with its lines in any order. It must give each of `count` names a value from `lowest` to
/// `highest`.
std::vector<int> read_cut(Source source, std::span<const std::string> names, int count, int lowest, int highest);

}  // namespace specbundle::io
