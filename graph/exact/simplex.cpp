#include "graph/exact/simplex.hpp"

#include <ClpFactorization.hpp>
#include <ClpSimplex.hpp>

#include "base/dense.hpp"

namespace specbundle::graph {
namespace {

// The bound pays for every reduced cost of the wrong sign, so this is below CLP's default.
constexpr double kDualTolerance = 1e-9;
constexpr double kLeastSlack = 1e-3;
// With ties among the optima, each round of cuts would only move the solution to another one. So the costs get a fixed
// noise, which costs the bound at most this share of the scale, and a slack row stays for some rounds.
constexpr double kTotalNoise = 0.3;
constexpr int kOldestSlackRow = 5;
constexpr double kPivotWork = 4;  // for each row, each variable, and each entry of the matrix and its factors
constexpr int kPivotsInSetUp = 40;
constexpr double kWorkBetweenStops = 2e8;
constexpr int kPerturbAtOnce = 50;  // CLP's code. These programs are highly degenerate.
constexpr int kStoppedByLimit = 3;  // CLP's status

}  // namespace

Simplex::Simplex(proof::UnitProgram program, double scale, std::string_view basis)
    : program_(std::move(program)), scale_(scale), model_(std::make_unique<ClpSimplex>()) {
  std::vector<double> costs = program_.costs;
  Random random(0);
  std::uniform_real_distribution<double> noise(-1, 1);
  for (double& cost : costs) cost = -cost / scale + kTotalNoise / real(std::ssize(costs)) * noise(random);
  const std::vector<CoinBigIndex> starts(costs.size() + 1);
  model_->setLogLevel(0);
  model_->loadProblem(static_cast<int>(costs.size()), 0, starts.data(), nullptr, nullptr, program_.lower.data(),
                      program_.upper.data(), costs.data(), nullptr, nullptr);
  model_->scaling(0);
  model_->setDualTolerance(kDualTolerance);
  add(std::exchange(program_.rows, {}));
  model_->createStatus();
  const auto status_of = [&](std::size_t k) {
    return k >= basis.size() ? (costs[k] < 0 ? ClpSimplex::atUpperBound : ClpSimplex::atLowerBound)
           : basis[k] == 'b' ? ClpSimplex::basic
           : basis[k] == 'u' ? ClpSimplex::atUpperBound
                             : ClpSimplex::atLowerBound;
  };
  for (std::size_t k = 0; k < std::max(costs.size(), basis.size()); ++k)
    model_->setStatus(static_cast<int>(k), status_of(k));
}

Simplex::~Simplex() = default;

void Simplex::fix(int variable, double value) {
  program_.lower[variable] = program_.upper[variable] = value;
  model_->setColumnBounds(variable, value, value);
}

void Simplex::add(std::vector<proof::LinearRow> rows) {
  std::vector<CoinBigIndex> starts = {0};
  std::vector<int> indices;
  std::vector<double> values, sides;
  for (proof::LinearRow& row : rows) {
    for (const auto [index, value] : row.coefficients) {
      indices.push_back(index);
      values.push_back(value);
    }
    starts.push_back(static_cast<CoinBigIndex>(indices.size()));
    sides.push_back(row.rhs);
    program_.rows.push_back(std::move(row));
  }
  ages_.resize(program_.rows.size());
  if (sides.empty()) return;
  model_->addRows(static_cast<int>(sides.size()), nullptr, sides.data(), starts.data(), indices.data(), values.data());
}

void Simplex::drop_slack_rows() {
  std::vector<int> dropped;
  std::vector<proof::LinearRow> kept;
  for (int k = 0; proof::LinearRow & row : program_.rows) {
    const bool is_slack =
        model_->getRowStatus(k) == ClpSimplex::basic && model_->primalRowSolution()[k] < row.rhs - kLeastSlack;
    const int age = is_slack ? ages_[k] + 1 : 0;
    if (age > kOldestSlackRow) {
      dropped.push_back(k);
    } else {
      ages_[kept.size()] = age;
      kept.push_back(std::move(row));
    }
    ++k;
  }
  ages_.resize(kept.size());
  program_.rows = std::move(kept);
  if (!dropped.empty()) model_->deleteRows(static_cast<int>(dropped.size()), dropped.data());
}

void Simplex::solve(const std::function<bool()>& should_stop) {
  const double by_size = kPivotWork * real(model_->numberRows() + model_->numberColumns() + model_->getNumElements());
  model_->setMaximumIterations(static_cast<int>(std::ceil(kWorkBetweenStops / by_size)));
  do {
    model_->setPerturbation(kPerturbAtOnce);
    model_->dual();
    const Index fill = model_->factorization()->numberElementsL() + model_->factorization()->numberElementsU();
    work_ += (by_size + kPivotWork * real(fill)) * (model_->numberIterations() + kPivotsInSetUp);
  } while (model_->status() == kStoppedByLimit && !should_stop());
}

std::span<const double> Simplex::values() const { return {model_->primalColumnSolution(), program_.costs.size()}; }

std::vector<double> Simplex::multipliers() const {
  std::vector<double> multipliers(program_.rows.size());
  for (std::size_t k = 0; k < multipliers.size(); ++k) multipliers[k] = -scale_ * model_->dualRowSolution()[k];
  return multipliers;
}

std::string Simplex::basis() const {
  std::string basis;
  for (int k = 0; k < model_->numberColumns() + model_->numberRows(); ++k) {
    const ClpSimplex::Status status = model_->getStatus(k);
    basis += status == ClpSimplex::basic ? 'b' : status == ClpSimplex::atUpperBound ? 'u' : 'l';
  }
  return basis;
}

}  // namespace specbundle::graph
