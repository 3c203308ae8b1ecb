// [x, y, info] = specbundle(A, b, c, K, pars), as SeDuMi is called.
#include <mex.h>

#include "base/require.hpp"
#include "base/serial_blas.hpp"
#include "io/conic/sedumi.hpp"
#include "modelling/stated.hpp"

namespace specbundle::octave {
namespace {

io::SedumiArray array_of(const mxArray* given, const std::string& name) {
  if (!mxIsDouble(given) || mxIsComplex(given) || mxGetNumberOfDimensions(given) != 2)
    throw std::invalid_argument(name + " must be a real matrix of doubles");
  io::SedumiArray array{static_cast<Index>(mxGetM(given)), static_cast<Index>(mxGetN(given))};
  const double* const values = mxGetPr(given);
  const bool is_sparse = mxIsSparse(given);
  const mwIndex *const starts = is_sparse ? mxGetJc(given) : nullptr, *const rows =
                                                                          is_sparse ? mxGetIr(given) : nullptr;
  for (Index col = 0; col < array.cols; ++col) {
    const Index end = is_sparse ? static_cast<Index>(starts[col + 1]) : (col + 1) * array.rows;
    for (Index k = is_sparse ? static_cast<Index>(starts[col]) : col * array.rows; k < end; ++k) {
      if (values[k] != 0)
        array.entries.push_back({is_sparse ? static_cast<Index>(rows[k]) : k % array.rows, col, values[k]});
    }
  }
  return array;
}

std::map<std::string, io::SedumiArray> cones_in(const mxArray* given) {
  require(mxIsStruct(given) && mxGetNumberOfElements(given) == 1, "K must be a structure");
  std::map<std::string, io::SedumiArray> cones;
  for (const std::string name : io::kSedumiFields) {
    if (const mxArray* field = mxGetField(given, 0, name.c_str())) cones[name] = array_of(field, "K." + name);
  }
  return cones;
}

/// SeDuMi's other fields are ignored.
Options options_in(const mxArray* given) {
  require(mxIsStruct(given) && mxGetNumberOfElements(given) == 1, "pars must be a structure");
  const auto number = [&](const char* name, double usual) {
    const mxArray* const field = mxGetField(given, 0, name);
    if (field != nullptr && !(mxIsNumeric(field) && mxGetNumberOfElements(field) == 1 && mxGetScalar(field) >= 0))
      throw std::invalid_argument(std::string("pars.") + name + " must be a number that is not negative");
    return field != nullptr ? mxGetScalar(field) : usual;
  };
  Options options;
  options.tolerance = number("eps", options.tolerance);
  options.time_limit = number("time_limit", options.time_limit);
  options.threads = static_cast<int>(std::min(number("threads", options.threads), 1e6));
  return options;
}

mxArray* column_of(const Vector& vector) {
  mxArray* const array = mxCreateDoubleMatrix(static_cast<mwSize>(vector.size()), 1, mxREAL);
  std::ranges::copy(vector, mxGetPr(array));
  return array;
}

mxArray* info_of(const Result& result) {
  mxArray* const info = mxCreateStructMatrix(1, 1, 0, nullptr);
  const auto set = [&](const char* field, mxArray* value) {
    mxSetFieldByNumber(info, 0, mxAddField(info, field), value);
  };
  const bool is_primal_ray = result.status == Status::primal_infeasible,
             is_dual_ray = result.status == Status::dual_infeasible;
  const bool is_finished = result.status == Status::optimal || is_primal_ray || is_dual_ray;
  for (const auto& [field, value] :
       std::initializer_list<std::pair<const char*, double>>{{"pinf", is_primal_ray},
                                                             {"dinf", is_dual_ray},
                                                             {"numerr", is_finished ? 0 : 2},
                                                             {"iter", result.iterations},
                                                             {"wallsec", result.seconds},
                                                             {"bound", result.bound},
                                                             {"attained", result.attained},
                                                             {"infeasibility_proved", result.infeasibility_proved}})
    set(field, mxCreateDoubleScalar(value));
  set("status", mxCreateString(std::string(name(result.status)).c_str()));
  set("bound_kind", mxCreateString(std::string(name(result.bound_kind)).c_str()));
  set("attained_kind", mxCreateString(std::string(name(result.attained_kind)).c_str()));
  set("remark", mxCreateString(result.remark.c_str()));
  return info;
}

void call(int output_count, mxArray** outputs, int count, const mxArray** inputs) {
  require(count >= 3 && count <= 5 && output_count <= 3, "the call is [x, y, info] = specbundle(A, b, c, K, pars)");
  const io::SedumiArray c = array_of(inputs[2], "c");
  const io::SedumiArray all{1, 1, {{0, 0, static_cast<double>(c.rows * c.cols)}}};
  const StatedProgram program =
      io::sedumi_program(array_of(inputs[0], "A"), array_of(inputs[1], "b"), c,
                         count > 3 ? cones_in(inputs[3]) : std::map<std::string, io::SedumiArray>{{"l", all}});
  const SerialBlas blas;
  const modelling::StatedResult result =
      modelling::solve_stated(program, count > 4 ? options_in(inputs[4]) : Options(), true);
  outputs[0] = column_of(result.x);
  if (output_count > 1) outputs[1] = column_of(result.dual);
  if (output_count > 2) outputs[2] = info_of(result);
}

}  // namespace
}  // namespace specbundle::octave

// NOLINTNEXTLINE(readability-identifier-naming,readability-inconsistent-declaration-parameter-name)
extern "C" [[gnu::visibility("default")]] void mexFunction(int output_count, mxArray** outputs, int count,
                                                           const mxArray** inputs) {
  // The host's error may never return, so no object may be left to destroy.
  std::array<char, 500> message = {};
  try {
    return specbundle::octave::call(output_count, outputs, count, inputs);
  } catch (const std::exception& error) {
    std::string_view(error.what()).copy(message.data(), message.size() - 1);
  }
  mexErrMsgIdAndTxt("specbundle:failed", "%s", message.data());
}
