// JSON as a Tree.
#include <istream>
#include <nlohmann/json.hpp>

#include "io/graph/tree.hpp"

namespace specbundle::io {
namespace {

/// Takes the parser's events. It is also the parser's input, and so knows the line.
class JsonTreeBuilder : public std::streambuf {
 public:
  explicit JsonTreeBuilder(const Source& source) : source_(source), lines_(source.bytes) {
    char* const text = const_cast<char*>(source.bytes.data());
    setg(text, text, text + source.bytes.size());
  }

  bool null() { return add("null"); }
  bool boolean(bool value) { return add(value ? "true" : "false"); }
  bool number_integer(std::int64_t value) { return add(std::to_string(value)); }
  bool number_unsigned(std::uint64_t value) { return add(std::to_string(value)); }
  bool number_float(double /*value*/, std::string text) {
    std::ranges::replace(text, ',', '.');  // The parser has put in the locale's decimal mark.
    return add(std::move(text));
  }
  bool string(std::string& text) { return add(text); }
  static bool binary(nlohmann::json::binary_t& /*bytes*/) { return false; }
  bool key(std::string& text) {
    key_ = text;
    return true;
  }
  bool start_object(std::size_t /*size*/) {
    check_nesting(place(), open_.size());
    open_.push_back({std::exchange(key_, {}), place().line});
    return true;
  }
  bool end_object() {
    open_[open_.size() - 2].children.push_back(std::move(open_.back()));
    open_.pop_back();
    return true;
  }
  bool start_array(std::size_t size) { return start_object(size); }
  bool end_array() { return end_object(); }
  bool parse_error(std::size_t /*offset*/, const std::string& last_read, const std::exception& /*error*/) {
    place().fail(gptr() == egptr() ? "the JSON is damaged or cut short at its end"
                                   : "the JSON is damaged at " + io::quoted(last_read));
  }

  Tree take_root() { return std::move(open_[0].children.at(0)); }

 private:
  /// Of the last character read.
  Place place() { return {source_, lines_.line_at(std::max<std::ptrdiff_t>(gptr() - eback() - 1, 0))}; }

  bool add(std::string text) {
    open_.back().children.push_back({std::exchange(key_, {}), place().line, std::move(text)});
    return true;
  }

  const Source& source_;
  LineCounter lines_;
  std::vector<Tree> open_ = std::vector<Tree>(1);
  std::string key_;
};

}  // namespace

Tree parse_json_tree(const Source& source) {
  JsonTreeBuilder builder(source);
  std::istream input(&builder);
  nlohmann::json::sax_parse(input, &builder);
  return builder.take_root();
}

}  // namespace specbundle::io
