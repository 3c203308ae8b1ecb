#include "io/graph/declared_graph.hpp"

#include "io/graph/table.hpp"

namespace specbundle::io {

void DeclaredGraph::add_vertex(const Place& place, std::string_view id, std::string_view label) {
  check_name(place, id);
  if (!vertices_.emplace(id, list_.vertices).second) place.fail("a second vertex has the id " + quoted(id));
  if (list_.vertices++ == kLargestOrder)
    place.fail("there are more vertices than the limit of " + std::to_string(kLargestOrder));
  other_spellings_.expect(id);
  list_.names.emplace_back(id);
  labels_.emplace_back(label);
}

void DeclaredGraph::add_edge(const Place& place, std::string_view source, std::string_view target, bool directed) {
  const auto vertex = [&](std::string_view id) {
    if (const auto found = vertices_.find(std::string(id)); found != vertices_.end()) return found->second;
    if (const std::optional<int> known = other_spellings_.join(place, list_, id)) return *known;
    place.fail(id.empty() ? "an edge needs a source and a target" : "no vertex has the id " + quoted(id));
  };
  list_.add(place, {vertex(source), vertex(target), {1}, place.line});
  if (!directed) list_.drop_last_direction();
}

ArcList DeclaredGraph::finish(const Source& source) {
  attributes_.set_weights(source);
  name_by_labels(list_, std::move(labels_));
  return std::move(list_);
}

void name_by_labels(ArcList& list, std::vector<std::string> labels) {
  const auto is_usable = [](const std::string& label) { return !label.empty() && printable(label) == label; };
  if (std::ssize(labels) == list.vertices && std::ranges::all_of(labels, is_usable) &&
      are_distinct({labels.begin(), labels.end()}))
    list.names = std::move(labels);
}

}  // namespace specbundle::io
