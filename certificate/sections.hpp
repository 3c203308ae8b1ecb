// The sections of a certificate, each for one kind of input file. These throw Uncertified with the cause.
#pragma once

#include "base/stated_program.hpp"
#include "specbundle/certificate.hpp"

namespace specbundle::certificate {

// Each result gains what is newly proved.

/// For an SDPA file, or under another name for the same problem.
std::string semidefinite_section(const Problem& problem, Result& result, const Options& options,
                                 std::string_view name = "conic");
/// For a CBF file. `x` and `result` are as solve_stated() gives them.
std::string stated_section(const StatedProgram& program, const Vector& x, Result& result, const Options& options);
/// For a rudy file.
std::string cut_section(const Graph& graph, bool balanced, int parts, CutResult& result);
std::string theta_section(const Graph& graph, bool complement, Result& result, const Options& options);

/// The y that theta() returns comes from a smaller graph, and its Z can be singular. This raises the multiplier of the
/// trace until a factorisation proves the bound on `problem`, after `restate` has made it a point of that.
void raise_theta(const Problem& problem, Result& result, const std::function<Point(Point)>& restate = std::identity());
/// Makes a probabilistic bound a certified one.
void prove_by_factoring(const Problem& problem, Result& result);
/// Those with which a certificate seeks the other side of the optimum, after that solve.
Options attaining(Options options, const Result& result);

}  // namespace specbundle::certificate
