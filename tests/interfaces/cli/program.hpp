// Runs the built program as a user would, in a scratch folder.
#pragma once

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <nlohmann/json.hpp>

#include "support.hpp"

namespace specbundle::test {

struct Finished {
  int status = 0;
  std::string out;
  std::string err;

  [[nodiscard]] nlohmann::json json() const { return nlohmann::json::parse(out); }
};

class Program : public testing::Test {
 protected:
  pid_t start(std::vector<std::string> words) {
    words.insert(words.begin(), path_);
    std::vector<char*> pointers(words.size() + 1);
    std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
    const std::string folder = files_.path();
    const std::array streams = {streams_.put("in", input_), streams_.put("out", ""), streams_.put("err", "")};
    if (const pid_t child = fork(); child != 0) return child;
    for (int k = 0; k < 3; ++k) dup2(open(streams[k].c_str(), O_RDWR), k);
    if (before_start_) before_start_();
    const rlimit limit{file_size_limit_, file_size_limit_};
    if (chdir(folder.c_str()) == 0 && setrlimit(RLIMIT_FSIZE, &limit) == 0) execv(pointers[0], pointers.data());
    _exit(127);
  }

  Finished wait_for(pid_t child) {
    int status = 0;
    waitpid(child, &status, 0);
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, contents_of(streams_.path("out")),
            contents_of(streams_.path("err"))};
  }

  Finished run(std::vector<std::string> words) { return wait_for(start(std::move(words))); }
  [[nodiscard]] std::string file(const std::string& name) const { return contents_of(files_.path(name)); }

  void put_graph(const std::string& name, const Graph& graph) const {
    std::string text = "p edge " + std::to_string(graph.vertices) + " " + std::to_string(graph.edges.size()) + "\n";
    for (const Edge& edge : graph.edges)
      text += "e " + std::to_string(edge.u + 1) + " " + std::to_string(edge.v + 1) + "\n";
    files_.put(name, text);
  }

  const std::string pentagon_ = source_file("instances/pentagon.dat-s");
  std::string path_ = PROGRAM;
  std::string input_;
  rlim_t file_size_limit_ = 1U << 30U;
  /// Runs in the new process.
  std::function<void()> before_start_;
  Scratch files_, streams_;
};

}  // namespace specbundle::test
