// Nested keys and values, as GML and JSON have them. Numbers stay text, so that the error of reading them is known.
#pragma once

#include <string>
#include <vector>

#include "io/text.hpp"

namespace specbundle::io {

struct Tree {
  /// Empty in an array.
  std::string key;
  std::int64_t line = 0;
  std::string text;
  std::vector<Tree> children;

  /// The child with the earliest of these keys, or null.
  [[nodiscard]] const Tree* find(std::initializer_list<std::string_view> keys) const {
    for (const std::string_view wanted : keys) {
      for (const Tree& child : children) {
        if (child.key.size() == wanted.size() && lowercase(child.key) == lowercase(wanted)) return &child;
      }
    }
    return nullptr;
  }

  /// Empty if there is no such child.
  [[nodiscard]] std::string_view text_of(std::initializer_list<std::string_view> keys) const {
    const Tree* const child = find(keys);
    return child != nullptr ? child->text : std::string_view();
  }
};

Tree parse_json_tree(const Source& source);

inline void check_nesting(const Place& place, std::size_t depth) {
  if (depth > kMaxNesting) place.fail("the nesting exceeds the limit of " + std::to_string(kMaxNesting) + " levels");
}

}  // namespace specbundle::io
