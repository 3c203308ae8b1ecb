#include "certificate/checking.hpp"
#include "specbundle/specbundle.h"

namespace specbundle::test {
namespace {

class CInterface : public testing::Test {
 protected:
  void TearDown() override { specbundle_free(handle_); }

  double number(const char* name) {
    double value = 0;
    EXPECT_EQ(specbundle_get_number(handle_, name, &value), SPECBUNDLE_OK) << name;
    return value;
  }
  std::string status() {
    const char* text = "";
    specbundle_get_text(handle_, "status", &text);
    return text;
  }
  Vector array(const char* name) {
    const double* data = nullptr;
    std::int64_t size = 0;
    specbundle_get_array(handle_, name, &data, &size);
    return Vector::Map(data, size);
  }
  void read_pentagon() {
    ASSERT_EQ(specbundle_read_sdpa(handle_, source_file("instances/pentagon.dat-s").c_str()), SPECBUNDLE_OK);
  }

  specbundle_handle* handle_ = specbundle_new();
};

TEST_F(CInterface, BoundsMergesFromItsDualAndMapsIndicesBack) {
  const std::int64_t order = 3;
  const std::array<std::int32_t, 3> indices = {0, 1, 2};
  const std::array<double, 2> ones = {1, 1};
  specbundle_set_blocks(handle_, 1, &order);
  specbundle_set_objective(handle_, 2, indices.data(), &indices[1], ones.data());  // 2 X(0,1) + 2 X(1,2)
  for (const std::int32_t& i : indices)
    specbundle_add_row(handle_, 1, &i, &i, ones.data(), SPECBUNDLE_EQUAL, 1, nullptr);
  ASSERT_EQ(specbundle_solve(handle_), SPECBUNDLE_OK);
  const std::array<std::int64_t, 2> keeps = {0, 0}, drops = {1, 1};
  std::array<std::int32_t, 3> signs = {1, -1};
  std::array<double, 2> bounds{};
  ASSERT_EQ(specbundle_bounds_after(handle_, 2, keeps.data(), drops.data(), signs.data(), bounds.data()),
            SPECBUNDLE_OK);
  EXPECT_NEAR(bounds[0], 4, 1e-4);
  EXPECT_NEAR(bounds[1], 0.05, 0.05);
  specbundle_merge(handle_, 0, 1, -1);
  std::array<std::int64_t, 3> places{};
  EXPECT_EQ(specbundle_get_places(handle_, 2, places.data(), signs.data()), SPECBUNDLE_INVALID_ARGUMENT);
  ASSERT_EQ(specbundle_get_places(handle_, 3, places.data(), signs.data()), SPECBUNDLE_OK);
  EXPECT_THAT(places, testing::ElementsAre(0, 0, 1));
  EXPECT_THAT(signs, testing::ElementsAre(1, -1, 1));
}

TEST_F(CInterface, ProvesAFeasiblePointAndWritesACertificate) {
  const Scratch files;
  read_pentagon();
  EXPECT_EQ(specbundle_set_path(handle_, "proof", "x"), SPECBUNDLE_INVALID_ARGUMENT);
  specbundle_set(handle_, "attain", 1);
  for (const char* name : {"certificate", "export"}) specbundle_set_path(handle_, name, files.path(name).c_str());
  ASSERT_EQ(specbundle_solve(handle_), SPECBUNDLE_OK);
  EXPECT_TRUE(number("attained") > 2.236 && number("attained") <= std::sqrt(5.0));
  const Checked verdict = checked(contents_of(files.path("export")), contents_of(files.path("certificate")));
  EXPECT_TRUE(verdict.is_true(std::sqrt(5.0)) && verdict.gap() < 2e-5) << verdict.text;
}

TEST_F(CInterface, SolvesChangesAndCopiesAProblem) {
  read_pentagon();
  specbundle_handle* const copy = specbundle_copy(handle_);
  ASSERT_EQ(specbundle_set_rhs(handle_, 0, 2), SPECBUNDLE_OK);
  ASSERT_EQ(specbundle_solve(handle_), SPECBUNDLE_OK);
  EXPECT_NEAR(number("bound"), 2 * std::sqrt(5.0), 1e-5);
  EXPECT_NEAR(array("factor").squaredNorm(), 2, 1e-5);
  specbundle_free(std::exchange(handle_, copy));
  specbundle_cancel(handle_);
  specbundle_solve(handle_);
  EXPECT_EQ(status(), "interrupted");
  specbundle_solve(handle_);
  EXPECT_EQ(status(), "optimal");
  EXPECT_NEAR(number("bound"), std::sqrt(5.0), 1e-5);
}

TEST_F(CInterface, ASeparatorAddsCuts) {
  read_pentagon();
  const auto empty_first_row = [](void* /*user*/, specbundle_handle* handle, std::int64_t /*rows*/,
                                  std::int64_t /*cols*/, const double* /*factor*/) {
    const std::array<std::int32_t, 1> first = {0};
    const double one = 1;
    EXPECT_EQ(specbundle_remove_row(handle, 0), SPECBUNDLE_INVALID_ARGUMENT);
    return specbundle_add_cut(handle, 1, first.data(), first.data(), &one, SPECBUNDLE_AT_LEAST, 0.9);
  };
  specbundle_set_separator(handle_, empty_first_row, nullptr);
  ASSERT_EQ(specbundle_solve(handle_), SPECBUNDLE_OK);
  EXPECT_EQ(array("dual").size(), 7);
  EXPECT_LT(number("bound"), 2);
}

TEST_F(CInterface, MinimisesOverOtherConesWithRankOneAndImaginaryTerms) {
  const std::array<std::int32_t, 2> cones = {SPECBUNDLE_FREE, SPECBUNDLE_HERMITIAN};
  const std::array<std::int64_t, 2> orders = {1, 2};
  const std::array<std::int32_t, 3> indices = {0, 1, 2};
  const std::array<double, 3> ones = {1, 1, 1};
  ASSERT_EQ(specbundle_set_variables(handle_, 2, cones.data(), orders.data()), SPECBUNDLE_OK);
  specbundle_set_goal(handle_, 1, 10);
  specbundle_set_objective(handle_, 1, indices.data(), indices.data(), ones.data());
  specbundle_add_row(handle_, 2, &indices[1], &indices[1], ones.data(), SPECBUNDLE_EQUAL, 1, nullptr);
  // The free variable is minus <A, X> for A = [1, 1 + i; 1 - i, 1], whose top eigenvalue is 1 + sqrt 2.
  specbundle_stage_rank_one(handle_, 1, 1, 2, ones.data());
  specbundle_stage_imaginary(handle_, 1, &indices[1], &indices[2], ones.data());
  specbundle_add_row(handle_, 1, indices.data(), indices.data(), ones.data(), SPECBUNDLE_EQUAL, 0, nullptr);
  ASSERT_EQ(specbundle_solve(handle_), SPECBUNDLE_OK);
  const double optimum = 9 - std::sqrt(2.0);
  EXPECT_THAT(number("bound"), testing::AllOf(testing::Le(optimum), testing::Gt(optimum - 1e-4)));
  EXPECT_NEAR(array("values")[0], optimum - 10, 1e-4);
  const Scratch scratch;
  ASSERT_EQ(specbundle_write_sdpa(handle_, scratch.path("written").c_str()), SPECBUNDLE_OK);
  specbundle_read_sdpa(handle_, scratch.path("written").c_str());
  specbundle_solve(handle_);
  EXPECT_NEAR(number("primal_objective"), 10 - optimum, 1e-4);
}

TEST_F(CInterface, SolvesBinaryProgramsAndTheirGraphProblems) {
  EXPECT_EQ(specbundle_bqp(handle_), SPECBUNDLE_INVALID_ARGUMENT);
  specbundle_set(handle_, "exact", 1);
  const std::array<std::int32_t, 3> each = {0, 1, 2}, start = {1, 1, 1};
  const std::array<double, 3> values = {2, 3, 4};
  ASSERT_EQ(specbundle_set_program(handle_, 3, 3, each.data(), each.data(), values.data(), 10, 1), SPECBUNDLE_OK);
  specbundle_add_program_row(handle_, 3, each.data(), each.data(), values.data(), -kInfinity, 6.5);
  specbundle_set_start(handle_, 3, start.data());
  EXPECT_EQ(specbundle_bqp(handle_), SPECBUNDLE_INVALID_ARGUMENT);
  ASSERT_EQ(specbundle_bqp(handle_), SPECBUNDLE_OK);
  EXPECT_EQ(number("bound"), 16);
  EXPECT_THAT(array("assignment"), testing::ElementsAre(1, 0, 1));
  specbundle_add_program_row(handle_, 2, each.data(), &each[1], values.data(), 3, 3);
  specbundle_bqp(handle_);
  EXPECT_EQ(status(), "primal_infeasible");
  ASSERT_EQ(specbundle_read_program(handle_, source_file("tests/data/programs/three.mps").c_str()), SPECBUNDLE_OK);
  specbundle_bqp(handle_);
  EXPECT_EQ(number("value"), 10);

  specbundle_read_graph(handle_, source_file("instances/petersen.col").c_str());
  specbundle_stable(handle_, nullptr);
  EXPECT_EQ(number("bound"), 4);
  specbundle_cluster(handle_, 5);
  EXPECT_EQ(number("value"), 5);
  specbundle_set(handle_, "parts", 3);
  specbundle_max_k_cut(handle_);
  EXPECT_EQ(number("cut"), 15);
  specbundle_maxcut(handle_);
  EXPECT_EQ(number("cut"), 12);
}

// The least x^2 - 2 t with t <= log x is at x = 1.
TEST_F(CInterface, SolvesAConicProgram) {
  EXPECT_EQ(specbundle_solve_conic(handle_), SPECBUNDLE_INVALID_ARGUMENT);
  const std::array<double, 3> cost = {0, -2}, rhs = {0, 1, 0}, values = {-1, -1, 1};
  const std::array<std::int32_t, 2> rows = {0, 2}, cols = {1, 0};
  specbundle_set_conic(handle_, 2, cost.data(), 5, 3, rhs.data(), 2, rows.data(), cols.data(), values.data());
  EXPECT_EQ(specbundle_solve_conic(handle_), SPECBUNDLE_INVALID_ARGUMENT);
  specbundle_set_cones(handle_, 0, 0, 0, nullptr, 0, nullptr, 1, 0, nullptr);
  specbundle_set_quadratic(handle_, 1, rows.data(), rows.data(), &values[2]);
  ASSERT_EQ(specbundle_solve_conic(handle_), SPECBUNDLE_OK);
  EXPECT_NEAR(number("bound"), 6 - 1e-5, 1e-5);
  EXPECT_NEAR(array("values")[0], 1, 1e-3);
  EXPECT_NEAR(array("dual")[2], 2, 1e-2);
}

TEST_F(CInterface, SolvesGraphProblemsAndQubos) {
  EXPECT_EQ(specbundle_maxcut(handle_), SPECBUNDLE_INVALID_ARGUMENT);
  const std::array<std::int32_t, 6> ring = {0, 1, 2, 3, 4, 0};
  ASSERT_EQ(specbundle_set_graph(handle_, 5, 5, ring.data(), &ring[1], nullptr), SPECBUNDLE_OK);
  specbundle_theta(handle_);
  EXPECT_NEAR(number("bound"), std::sqrt(5.0), 1e-5);
  specbundle_maxcut(handle_);
  EXPECT_NEAR(number("bound"), odd_cycle_bound(5), 1e-4);
  specbundle_set(handle_, "triangles", 1);
  specbundle_maxcut(handle_);
  EXPECT_EQ(array("cut_rhs").size(), number("cuts"));
  EXPECT_LT(number("bound"), 4.01);
  specbundle_set(handle_, "exact", 1);
  ASSERT_EQ(specbundle_read_graph(handle_, source_file("instances/petersen.col").c_str()), SPECBUNDLE_OK);
  specbundle_bisect(handle_);
  EXPECT_EQ(number("cut"), 5);
  EXPECT_EQ(array("part").sum(), 5);
  const std::array<double, 3> values = {-2, -3, 4};
  const std::array<std::int32_t, 3> rows = {0, 1, 0};
  const std::array<std::int32_t, 3> cols = {0, 1, 1};
  ASSERT_EQ(specbundle_qubo(handle_, 2, 3, rows.data(), cols.data(), values.data()), SPECBUNDLE_OK);
  EXPECT_EQ(number("value"), -3);
  EXPECT_THAT(array("assignment"), testing::ElementsAre(0, 1));
}

TEST_F(CInterface, FailuresBecomeCodesAndMessages) {
  EXPECT_EQ(specbundle_solve(nullptr), SPECBUNDLE_INVALID_ARGUMENT);
  EXPECT_EQ(specbundle_solve(handle_), SPECBUNDLE_INVALID_ARGUMENT);
  EXPECT_EQ(specbundle_set(handle_, "colour", 1), SPECBUNDLE_INVALID_ARGUMENT);
  EXPECT_THAT(specbundle_message(handle_), HasSubstr("colour"));
  EXPECT_EQ(specbundle_read_sdpa(handle_, "missing"), SPECBUNDLE_FILE_ERROR);
  read_pentagon();
  EXPECT_EQ(specbundle_set_objective(handle_, 1, nullptr, nullptr, nullptr), SPECBUNDLE_INVALID_ARGUMENT);
  specbundle_set_progress(
      handle_, [](void*, std::int64_t, double, double, double, double) { return 7; }, nullptr);
  EXPECT_EQ(specbundle_solve(handle_), SPECBUNDLE_CALLBACK_FAILED);
}

// max x over [0, 1] with x <= 0.25 has the dual  max(0, 1 - u) + u / 4.
TEST_F(CInterface, MinimisesADualAndRecoversThePrimal) {
  const auto oracle = [](void* calls_left, const double* point, const double* /*thresholds*/, double* value,
                         double* upper, double* subgradient, double* primal) {
    *primal = *point < 1 ? 1 : 0;
    *subgradient = 0.25 - *primal;
    *value = *upper = *primal + *point * *subgradient;
    return --*static_cast<int*>(calls_left) < 0 ? 1 : 0;
  };
  const double zero = 0;
  int calls_left = 100;
  ASSERT_EQ(specbundle_minimise(handle_, 1, &zero, &zero, nullptr, nullptr, 1, oracle, &calls_left), SPECBUNDLE_OK);
  EXPECT_NEAR(number("value"), 0.25, 1e-6);
  EXPECT_NEAR(array("primal")[0], 0.25, 1e-6);
  calls_left = 1;
  EXPECT_EQ(specbundle_minimise(handle_, 1, &zero, &zero, nullptr, nullptr, 1, oracle, &calls_left),
            SPECBUNDLE_CALLBACK_FAILED);
  EXPECT_EQ(number("value"), 1);
}

}  // namespace
}  // namespace specbundle::test
