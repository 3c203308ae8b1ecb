// The calls of specbundle/binary.hpp and qubo(), with workers of the caller's choice.
#pragma once

#include "graph/exact/whole_program.hpp"
#include "specbundle/binary.hpp"

namespace specbundle::binary {

using graph::SearchCall;

/// Throws std::invalid_argument with the cause.
void validate_objective(const Qubo& objective, const std::vector<int>& start);
proof::Orientation orientation_of(const Qubo& objective, bool maximise);
/// Without the constant.
Rounded value_of(const Qubo& objective, const std::vector<int>& x);
/// As for to_integers().
double step_of(const Qubo& objective);

/// False for an empty `x`.
bool is_feasible(const BinaryProgram& program, const std::vector<int>& x);

SearchResult solve_program(const BinaryProgram& program, const SearchCall& call, const Guidance& guidance = {});
/// The same, but never as a cut, even where it has no rows.
SearchResult search_with_rows(const BinaryProgram& program, const SearchCall& call, const Guidance& guidance = {});
SearchResult solve_qubo(const Qubo& problem, bool maximise, const SearchCall& call);
/// The bound of its relaxation, for QuboOptions without `exact`.
SearchResult relax_qubo(const Qubo& problem, const Options& options, const QuboOptions& how);

SearchResult solve_stable(const Graph& graph, const VertexWeights& weights, bool complement, const SearchCall& call);
SearchResult solve_cluster(const Graph& graph, int size, const SearchCall& call);

}  // namespace specbundle::binary
