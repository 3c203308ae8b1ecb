#include "io/plot.hpp"

#include <algorithm>
#include <cmath>

#include "io/source.hpp"
#include "io/unicode.hpp"

namespace specbundle::io {
namespace {

constexpr double kPanelWidth = 260;
constexpr double kPanelHeight = 220;
constexpr double kPanelTop = 70;
constexpr double kPanelPitch = 345;
constexpr std::array<std::string_view, 3> kColours = {"#1f6fb4", "#d1600a", "#777777"};

std::string xml_text(std::string_view bytes) {
  Source text{{}, fmt::format(" {}", bytes)};  // The space keeps its start from being taken for a byte-order mark.
  decode(text);
  std::string escaped;
  for (std::string_view rest = std::string_view(text.bytes).substr(1); !rest.empty();) {
    const auto [code, character] = take_character(rest);
    const bool is_forbidden = code < 0x20 || code == 0xFFFE || code == 0xFFFF;
    escaped += code == '<' ? "&lt;" : code == '>' ? "&gt;" : code == '&' ? "&amp;" : is_forbidden ? "?" : character;
  }
  return escaped;
}

struct Series {
  std::string_view name;
  std::vector<std::pair<double, double>> points = {};

  void add(double x, double y) {
    if (std::isfinite(y)) points.emplace_back(x, y);
  }
};

struct Axis {
  double low = kInfinity;
  double high = -kInfinity;
  double step = 1;

  void include(double value) {
    low = std::min(low, value);
    high = std::max(high, value);
  }

  /// Widens the range to round numbers, about five steps apart.
  void round_out(bool whole_steps) {
    if (low > high) low = high = 0;
    const double span = std::max(high - low, 1e-6 * std::abs(high) + (high == 0 && low == 0 ? 1 : 1e-300));
    const double power = std::pow(10, std::floor(std::log10(span / 5)));
    step = power * (span / power > 25 ? 10 : span / power > 10 ? 5 : 2);
    if (whole_steps) step = std::max(step, 1.0);
    low = std::floor(low / step) * step;
    high = std::max(std::ceil(high / step) * step, low + step);
  }
  [[nodiscard]] int ticks() const { return static_cast<int>(std::lround((high - low) / step)) + 1; }
  [[nodiscard]] double share(double value) const { return std::clamp((value - low) / (high - low), 0.0, 1.0); }
};

struct Panel {
  std::string_view title;
  std::string_view x_label;
  bool logarithmic;  // The points hold logarithms.
  std::vector<Series> series;
};

void draw_panel(OutputFile& file, const Panel& panel, int position) {
  Axis x;
  Axis y;
  x.include(0);
  for (const Series& series : panel.series) {
    for (const auto& [across, up] : series.points) {
      x.include(across);
      y.include(up);
    }
  }
  x.round_out(panel.x_label != "seconds");
  y.round_out(panel.logarithmic);
  const auto left = [&](double value) { return kPanelWidth * x.share(value); };
  const auto top = [&](double value) { return kPanelHeight * (1 - y.share(value)); };
  file.print("<g transform='translate({},{})'>\n<text y='-12' font-weight='bold'>{}</text>\n",
             75 + kPanelPitch * position, kPanelTop, panel.title);
  for (int k = 0; k < y.ticks(); ++k) {
    const double value = y.low + k * y.step + 0.0;
    file.print(
        "<path d='M0 {0:.1f}h{1}' stroke='#e2e2e2'/><text x='-6' y='{0:.1f}' dy='4' "
        "text-anchor='end'>{2}{3:.8g}</text>\n",
        top(value), kPanelWidth, panel.logarithmic ? "1e" : "", value);
  }
  for (int k = 0; k < x.ticks(); ++k) {
    file.print("<text x='{:.1f}' y='{}' text-anchor='middle'>{:.6g}</text>\n", left(k * x.step), kPanelHeight + 16,
               k * x.step);
  }
  file.print("<text x='{}' y='{}' text-anchor='middle'>{}</text>\n", kPanelWidth / 2, kPanelHeight + 33, panel.x_label);
  for (std::size_t k = 0; k < panel.series.size(); ++k) {
    const Series& series = panel.series[k];
    file.print("<polyline fill='none' stroke-width='1.6' stroke='{}' points='", kColours.at(k));
    for (const auto& [across, up] : series.points) file.print("{:.1f},{:.1f} ", left(across), top(up));
    file.print("'/>\n<text x='{}' y='{}' fill='{}'>{}</text>\n", (panel.series.size() > 2 ? 90 : 130) * k,
               kPanelHeight + 52, kColours.at(k), series.name);
    for (const auto& [across, up] : series.points) {
      if (series.points.size() <= 60)
        file.print("<circle cx='{:.1f}' cy='{:.1f}' r='2' fill='{}'/>\n", left(across), top(up), kColours.at(k));
    }
  }
  file.write("</g>\n");
}

void draw_panels(OutputFile& file, std::string_view title, const std::array<Panel, 3>& panels) {
  file.print(
      "<svg xmlns='http://www.w3.org/2000/svg' width='{0}' height='360' viewBox='0 0 {0} 360' font-family='sans-serif' "
      "font-size='12'>\n",
      3 * kPanelPitch + 15);
  file.print("<rect width='100%' height='100%' fill='white'/>\n<text x='15' y='26' font-size='15'>{}</text>\n",
             xml_text(title));
  for (int position = 0; const Panel& panel : panels) draw_panel(file, panel, position++);
  file.write("</svg>\n");
}

}  // namespace

void write_plot(OutputFile& file, std::string_view title, std::span<const Progress> history, const Vector& spectrum,
                double tolerance) {
  constexpr std::size_t kMostPoints = 2000;
  Panel objectives{"Objective", "seconds", false, {{"bound estimate"}, {"primal value"}}};
  Panel errors{"Relative errors", "seconds", true, {{"gap"}, {"primal error"}, {"tolerance"}}};
  Panel eigenvalues{"Spectrum of X", "index", true, {{"eigenvalue"}}};
  const double floor = tolerance / 1000;
  const std::size_t stride = history.size() / kMostPoints + 1;
  for (std::size_t k = 0; k < history.size();
       k += k + stride < history.size() || k + 1 == history.size() ? stride : 1) {
    const Progress& step = history[k];
    // The first values can be so far off that they would flatten the rest.
    if (step.errors.gap < 0.2 || k + 2 >= history.size()) {
      objectives.series[0].add(step.seconds, step.dual_estimate);
      objectives.series[1].add(step.seconds, step.primal_objective);
    }
    errors.series[0].add(step.seconds, std::log10(std::max(step.errors.gap, floor)));
    errors.series[1].add(step.seconds, std::log10(std::max(step.errors.primal, floor)));
  }
  for (const double time : {0.0, history.empty() ? 0 : history.back().seconds})
    errors.series[2].add(time, std::log10(tolerance));
  for (Index k = 0; k < std::min<Index>(spectrum.size(), kMostPoints); ++k)
    eigenvalues.series[0].add(static_cast<double>(k + 1), std::log10(spectrum[k]));

  draw_panels(file, title, {objectives, errors, eigenvalues});
}

void write_search_plot(OutputFile& file, std::string_view title, std::span<const SearchProgress> history) {
  Panel objectives{"Objective", "seconds", false, {{"proved bound"}, {"best solution"}}};
  Panel gaps{"Gap", "seconds", true, {{"bound to solution"}}};
  Panel nodes{"Nodes", "seconds", false, {{"solved"}, {"open"}}};
  for (const SearchProgress& step : history) {
    // Before the root is solved, the bound is so far off that it would flatten the rest.
    if (step.nodes > 0 || history.back().nodes == 0) objectives.series[0].add(step.seconds, step.bound);
    objectives.series[1].add(step.seconds, step.value);
    gaps.series[0].add(step.seconds, std::log10(std::abs(step.bound - step.value)));
    nodes.series[0].add(step.seconds, static_cast<double>(step.nodes));
    nodes.series[1].add(step.seconds, static_cast<double>(step.open_nodes));
  }
  draw_panels(file, title, {objectives, gaps, nodes});
}

}  // namespace specbundle::io
