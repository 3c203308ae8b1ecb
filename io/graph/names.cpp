#include "io/graph/names.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/unicode.hpp"

namespace specbundle::io {
namespace {

std::string_view without_point_zero(std::string_view name) {
  const std::size_t point = name.find_last_not_of('0');
  return point != std::string_view::npos && name[point] == '.' ? name.substr(0, point) : name;
}

}  // namespace

void OtherSpellings::expect(std::string_view name) { is_needed_ = is_needed_ || respelled(name).has_value(); }

std::optional<int> OtherSpellings::find(const ArcList& list, std::string_view name) {
  expect(name);
  if (!is_needed_) return {};
  for (; indexed_ < std::ssize(list.names); ++indexed_)
    by_normal_form_.emplace(normal_form(list.names[indexed_]), indexed_);
  const auto found = by_normal_form_.find(normal_form(name));
  return found == by_normal_form_.end() ? std::nullopt : std::optional(found->second);
}

std::optional<int> OtherSpellings::join(const Place& place, ArcList& list, std::string_view name) {
  const std::optional<int> vertex = find(list, name);
  if (vertex && !std::exchange(warned_, true)) {
    list.warnings.push_back(place.warning(
        quoted(name) + " is an earlier name in another Unicode spelling, and the two are read as one name"));
  }
  return vertex;
}

int VertexNames::vertex(const Place& place, std::string_view name) {
  std::int64_t value = 0;
  if (parse_short_integer(name, value) && (name[0] != '0' || name.size() == 1) &&
      value < std::ssize(place.source.bytes) / 2) {
    if (value >= std::ssize(by_value_)) by_value_.resize(value + 1, -1);
    if (by_value_[value] < 0) by_value_[value] = add(place, name);
    return by_value_[value];
  }
  if (2 * slots_in_use_ >= slots_.size()) grow();
  const auto hash = static_cast<std::uint32_t>(std::hash<std::string_view>()(name));
  Slot& slot = slot_for(hash, name);
  if (slot.vertex < 0) {
    const std::string prefixed = prefix_.empty() ? "" : std::string(prefix_).append(name);
    if (const auto known = other_spellings_.join(place, list_, prefix_.empty() ? name : prefixed)) return *known;
    slot = {hash, add(place, name)};
    ++slots_in_use_;
  }
  return slot.vertex;
}

VertexNames::Slot& VertexNames::slot_for(std::uint32_t hash, std::string_view name) {
  for (std::size_t k = hash;; ++k) {
    Slot& slot = slots_[k & (slots_.size() - 1)];
    if (slot.vertex < 0 ||
        (slot.hash == hash && std::string_view(list_.names[slot.vertex]).substr(prefix_.size()) == name))
      return slot;
  }
}

void VertexNames::grow() {
  for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(std::max<std::size_t>(16, 2 * slots_.size())))) {
    if (slot.vertex >= 0) slot_for(slot.hash, "") = slot;  // No vertex has an empty name.
  }
}

int VertexNames::add(const Place& place, std::string_view name) {
  check_name(place, name);
  if (name.starts_with("{'") || name == "{}") place.fail("attributes stand in place of a vertex");
  if (!is_integer_name(name) && !warned_of_case_ && !lowercase_names_.insert(lowercase(name)).second) {
    list_.warnings.push_back(
        place.warning(quoted(name) + " differs from an earlier name only in case, and is another vertex"));
    warned_of_case_ = true;
  }
  if (list_.vertices == kLargestOrder)
    place.fail(fmt::format("there are more vertices than the limit of {}", kLargestOrder));
  list_.names.emplace_back(prefix_).append(name);
  return list_.vertices++;
}

void check_name(const Place& place, std::string_view name) {
  if (name.empty()) place.fail("a vertex has no name");
  if (std::ranges::any_of(name, [](unsigned char c) { return c < 0x20 && c != '\t'; }))
    place.fail("the name " + quoted(name) + " has a control character");
}

bool is_integer_name(std::string_view name) {
  if (name.starts_with('-')) name.remove_prefix(1);
  return name.size() < 19 && is_digits(name);
}

void doubt_spellings(const Source& source, ArcList& list) {
  if (std::ranges::none_of(list.names, [](const std::string& name) { return respelled(name).has_value(); })) return;
  std::unordered_set<std::string> seen;
  const auto twin =
      std::ranges::find_if(list.names, [&](const std::string& name) { return !seen.insert(normal_form(name)).second; });
  if (twin == list.names.end()) return;
  list.warnings.push_back(source.warning(
      0,
      io::quoted(*twin) + " is declared in two Unicode spellings, which are kept apart; use one if they are the same"));
}

void order_integer_names(ArcList& list) {
  std::vector<std::pair<std::int64_t, int>> sorted;
  bool has_points = false;
  for (const std::string& name : list.names) {
    const std::string_view whole = without_point_zero(name);
    if (!is_integer_name(whole)) return;
    has_points = has_points || whole != name;
    sorted.emplace_back(std::stoll(name), static_cast<int>(sorted.size()));
  }
  std::ranges::sort(sorted);
  std::vector<int> place(list.vertices);
  std::vector<std::string> names;
  for (const auto& [value, old] : sorted) {
    if (names.empty() || without_point_zero(names.back()) != without_point_zero(list.names[old]))
      names.push_back(list.names[old]);
    place[old] = static_cast<int>(names.size() - 1);
  }
  // A checkpoint knows its problem by the order of the vertices, and these have always kept theirs.
  if (has_points && names.size() == list.names.size()) return;
  list.names = std::move(names);
  list.vertices = static_cast<int>(list.names.size());
  for (Arc& arc : list.arcs) arc = {place[arc.tail], place[arc.head], arc.weight, arc.line};
}

}  // namespace specbundle::io
