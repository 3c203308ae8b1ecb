// The relaxations of a graph, for a rudy file.
#include "base/arithmetic.hpp"
#include "base/require.hpp"
#include "base/thread_scope.hpp"
#include "certificate/file.hpp"
#include "certificate/sections.hpp"
#include "graph/adjacency.hpp"
#include "graph/stated_graph.hpp"
#include "graph/theta/forms.hpp"
#include "proof/prover.hpp"

namespace specbundle {
namespace certificate {

std::string cut_section(const Graph& graph, bool balanced, int parts, CutResult& result) {
  const StandardArithmetic arithmetic;
  const ThreadScope threads(1);
  Result& relaxation = result.relaxation;
  if (relaxation.bound_kind == BoundKind::probabilistic) {
    prove_by_factoring(balanced ? bisect_problem(graph, parts) : maxcut_problem(graph), relaxation);
    result.bound = (balanced ? -1 : 1) * relaxation.bound + 0.0;
  }
  if (relaxation.bound_kind != BoundKind::certified) throw Uncertified("no bound is proved");
  return graph::state_relaxation(graph, balanced, parts, result, graph::Naming::of_cut(balanced, parts));
}

void raise_theta(const Problem& problem, Result& result, const std::function<Point(Point)>& restate) {
  const Options factoring{.proof = Proof::cholesky};
  proof::Prover prover(problem, factoring);
  for (const double share : {1e-11, 1e-8, 1e-5, 1e-2}) {
    Point raised{result.dual, result.factor};
    raised.dual[0] *= 1 + share;
    raised = restate(std::move(raised));
    const proof::Bound bound = prover.prove(raised.dual);
    if (bound.kind() != BoundKind::certified) continue;
    static_cast<Point&>(result) = std::move(raised);
    return bound.state_in(result);
  }
  throw Uncertified("no factorisation proves the bound");
}

// The checker takes the lifted form, which is sparse.
std::string theta_section(const Graph& graph, bool complement, Result& result, const Options& options) {
  const StandardArithmetic arithmetic;
  const ThreadScope threads(1);
  const graph::Pairs pairs = graph::theta_pairs(graph, complement);
  require(result.dual.size() == std::ssize(pairs) + 1, "the result is not one of this graph");
  const Problem problem = graph::lifted_form(graph.vertices, pairs, 1);
  Result lifted = result;
  raise_theta(problem, lifted, [&](Point point) { return graph::to_lifted_form(graph.vertices, 1, std::move(point)); });
  std::string text = semidefinite_section(problem, lifted, options, complement ? "theta-complement" : "theta");
  if (result.bound_kind < BoundKind::certified) proof::Bound(lifted).state_in(result);
  std::tie(result.attained, result.attained_kind) = std::pair(lifted.attained, lifted.attained_kind);
  return text;
}

}  // namespace certificate

void write_maxcut_certificate(const std::string& path, const Graph& graph, CutResult& result) {
  certificate::save(path, [&] { return certificate::cut_section(graph, false, 2, result); });
}

void write_bisect_certificate(const std::string& path, const Graph& graph, CutResult& result, int parts) {
  certificate::save(path, [&] { return certificate::cut_section(graph, true, parts, result); });
}

void write_theta_certificate(const std::string& path, const Graph& graph, Result& result, const Options& options,
                             bool complement) {
  graph::validate(graph);
  certificate::save(path, [&] { return certificate::theta_section(graph, complement, result, options); });
}

}  // namespace specbundle
