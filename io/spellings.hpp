// Notices when two different numbers are read as one double. Until then, what is opposite as read is opposite as
// written.
#pragma once

#include <cmath>
#include <string>
#include <unordered_map>

#include "io/number.hpp"

namespace specbundle::io {

class Spellings {
 public:
  void add(std::string_view word, Rounded number) {
    std::string digits;
    for (const char c : number.error == 0 ? "" : word.substr(0, word.find_first_of("eEdD"))) {
      if (is_digit(c) && (c != '0' || !digits.empty())) digits += c;
    }
    digits.erase(digits.find_last_not_of('0') + 1);
    const std::string& first = digits_.try_emplace(std::abs(number.value), digits).first->second;
    are_unique_ = are_unique_ && first == digits && (number.value != 0 || number.error == 0);
  }

  /// A sum that was rounded has no digits to be compared by.
  void add_sum(Rounded sum) {
    are_unique_ = are_unique_ && sum.error == 0;
    add("", sum);
  }

  [[nodiscard]] bool are_unique() const { return are_unique_; }

 private:
  std::unordered_map<double, std::string> digits_;  // none for a number that is its double
  bool are_unique_ = true;
};

}  // namespace specbundle::io
