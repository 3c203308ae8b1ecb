// The Conic Benchmark Format (Friberg, 2016). Scalars come before matrices, among the variables and among the rows.
#include <set>

#include "io/conic/cbf_names.hpp"
#include "io/conic/formats.hpp"
#include "io/text.hpp"
#include "proof/conic_layout.hpp"
#include "specbundle/io.hpp"

namespace specbundle::io {
namespace {

class CbfReader {
 public:
  explicit CbfReader(const Source& source) : source_(source), lines_(source.bytes) {}

  StatedFile read() {
    while (lines_.next_data("#")) {
      const std::string keyword(trimmed(lines_.text()));
      if (keyword == "CHANGE") {
        file_.warnings.push_back(place().warning("only the first problem of the sequence is read"));
        break;
      }
      if (!seen_.insert(keyword).second) place().fail("the section " + keyword + " comes a second time");
      const bool is_data = keyword.ends_with("COORD");
      if (is_data && !std::exchange(has_data_, true)) lay_out();
      if (!is_data && has_data_ && keyword != "INT")
        place().fail(quoted(keyword) + " is no section of data, and only those may follow the first");
      is_data ? read_data(keyword) : read_structure(keyword);
    }
    if (!has_data_) lay_out();
    if (!seen_.contains("OBJSENSE")) place().fail("the file has no OBJSENSE");
    if (file_.program.variables.empty()) place().fail("the file has no variables");
    return std::move(file_);
  }

 private:
  using Kind = StatedCone::Kind;

  /// The variables, or the rows.
  struct Side {
    std::vector<StatedCone> scalars = {}, matrices = {};
    Index count = 0;                 // of scalars
    std::vector<Index> starts = {};  // of the matrices, after the scalars
  };

  [[nodiscard]] Place place() const { return {source_, std::max<std::int64_t>(lines_.number(), 1)}; }

  void next(std::size_t count, const std::string& what) {
    if (!lines_.next_data("#")) place().fail("the file ends before " + what);
    split_words(lines_.text(), words_);
    if (words_.size() != count) place().fail("expected " + what);
  }
  /// Of the lines that follow.
  Index count_at(std::size_t word) {
    return place().integer(words_[word], "a count of lines", 0,
                           std::min<Index>(std::ssize(source_.bytes), kMaxEntries));
  }
  Index next_count() {
    next(1, "a count");
    return count_at(0);
  }
  [[nodiscard]] Index index_at(std::size_t word, Index size) const {
    if (size == 0) place().fail("the file has declared nothing that this line could name");
    return place().integer(words_[word], "an index", 0, size - 1);
  }

  void read_structure(const std::string& keyword) {
    if (keyword == "VER") {
      next(1, "the version");
      static_cast<void>(place().integer(words_[0], "the version", 1, 4));
    } else if (keyword == "OBJSENSE") {
      next(1, "MIN or MAX");
      if (!is_any_of(words_[0], {"MIN", "MAX"})) place().fail("expected MIN or MAX");
      file_.program.goal = words_[0] == "MAX" ? Goal::maximise : Goal::minimise;
    } else if (keyword == "POWCONES") {
      read_exponents();
    } else if (keyword == "VAR" || keyword == "CON") {
      read_scalars(keyword == "VAR" ? variables_ : rows_);
    } else if (keyword == "PSDVAR" || keyword == "PSDCON") {
      for (Index left = next_count(); left > 0; --left) {
        next(1, "the order of a matrix");
        (keyword == "PSDVAR" ? variables_ : rows_)
            .matrices.push_back(
                {Kind::semidefinite, counted(place().integer(words_[0], "an order", 1, kLargestOrder))});
      }
    } else if (keyword == "INT") {
      const std::string warning = place().warning("the integer variables are relaxed");
      for (Index left = next_count(); left > 0; --left) {
        next(1, "the index of a variable");
        if (left == 1) file_.warnings.push_back(warning);
      }
    } else {
      place().fail(quoted(keyword) + " is no section of CBF that can be read");
    }
  }

  Index counted(Index order) {
    if ((total_order_ += order) > kLargestOrder) place().fail("the variables and rows exceed the limit of 100,000,000");
    return order;
  }

  void read_exponents() {
    next(2, "the number of power cones, and of their parameters");
    for (Index left = count_at(0); left > 0; --left) {
      if (next_count() != 2) place().fail("only a power cone with two parameters can be read");
      std::array<Rounded, 2> parts;
      for (Rounded& part : parts) {
        next(1, "a parameter");
        if (!((part = place().rounded(words_[0])).value > kLengthLostToUnderflow))
          place().fail("a parameter must be positive");
      }
      const double exponent = parts[0].value / (parts[0].value + parts[1].value);
      if (!(exponent > 0 && exponent < 1)) place().fail("the two parameters are too far apart");
      exponents_.push_back(exponent);
      file_.program.relative_error = std::max(file_.program.relative_error, 8 * kUnitRoundoff);
    }
  }

  void read_scalars(Side& side) {
    next(2, "the number of scalars, and of their cones");
    const Index announced = counted(place().integer(words_[0], "the number of scalars", 0, kLargestOrder));
    for (Index left = count_at(1); left > 0; --left) {
      next(2, "a cone and its size");
      const std::string_view word = words_[0];
      const bool is_power = word.starts_with('@') && word.ends_with(":POW");
      const auto* const name = std::ranges::find(kCbfCones, word);
      if (!is_power && (name == kCbfCones.end() || word == "POW"))
        place().fail("the cone " + quoted(word) + " cannot be read");
      StatedCone cone{is_power ? Kind::power : static_cast<Kind>(name - kCbfCones.begin()), 0};
      const bool is_triple = cone.kind >= Kind::exponential;
      cone.order = place().integer(words_[1], "the size of this cone",
                                   is_triple                    ? 3
                                   : cone.kind == Kind::rotated ? 2
                                                                : 1,
                                   is_triple ? 3 : kLargestOrder);
      words_[0] = word.substr(1, word.find(':') - 1);
      if (is_power) cone.exponent = exponents_[index_at(0, std::ssize(exponents_))];
      side.scalars.push_back(cone);
      side.count += cone.order;
    }
    if (side.count != announced)
      place().fail(fmt::format("the cones have {} scalars, but {} were announced", side.count, announced));
  }

  void lay_out() {
    for (const auto& [side, cones] :
         {std::pair(&variables_, &file_.program.variables), std::pair(&rows_, &file_.program.rows)}) {
      side->starts = starts_of(side->matrices);
      *cones = side->scalars;
      cones->insert(cones->end(), side->matrices.begin(), side->matrices.end());
    }
  }

  /// The place of an entry whose matrix is named by one word, and whose indices by the last two before the value.
  /// Doubles the factor off the diagonal, where it stands for two.
  Index entry_at(const Side& side, std::size_t word, double& factor) const {
    const Index matrix = index_at(word, std::ssize(side.matrices)), order = side.matrices[matrix].order;
    const Index row = index_at(words_.size() - 3, order), col = index_at(words_.size() - 2, order);
    factor = row == col ? 1 : 2;
    return side.count + side.starts[matrix] + std::min(row, col) * order + std::max(row, col);
  }

  void read_data(const std::string& keyword) {
    const auto* const section = std::ranges::find(kCbfSections, keyword, &decltype(kCbfSections)::value_type::first);
    if (section == kCbfSections.end()) place().fail(quoted(keyword) + " is no section of CBF that can be read");
    const std::string_view shape = section->second;
    const std::size_t indices = 2 - std::ranges::count(shape, '-') + 2 * std::ranges::count(shape, 'm');
    std::vector<std::array<Index, 3>> listed;
    for (Index left = shape == "--" ? 1 : next_count(); left > 0; --left) {
      next(indices + 1, fmt::format("{} indices and a value", indices));
      double factor = 1;
      const auto position = [&](char kind, const Side& side, std::size_t word) {
        return kind == '-'   ? StatedProgram::kOutside
               : kind == 's' ? index_at(word, side.count)
                             : entry_at(side, word, factor);
      };
      const Index row = position(shape[0], rows_, 0), col = position(shape[1], variables_, shape[0] == '-' ? 0 : 1);
      const double value =
          proof::as_data(Rounded{factor} * place().rounded(words_.back()), file_.program.relative_error);
      file_.program.terms.push_back({row, col, value});
      listed.push_back({row, col, lines_.number()});
    }
    std::ranges::sort(listed);
    const auto repeat =
        std::ranges::adjacent_find(listed, [](const auto& a, const auto& b) { return a[0] == b[0] && a[1] == b[1]; });
    if (repeat != listed.end())
      source_.fail(repeat[1][2], fmt::format("line {} has given this entry, or its mirror image", (*repeat)[2]));
  }

  const Source& source_;
  Lines lines_;
  std::vector<std::string_view> words_;
  StatedFile file_{{}, "cbf"};
  std::set<std::string> seen_;
  Side variables_, rows_;
  std::vector<double> exponents_;
  Index total_order_ = 0;
  bool has_data_ = false;
};

}  // namespace

bool is_cbf(const Source& source) {
  constexpr std::size_t kHeadBytes = 1U << 16U;
  Source head{source.name, source.bytes.substr(0, kHeadBytes)};
  try {
    decode(head);
  } catch (const FileError&) {
    return false;  // The other reader says why.
  }
  Lines lines(head.bytes);
  return lines.next_data("#") && trimmed(lines.text()) == "VER";
}

StatedFile parse_cbf(Source source) {
  decode(source);
  return CbfReader(source).read();
}

}  // namespace specbundle::io
