// Pajek: "*Vertices N" and their labels, then any number of sections of edges or arcs, lists of them, or matrices.
#include "io/graph/declared_graph.hpp"
#include "io/graph/fields.hpp"
#include "io/graph/formats.hpp"

namespace specbundle::io {
namespace {

class PajekReader {
 public:
  explicit PajekReader(const Source& source) : source_(source), lines_(source.bytes) {}

  ArcList read() {
    while (lines_.next_data("%#")) {
      split_words(lines_.text(), words_);
      if (words_[0].starts_with('*')) {
        start_section();
      } else if (section_ == "*vertices") {
        read_label();
      } else if (section_ == "*matrix") {
        read_matrix_row();
      } else if (list_.vertices > 0) {
        read_edges();
      } else {
        place().fail("expected '*Vertices' first");
      }
    }
    end_section();
    name_by_labels(list_, std::move(labels_));
    return std::move(list_);
  }

 private:
  [[nodiscard]] Place place() const { return {source_, lines_.number()}; }

  void start_section() {
    end_section();
    section_ = lowercase(words_[0]);
    if (is_any_of(section_, {"*network", "*vertices"})) {
      if (list_.vertices > 0) place().fail("there is a second network, and only one can be read");
      if (section_ == "*vertices")
        list_.vertices = static_cast<int>(
            place().integer(words_.size() > 1 ? words_[1] : "", "the number of vertices", 1, kLargestOrder));
    } else if (!is_any_of(section_, {"*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix"})) {
      place().fail("the section " + quoted(words_[0]) + " is not read; save the network alone");
    }
  }

  void end_section() {
    if (section_ == "*matrix" && std::exchange(cells_, 0) != std::int64_t{list_.vertices} * list_.vertices)
      place().fail("the matrix ends too early");
  }

  /// Labels are kept only if they come in order, so that they take no more room than the file.
  void read_label() {
    const std::int64_t vertex = place().integer(words_[0], "a vertex", 1, list_.vertices);
    std::string_view label = trimmed({words_[0].end(), lines_.text().end()});
    label =
        label.starts_with('"') ? label.substr(1, label.find('"', 1) - 1) : label.substr(0, label.find_first_of(" \t"));
    if (vertex == std::ssize(labels_) + 1) labels_.emplace_back(label);
  }

  void read_matrix_row() {
    for (const std::string_view word : words_) {
      if (cells_ == std::int64_t{list_.vertices} * list_.vertices)
        place().fail("there are more numbers than the matrix has");
      list_.add_entry(place(), static_cast<int>(cells_ / list_.vertices), static_cast<int>(cells_ % list_.vertices),
                      place().rounded(word));
      ++cells_;
    }
  }

  void read_edges() {
    const bool is_list = section_.ends_with("list");
    if (!is_list && words_.size() < 2) place().fail("expected two vertices and perhaps a weight");
    // How the line is to be drawn follows as pairs of a key and a value.
    const bool has_weight = !is_list && words_.size() > 2 &&
                            (words_.size() == 3 || !std::isalpha(static_cast<unsigned char>(words_[2][0])));
    for (std::size_t k = 1; k < (is_list ? words_.size() : 2); ++k) {
      list_.add(place(), words_[0], words_[k], has_weight ? words_[2] : "");
      if (section_.starts_with("*edges")) list_.drop_last_direction();
    }
  }

  const Source& source_;
  Lines lines_;
  Fields words_;
  std::string section_;
  ArcList list_;
  std::vector<std::string> labels_;
  std::int64_t cells_ = 0;
};

}  // namespace

ArcList read_pajek(const Source& source, const GraphFileOptions& /*options*/) { return PajekReader(source).read(); }

}  // namespace specbundle::io
