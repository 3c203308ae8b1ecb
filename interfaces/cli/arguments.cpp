#include "interfaces/cli/arguments.hpp"

#include <CLI/CLI.hpp>
#include <map>

#include "base/thread_scope.hpp"
#include "interfaces/cli/terminal.hpp"
#include "io/binary/formats.hpp"
#include "io/graph/formats.hpp"
#include "io/qubo.hpp"

namespace specbundle::cli {
namespace {

constexpr const char* kExamples = R"(Examples:
  specbundle solve problem.dat-s --dual y.txt --factor R.mtx
  specbundle maxcut graph.txt --triangles --tol 1e-4 --cut cut.txt
  specbundle maxcut graph.txt --exact --checkpoint tree.bin
  specbundle maxcut graph.txt --exact --certificate proof.txt
  specbundle qubo model.qubo --exact --assignment x.txt
  specbundle bqp model.lp --exact --assignment x.txt
  specbundle stable graph.clq --complement --exact
  specbundle bisect mesh.graph --parts 4 --time-limit 60 --json
  specbundle theta graph.clq --complement
  specbundle verify problem.dat-s --dual y.txt --factor R.mtx
  specbundle csdp problem.dat-s problem.sol

'specbundle COMMAND --help' lists a command's flags. Exit status: 0 for a finished answer,
1 for a run that stopped short, 2 for bad usage or input.)";

/// What only a single relaxation has.
constexpr std::array kRelaxationFlags = {"--dual", "--factor", "--solution", "--give-up"};

template <typename Value>
void add_choice(CLI::App& app, const std::string& flag, Value& value, const std::map<std::string, Value>& choices,
                const std::string& help) {
  std::vector<std::string> names;
  names.reserve(choices.size());
  for (const auto& choice : choices) names.push_back(choice.first);
  app.add_option_function<std::string>(
         flag, [&value, choices](const std::string& name) { value = choices.at(name); }, help)
      ->check(CLI::IsMember(names))
      ->type_name("");
}

void add_path(CLI::App& app, const std::string& flag, std::string& path, const std::string& help) {
  app.add_option(flag, path, help)->type_name("FILE")->check([](const std::string& given) {
    return given.empty() ? "needs a file name" : "";
  });
}

void add_common_flags(CLI::App& app, Arguments& arguments) {
  Options& options = arguments.options;
  app.add_flag("--json", arguments.json, "Print the summary as JSON, and nothing else on standard output");
  app.add_option("--threads", options.threads, "Most threads to use (all cores)")->type_name("N");
  app.add_flag("--quiet", arguments.quiet, "Show no progress");
  app.add_option("--seed", options.seed, "Seed of the random numbers (1)");
}

void add_proof_flags(CLI::App& app, Arguments& arguments) {
  Options& options = arguments.options;
  app.add_option("--trace-bound", options.trace_bound, "Some optimal X is known to have at most this trace")
      ->type_name("A");
  app.add_flag_callback(
      "--certify", [&options] { options.proof = Proof::cholesky; }, "Prove the bound by Cholesky whatever it costs");
  app.add_option("--failure-probability", options.failure_probability, "Of a probabilistic bound (1e-9)")
      ->type_name("P");
}

/// These commands have no single y and R, and no choice of an engine.
bool only_searches(const CLI::App& app) { return io::is_any_of(app.get_name(), {"bqp", "stable", "cluster"}); }

std::string export_help(const CLI::App& app) {
  if (app.get_name() == "solve") return "Write the problem as sparse SDPA, or as CBF";
  if (io::is_any_of(app.get_name(), {"bqp", "qubo"})) return "Write the program as OPB";
  if (only_searches(app)) return "Write the graph as rudy, or with vertex weights the program as OPB";
  return "Write the SDP as SDPA; for a search or a name in .rudy, the graph";
}

void add_run_flags(CLI::App& app, Arguments& arguments) {
  Options& options = arguments.options;
  app.add_option("--tol", options.tolerance, "Largest primal error, dual error and gap (1e-6)")->type_name("E");
  app.add_option("--time-limit", options.time_limit, "Stop after this many seconds, with a proved bound")
      ->type_name("S");
  app.add_option("--iteration-limit", options.iteration_limit,
                 "Stop after this many bundle iterations, or nodes of a search")
      ->type_name("N");
  app.add_option("--cutoff", options.cutoff, "Stop once the proved bound passes this value")->type_name("V");
  add_common_flags(app, arguments);
  if (app.get_name() != "qubo" && !only_searches(app)) {
    add_path(app, "--dual", arguments.dual, "Write y, one number a line");
    add_path(app, "--factor", arguments.factor, "Write R, with X = R R': Matrix Market, or NumPy for a name in .npy");
    add_path(app, "--solution", arguments.solution, "Write y, Z and X in CSDP's format");
  }
  add_path(app, "--certificate", arguments.certificate,
           "Write a proof for specbundle-check; compressed for a name in .gz");
  add_path(app, "--export", arguments.exported, export_help(app));
  add_path(app, "--log", arguments.log, "Write a JSON line for each iteration");
  add_path(app, "--plot", arguments.plot, "Draw the run as SVG");
  add_path(app, "--checkpoint", arguments.checkpoint, "Save the run here, from time to time and at its end");
  app.add_option("--checkpoint-every", options.checkpoint_seconds, "Seconds between checkpoints (60)")
      ->type_name("S")
      ->needs("--checkpoint");
  add_path(app, "--resume", arguments.resume, "Go on from this checkpoint");
  if (only_searches(app)) return;
  app.add_flag("--give-up", options.give_up, "Also stop when the cutoff is out of reach")->needs("--cutoff");
  add_proof_flags(app, arguments);
  add_choice(app, "--attain", options.attain,
             {{"auto", Attain::automatic}, {"on", Attain::always}, {"off", Attain::never}},
             "Prove that an exactly feasible point exists: where that is cheap (auto), even if not, or never");
  app.add_option("--max-rank", options.max_rank, "Most columns of R, which caps the memory")->type_name("N");
  add_choice(app, "--model", options.model,
             {{"auto", BlockModel::automatic},
              {"low-rank", BlockModel::low_rank},
              {"interior-point", BlockModel::interior_point},
              {"splitting", BlockModel::splitting},
              {"bundle", BlockModel::bundle},
              {"thin", BlockModel::thin},
              {"whole", BlockModel::whole},
              {"projected", BlockModel::projected}},
             "The method (auto). thin, whole and projected stand for low-rank, interior-point and splitting.");
  add_choice(app, "--refine", options.refine, {{"on", true}, {"off", false}},
             "Off is the classical spectral bundle method (on)");
  add_choice(app, "--early-stop", options.early_stop, {{"on", true}, {"off", false}},
             "Stop Lanczos once the step is decided (on)");
}

void add_sdpa_input(CLI::App& app, Arguments& arguments) {
  app.add_option("FILE", arguments.input, "An SDPA, CBF or SeDuMi file, perhaps compressed; - is standard input")
      ->required()
      ->type_name("");
  add_choice(app, "--duplicates", arguments.duplicates,
             {{"refuse", Duplicates::refuse}, {"sum", Duplicates::sum}, {"last", Duplicates::last}},
             "What to do with a repeated entry (refuse)");
}

void add_solve_flags(CLI::App& app, Arguments& arguments) {
  add_sdpa_input(app, arguments);
  add_path(app, "--primal", arguments.primal, "Write x, for a CBF or SeDuMi file");
  add_run_flags(app, arguments);
}

void add_verify_flags(CLI::App& app, Arguments& arguments) {
  add_sdpa_input(app, arguments);
  add_path(app, "--dual", arguments.dual, "Read y");
  add_path(app, "--factor", arguments.factor, "Read R");
  add_path(app, "--primal", arguments.primal, "Read x, for a CBF or SeDuMi file");
  add_path(app, "--solution", arguments.solution, "Read y, Z and X in CSDP's format");
  app.get_option("--solution")->excludes("--dual")->excludes("--factor");
  app.add_option("--tol", arguments.options.tolerance, "Exit with 1 if a DIMACS error is larger (no limit)")
      ->type_name("E")
      ->each([&arguments](const std::string&) { arguments.verify_tolerance = true; });
  add_common_flags(app, arguments);
  add_proof_flags(app, arguments);
}

/// After the flags that --exact excludes.
void add_search_flags(CLI::App& app, Arguments& arguments) {
  if (!only_searches(app))
    app.add_flag("--triangles", arguments.triangles, "Tighten the bound with triangle inequalities");
  app.add_option("--improve", arguments.improve_seconds, "Spend this many seconds on a better solution")
      ->type_name("S")
      ->check(CLI::Range(0.0, 1e9).description(""));
  CLI::Option& exact = *app.add_flag("--exact", arguments.exact, "Branch and bound until the optimum is proved");
  add_path(app, "--start", arguments.start, "Begin a search with this solution, as --assignment or --cut writes it");
  for (const char* flag : kRelaxationFlags) {
    if (CLI::Option* const other = app.get_option_no_throw(flag)) exact.excludes(other);
  }
}

void add_qubo_flags(CLI::App& app, Arguments& arguments) {
  app.add_option("FILE", arguments.input, "The matrix Q, perhaps compressed; - is standard input")
      ->required()
      ->type_name("");
  std::map<std::string, QuboFormat> formats;
  for (int k = 0; const std::string_view name : io::kQuboFormatNames) formats.emplace(name, QuboFormat{k++});
  add_choice(app, "--format", arguments.qubo_format, formats, "The file's format (auto)");
  app.add_flag("--maximise,--maximize", arguments.maximise, "Maximise x'Qx");
  add_path(app, "--assignment", arguments.assignment, "Write a line 'variable value' for each; CSV for a name in .csv");
  add_run_flags(app, arguments);
  add_search_flags(app, arguments);
  for (const char* flag : {"--checkpoint", "--resume"}) app.get_option(flag)->needs("--exact");
}

void add_bqp_flags(CLI::App& app, Arguments& arguments) {
  app.add_option("FILE", arguments.input,
                 "An LP, MPS, OPB, QPLIB, .bc or QAPLIB file, perhaps compressed; - is standard input")
      ->required()
      ->type_name("");
  std::map<std::string, ProgramFormat> formats;
  for (int k = 0; const std::string_view name : io::kProgramFormatNames) formats.emplace(name, ProgramFormat{k++});
  add_choice(app, "--format", arguments.program_format, formats, "The file's format (auto)");
  add_path(app, "--assignment", arguments.assignment, "Write a line 'variable value' for each; CSV for a name in .csv");
  add_run_flags(app, arguments);
  add_search_flags(app, arguments);
}

void add_graph_flags(CLI::App& app, Arguments& arguments) {
  const std::string& name = app.get_name();
  app.add_option("GRAPH", arguments.input, "A graph file, perhaps compressed; - is standard input")
      ->required()
      ->type_name("");
  std::map<std::string, GraphFormat> formats;
  for (int k = 0; k < io::kGraphFormats; ++k) formats.emplace(io::format_name(GraphFormat{k}), GraphFormat{k});
  add_choice(app, "--format", arguments.graph_file.format, formats, "The graph's format (auto)");
  app.add_option("--columns", arguments.graph_file.columns, "Source, target and weight, by title or by number from 1")
      ->type_name("S,T[,W]")
      ->delimiter(',')
      ->allow_extra_args(false);
  app.add_flag("--unweighted", arguments.graph_file.unweighted,
               name == "stable" ? "Give every vertex weight 1" : "Give every edge weight 1");
  app.add_flag("--symmetrize", arguments.graph_file.symmetrize, "Average the weights of an edge's two directions");
  if (only_searches(app)) {
    add_path(app, "--assignment", arguments.assignment, "Write a line 'vertex value' for each; CSV for a name in .csv");
  }
  if (name == "maxcut" || name == "bisect") {
    add_path(app, "--cut", arguments.cut, "Write a line 'vertex part' for each vertex; CSV for a name in .csv");
    app.add_option("--parts", arguments.parts, "Number of parts (2)")->type_name("K");
  }
  if (name == "cluster")
    app.add_option("--size", arguments.size, "Number of vertices to choose")->type_name("K")->required();
  if (name == "stable")
    app.add_flag("--complement", arguments.complement, "Of the complement, which is the largest clique");
  add_run_flags(app, arguments);
  if (name != "theta") add_search_flags(app, arguments);

  if (name == "theta")
    app.add_flag("--complement", arguments.complement, "Of the complement, which bounds the largest clique");
}

/// What depends on the value of a flag.
void check_search_flags(const CLI::App& app, const Arguments& arguments) {
  const auto refuse = [&](const char* flag, const char* cause) {
    const CLI::Option* const option = app.get_option_no_throw(flag);
    if (option != nullptr && option->count() > 0) throw CLI::ValidationError(std::string(flag) + cause);
  };
  if (!arguments.is_search()) return refuse("--start", " requires --exact");
  if (arguments.exact) return;
  for (const char* flag : {"--checkpoint", "--resume"}) refuse(flag, " requires --exact");
  for (const char* flag : kRelaxationFlags) refuse(flag, " is only for a cut into two parts");
}

}  // namespace

int default_threads() { return std::min(available_threads(), 1024); }

std::variant<Arguments, int> parse_arguments(int argc, const char* const* argv) {
  Arguments arguments;
  arguments.options.threads = default_threads();
  CLI::App top("Solves semidefinite programs and proves a bound on their optimum.", "specbundle");
  top.set_version_flag("--version", "specbundle " SPECBUNDLE_VERSION);
  top.require_subcommand(0, 1);

  // Declaring every command's flags would take a tenth of a small solve.
  const auto add_command = [&](const std::string& name, const std::string& help, auto add_flags) {
    CLI::App& app = *top.add_subcommand(name, help);
    if (std::find(argv, argv + argc, name) != argv + argc) add_flags(app, arguments);
  };
  add_command("solve", "Solve an SDP in SDPA format", add_solve_flags);
  add_command("maxcut", "An upper bound on the largest cut, and a cut", add_graph_flags);
  add_command("bisect", "A lower bound on the smallest equal split, and a split", add_graph_flags);
  add_command("qubo", "A bound on the least x'Qx over x in {0,1}^n, and an assignment", add_qubo_flags);
  add_command("bqp", "A bound on a binary quadratic program with rows, and a solution", add_bqp_flags);
  add_command("stable", "An upper bound on the largest stable set or clique, and a set", add_graph_flags);
  add_command("cluster", "An upper bound on the heaviest cluster of K vertices, and a cluster", add_graph_flags);
  add_command("theta", "The Lovasz number", add_graph_flags);
  add_command("verify", "Recheck an answer, whoever computed it", add_verify_flags);
  top.add_subcommand("csdp", "Stand in for the csdp program: csdp PROBLEM [SOLUTION [START]]");
  top.footer(kExamples);

  try {
    top.parse(argc, argv);
    if (top.get_subcommands().empty()) throw CLI::RequiredError("A command");
    if (top.got_subcommand("verify") && arguments.dual.empty() && arguments.solution.empty())
      throw CLI::RequiredError("--dual or --solution");
    arguments.command = top.get_subcommands().front()->get_name();
    check_search_flags(*top.get_subcommands().front(), arguments);
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() == 0) return top.exit(error);
    print_error(error.what());
    print_error("Run with --help for more information.");
    return kBadInput;
  }
  arguments.graph_file.vertex_weights = arguments.command == "stable" && !arguments.graph_file.unweighted;
  return arguments;
}

}  // namespace specbundle::cli
