#include "specbundle/specbundle.h"
#include "support.hpp"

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
