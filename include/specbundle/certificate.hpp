// Certificates: files from which the program specbundle-check proves a result again, in exact arithmetic. It also needs
// the problem, as the function that each comment names writes it. docs/certificates.md has the format.
//
// A certificate appears whole or not at all, and is compressed if its name ends in .gz. Where nothing can be certified,
// FileError says why. A probabilistic bound is proved again by a factorisation, whatever that costs, and a conditional
// one is left out. With Attain::automatic, the other side of the optimum is sought for a few seconds more than by a
// solve.
#pragma once

#include "specbundle/binary.hpp"
#include "specbundle/conic.hpp"

namespace specbundle {

/// For write_sdpa(), with the result's cuts as further rows. The result gains what is newly proved.
SPECBUNDLE_API void write_certificate(const std::string& path, const Problem& problem, Result& result,
                                      const Options& options = {});
/// For write_cbf() with this goal. The objective must be linear.
SPECBUNDLE_API void write_certificate(const std::string& path, const ConicProgram& program, ConicResult& result,
                                      const Options& options = {}, Goal goal = Goal::minimise);

// These three are for write_rudy(). The first two enclose the best cut, between the result's cut and its bound.

/// Of maxcut().
SPECBUNDLE_API void write_maxcut_certificate(const std::string& path, const Graph& graph, CutResult& result);
/// Of bisect().
SPECBUNDLE_API void write_bisect_certificate(const std::string& path, const Graph& graph, CutResult& result,
                                             int parts = 2);
/// Of theta().
SPECBUNDLE_API void write_theta_certificate(const std::string& path, const Graph& graph, Result& result,
                                            const Options& options = {}, bool complement = false);

/// That of a search, or of qubo(), which is written as the work goes on. It is for write_rudy() if the problem is a
/// graph's, and otherwise for write_opb(). So is that of a stable set or a clique with weights.
class SPECBUNDLE_API SearchCertificate {
 public:
  /// Call it once `search` is otherwise complete, and keep it until the search has ended. With checkpoints the text so
  /// far is kept in PATH.part. A search that resumes goes on from that, or from the certificate at PATH.
  SearchCertificate(const std::string& path, SearchOptions& search);
  ~SearchCertificate();
  SearchCertificate(const SearchCertificate&) = delete;
  SearchCertificate& operator=(const SearchCertificate&) = delete;

  /// After the search. A failure to write is reported only here, so that the search's answer is not lost.
  void commit();

 private:
  class State;
  std::unique_ptr<State> state_;
};

/// With vertices from 1, without loops, and with parallel edges added up.
SPECBUNDLE_API void write_rudy(const std::string& path, const Graph& graph);
/// With the variables x1, x2 and so on. The objective may have decimals, and the rows have whole numbers.
SPECBUNDLE_API void write_opb(const std::string& path, const BinaryProgram& program);
/// The program of stable_set(), or with `complement` of clique().
SPECBUNDLE_API void write_opb(const std::string& path, const Graph& graph, const VertexWeights& weights,
                              bool complement = false);

}  // namespace specbundle
