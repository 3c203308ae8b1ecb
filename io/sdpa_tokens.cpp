#include "io/sdpa_tokens.hpp"

namespace specbundle::io {
namespace {

bool starts_like_number(std::string_view text) {
  const std::size_t digit = text.find_first_not_of("+-.");
  return digit <= 2 && is_digit(text[digit]);
}

}  // namespace

bool SdpaTokens::reach_word() {
  while (at_line_end()) {
    if (!rest_.empty() && rest_.starts_with("*INTEGER")) integer_section_ = lines_.number();
    rest_ = {};
    if (!lines_.next()) return false;
    rest_ = lines_.text();
  }
  return true;
}

std::string_view SdpaTokens::next() {
  if (at_line_end() && !reach_word()) return {};
  std::size_t length = 1;
  // "2*3" is no number followed by a comment.
  while (length < rest_.size() &&
         (kind_of(rest_[length]) == Kind::word ||
          (rest_[length] == '*' && length + 1 < rest_.size() && is_digit(rest_[length + 1])))) {
    ++length;
  }
  const std::string_view word = rest_.substr(0, length);
  rest_.remove_prefix(length);
  return word;
}

std::string_view SdpaTokens::expect(std::string_view what) {
  const std::string_view word = next();
  if (word.empty()) place().fail("the file ends before " + std::string(what));
  return word;
}

void SdpaTokens::skip_remark() {
  if (!at_line_end() && !starts_like_number(rest_)) rest_ = {};
}

void SdpaTokens::skip_title() {
  while (reach_word() && !starts_like_number(rest_)) rest_ = {};
}

}  // namespace specbundle::io
