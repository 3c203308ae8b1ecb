// An order of a graph's vertices in which runs of them share no edge, so that threads can work on a run at once.
#pragma once

#include <algorithm>
#include <functional>
#include <numeric>
#include <vector>

#include "specbundle/types.hpp"

namespace specbundle {

struct Colouring {
  std::vector<int> vertices;  ///< colour by colour
  std::vector<int> place;     ///< of each vertex in `vertices`
  std::vector<Index> starts;  ///< of each colour in `vertices`, and its size
};

/// neighbours(vertex) is a range, and `head` turns its elements into vertices. Loops are ignored.
template <typename Neighbours, typename Head = std::identity>
Colouring colour_greedily(Index order, Neighbours neighbours, Head head = {}) {
  // Uncoloured vertices have a colour that no other can get, which spares the loop a branch.
  std::vector<int> colours(order, static_cast<int>(order));
  std::vector<int> taken_by(order + 1, -1);
  for (int vertex = 0; vertex < order; ++vertex) {
    for (const auto& neighbour : neighbours(vertex)) taken_by[colours[std::invoke(head, neighbour)]] = vertex;
    colours[vertex] = 0;
    while (taken_by[colours[vertex]] == vertex) ++colours[vertex];
  }
  std::vector<Index> starts(std::ranges::max(colours) + 3);
  for (const int colour : colours) ++starts[colour + 2];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  Colouring result{std::vector<int>(order), std::move(taken_by)};
  result.place.pop_back();
  for (int vertex = 0; vertex < order; ++vertex) {
    result.place[vertex] = static_cast<int>(starts[colours[vertex] + 1]++);
    result.vertices[result.place[vertex]] = vertex;
  }
  starts.pop_back();
  result.starts = std::move(starts);
  return result;
}

}  // namespace specbundle
