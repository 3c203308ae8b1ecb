// Two relaxations whose optimum is theta (Grotschel, Lovasz and Schrijver, 1988, section 9.3). The standard one suits
// a search. Its objective is dense, so a graph with small separators needs the lifted one, which can be decomposed.
#pragma once

#include "graph/theta/kernel.hpp"

namespace specbundle::graph {

/// As theta_problem().
Problem standard_form(int order, const Pairs& pairs);

/// max trace Y - 1, where Y(n,n) = 1, Y(i,i) = Y(i,n) and Y(i,j) = 0 on the edges. The rows of Y are about sqrt(theta)
/// times those of X, so its rows get a weight that makes their errors count about the same.
Problem lifted_form(int order, const Pairs& pairs, double weight);
/// From one of the standard form.
Point to_lifted_form(int order, double weight, Point point);

/// Solves whichever form is cheaper. All points are those of the standard form; the objectives and errors may be the
/// other's.
Result solve_theta(int order, const Pairs& pairs, Options options, Point start);

}  // namespace specbundle::graph
