// The whole check.
#pragma once

#include <memory>
#include <sstream>

#include "inputs.hpp"

namespace check {

constexpr long kVersion = 1, kDigits = 17;

enum class Format { sdpa, cbf, rudy, opb };

inline Format format_of(const std::string& text) {
  std::optional<Format> format;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    std::string first, second, third;
    if (!format) std::istringstream(line) >> first >> second >> third;
    if (line.find(';') != std::string::npos && line.find_first_of("#*\"") > line.find(';')) return Format::opb;
    if (first.empty() || first.find_first_of("#*\"") == 0) continue;
    format = first == "VER" ? Format::cbf : number_in(second) && third.empty() ? Format::rudy : Format::sdpa;
  }
  return format.value_or(Format::sdpa);
}

/// With white space around the relations and the semicolons, and after a colon.
inline std::string spaced(const std::string& text) {
  std::string result;
  for (const char letter : text) {
    const bool ends_relation = letter == '=' && (result.ends_with('<') || result.ends_with('>'));
    if (std::string_view(";<>=").find(letter) != std::string::npos && !ends_relation) result += ' ';
    result += letter;
    if (letter == ';' || letter == '=' || letter == ':') result += ' ';
  }
  return result;
}

/// The variables that the first line of an OPB file announces.
inline int announced(const std::string& text) {
  const std::string_view key = "#variable=", line = std::string_view(text).substr(0, text.find('\n'));
  const std::size_t place = line.starts_with('*') ? line.find(key) : std::string::npos;
  const long count = place == std::string::npos ? 0 : std::strtol(&text[place + key.size()], nullptr, 10);
  if (count > 1'000'000 + std::ssize(text)) throw Unreadable("the input announces too many variables");
  return static_cast<int>(count);
}

/// With at least kDigits digits, rounded up if the direction is 1, and down if it is -1.
inline std::string decimal(Number number, int direction) {
  std::size_t places = 0;
  for (; number.get_den() != 1 && floor_of(abs(number)).get_str().size() < kDigits; ++places) number *= 10;
  const Integer whole = -direction * floor_of(-direction * number);
  std::string digits = Integer(abs(whole)).get_str();
  if (digits.size() <= places) digits.insert(0, places + 1 - digits.size(), '0');
  if (places > 0) digits.insert(digits.size() - places, ".");
  return (whole < 0 ? "-" : "") + digits;
}

template <typename Problem>
std::string proved(const std::string& title, const Problem& problem, Reader& in) {
  Claims claims = prove(problem, in);
  const int sign = problem.minimises ? -1 : 1;
  if (problem.minimises) std::swap(claims.lower, claims.upper);
  std::string lines;
  if (claims.lower) lines += "optimum >= " + decimal(sign * *claims.lower, -1) + "\n";
  if (claims.upper) lines += "optimum <= " + decimal(sign * *claims.upper, 1) + "\n";
  if (claims.is_infeasible) lines += "infeasible\n";
  if (claims.is_dual_infeasible) lines += "dual infeasible\n";
  need(!lines.empty(), "it proves nothing");
  return "problem: " + title + (problem.minimises ? ", minimised\n" : ", maximised\n") + lines;
}

/// The certificate says which problem of the graph is meant. Returns nothing if this kind is not one of a graph.
inline std::string check_graph(const std::string& kind, const Graph& graph, Reader& in) {
  if (const bool is_balanced = kind == "bisection"; is_balanced || kind == "cut") {
    const int parts = in.whole(2, std::max(graph.vertices, 2));
    const std::string title = "the weight between " + std::to_string(parts) + (is_balanced ? " equal parts" : " parts");
    return proved(title, cut_problem(graph, parts, is_balanced), in);
  }
  if (kind == "cluster") {
    const int size = in.count();
    return proved("the weight among " + std::to_string(size) + " vertices", cluster_problem(graph, size), in);
  }
  if (kind == "stable") return proved("the size of a stable set", stable_problem(graph, false), in);
  if (kind == "clique") return proved("the size of a clique", stable_problem(graph, true), in);
  if (kind == "theta") return proved("theta", theta_problem(graph, false), in);
  return kind == "theta-complement" ? proved("theta of the complement", theta_problem(graph, true), in) : "";
}

/// Returns lines that say what is proved. Otherwise it throws Refused or Unreadable, as in basics.hpp.
inline std::string check(const std::string& input, const std::string& input_name, std::FILE* certificate,
                         const std::string& certificate_name) {
  const Format format = format_of(input);
  std::string text = (format == Format::opb ? spaced(input) : input) + "\n";
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(fmemopen(text.data(), text.size(), "r"), std::fclose);
  if (!file) throw std::bad_alloc();
  Reader source(file.get(), input_name, "#*\"", format == Format::sdpa ? ",(){}=" : "");
  const Graph graph = format == Format::rudy ? read_rudy(source) : Graph();
  const DiscreteProblem program = format == Format::opb ? read_opb(source, announced(input)) : DiscreteProblem();
  const bool is_conic = format == Format::sdpa || format == Format::cbf;
  const ConicProblem conic = is_conic ? (format == Format::cbf ? read_cbf : read_sdpa)(source) : ConicProblem();

  Reader in(certificate, certificate_name, "#");
  if (!in.take("specbundle-certificate")) throw Unreadable(certificate_name + ": it is not a certificate");
  if (in.count() != kVersion) in.fail("this checker reads only version " + std::to_string(kVersion));
  if (in.peek() != "problem") in.fail("expected 'problem'");
  try {
    for (std::string lines;;) {
      need(!in.peek().empty(), "it is for another kind of input");
      const std::string kind = in.word() == "problem" ? in.word() : "";
      if (kind == "program" && format == Format::opb) return proved("the OPB file's objective", program, in);
      if (kind == "conic" && is_conic) return proved(format == Format::cbf ? "the objective" : "<F0, X>", conic, in);
      if (format == Format::rudy && !(lines = check_graph(kind, graph, in)).empty()) return lines;
    }
  } catch (const Refused& refusal) {
    throw Refused(in.place() + ": " + refusal.what());
  }
}

}  // namespace check
