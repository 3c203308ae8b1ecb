// Reading problems and graphs. Files may be compressed or in an archive, and the path "-" is standard input.
#pragma once

#include <stdexcept>
#include <string>
#include <vector>

#include "specbundle/binary.hpp"

namespace specbundle {

/// what() is "FILE:LINE: cause", or "FILE: cause" where no line is to blame.
class SPECBUNDLE_API FileError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// What to do with an entry that is given twice, other than once in each triangle with one value.
enum class Duplicates { refuse, sum, last };

/// What read_sdpa() found. The warnings are for the user to see.
struct SdpaFile {
  Problem problem;
  std::vector<std::string> warnings;
};

/// Sparse or dense, told apart by content.
SPECBUNDLE_API SdpaFile read_sdpa(const std::string& path, Duplicates duplicates = Duplicates::refuse);

/// docs/formats.md describes each. `automatic` tells them apart by content.
enum class GraphFormat {
  automatic,
  rudy,
  metis,
  mtx,
  dimacs,
  dimacs_binary,
  csdp,
  edges,
  adjlist,
  multiline,
  lgl,
  matrix,
  gml,
  graphml,
  json,
  pajek,
  graph6
};

/// What read_graph() found.
struct GraphFile {
  /// Without loops, with u < v, and sorted.
  Graph graph;
  /// The file's names for the vertices. Empty if they are 1, 2, 3 and so on.
  std::vector<std::string> names;
  GraphFormat format = GraphFormat::automatic;
  /// One line on how the file was read.
  std::string description;
  std::vector<std::string> warnings;
  /// Only if GraphFileOptions asks for them.
  VertexWeights vertex_weights = {};
};

/// For files that do not say enough about how to read them.
struct GraphFileOptions {
  GraphFormat format = GraphFormat::automatic;
  /// An edge whose two directions have different weights gets their mean. Otherwise it is refused.
  bool symmetrize = false;
  /// Source, target and perhaps weight, each a title or a number from 1. Where edges have attributes, the third names
  /// one of those. Empty to let the file tell.
  std::vector<std::string> columns = {};
  /// Every edge has weight 1, whatever else the file says of it.
  bool unweighted = false;
  /// Read the weights of the vertices, where the file has any. Those that it leaves out are 1.
  bool vertex_weights = false;
};

/// A file that can be read as different graphs is refused, or gets a warning if one of them is clearly the likeliest.
SPECBUNDLE_API GraphFile read_graph(const std::string& path, const GraphFileOptions& options);
/// Short for the overload with GraphFileOptions.
SPECBUNDLE_API GraphFile read_graph(const std::string& path, GraphFormat format = GraphFormat::automatic,
                                    bool symmetrize = false);

/// The format decides whether an entry off the diagonal counts once or twice: see docs/formats.md.
enum class QuboFormat { automatic, biqmac, qbsolv, mtx, matrix, terms, ising };

/// What read_qubo() found.
struct QuboFile {
  Qubo problem;
  QuboFormat format = QuboFormat::automatic;
  /// One line on how the file was read, with how often an entry off the diagonal counts.
  std::string description;
  std::vector<std::string> warnings;
  /// The file's names for the variables. Empty if they are 1, 2, 3 and so on.
  std::vector<std::string> names;
  /// The file's variables are spins s = 2x - 1, and `problem` gives their energy as a function of x.
  bool spins = false;
  /// How many the file has. One between spins becomes several terms.
  Index entries = 0;
};

/// A QUBO, or an Ising model as a QUBO.
SPECBUNDLE_API QuboFile read_qubo(const std::string& path, QuboFormat format = QuboFormat::automatic);

/// CPLEX's LP, MPS, OPB, QPLIB, BiqCrunch's and QAPLIB: see docs/formats.md.
enum class ProgramFormat { automatic, lp, mps, opb, qplib, bc, qaplib };

/// What read_bqp() found.
struct ProgramFile {
  /// Its rows are exactly the file's. A number that no double stands for becomes several terms.
  BinaryProgram program;
  ProgramFormat format = ProgramFormat::automatic;
  /// One line on how the file was read, with how its products count.
  std::string description = {};
  std::vector<std::string> warnings = {};
  /// Of the variables.
  std::vector<std::string> names = {};
};

/// A variable that is not binary is refused, and so is a term of a degree above 2.
SPECBUNDLE_API ProgramFile read_bqp(const std::string& path, ProgramFormat format = ProgramFormat::automatic);

}  // namespace specbundle
