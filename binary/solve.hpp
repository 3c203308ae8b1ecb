// The calls of specbundle/binary.hpp and qubo(), with workers of the caller's choice.
#pragma once

#include "binary/whole_row.hpp"
#include "graph/exact/whole_program.hpp"

namespace specbundle::binary {

using graph::SearchCall;

/// Throws std::invalid_argument with the cause.
void validate_objective(const Qubo& objective, const std::vector<int>& start);
proof::Orientation orientation_of(const Qubo& objective, bool maximise);
/// Without the constant.
Rounded value_of(const Qubo& objective, const std::vector<int>& x);
/// As for to_integers().
double step_of(const Qubo& objective);

/// As an OPB file states them: in the least whole numbers, and each with one side or as an equality.
Rows plain_rows(const BinaryProgram& program);

/// False for an empty `x`.
bool is_feasible(const BinaryProgram& program, const std::vector<int>& x);

SearchResult solve_program(const BinaryProgram& program, const SearchCall& call, const Guidance& guidance = {});
/// The same, but never as a cut, even where it has no rows. `problem` is what a certificate calls it.
SearchResult search_with_rows(const BinaryProgram& program, const SearchCall& call, const Guidance& guidance = {},
                              const std::string& problem = "program");
SearchResult solve_qubo(const Qubo& problem, bool maximise, const SearchCall& call);
/// The bound of its relaxation, for QuboOptions without `exact`.
SearchResult relax_qubo(const Qubo& problem, const Options& options, const QuboOptions& how);

/// Without any reduction.
BinaryProgram stable_program(const Graph& graph, const VertexWeights& weights, bool complement);
/// A certificate of a stable set speaks of the graph if this holds, and otherwise of that program.
bool are_all_one(const VertexWeights& weights);
SearchResult solve_stable(const Graph& graph, const VertexWeights& weights, bool complement, const SearchCall& call);
SearchResult solve_cluster(const Graph& graph, int size, const SearchCall& call);

}  // namespace specbundle::binary
