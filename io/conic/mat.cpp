// A MAT-file with the variables A or At, b, c and K, read by matio.
#include <dlfcn.h>
#include <matio.h>

#include <memory>
#include <span>

#include "base/memory_file.hpp"
#include "io/conic/formats.hpp"
#include "io/conic/sedumi.hpp"
#include "specbundle/io.hpp"

namespace specbundle::io {
namespace {

/// matio links HDF5, which would slow the start of every run. So it is loaded at its first use.
void* matio_function(const char* name) {
  static void* const kLibrary = dlopen(SPECBUNDLE_MATIO, RTLD_NOW | RTLD_LOCAL);
  void* const function = kLibrary != nullptr ? dlsym(kLibrary, name) : nullptr;
  if (function == nullptr) throw FileError("MAT-files need matio, which is not installed");
  return function;
}
#define MATIO(name) reinterpret_cast<decltype(&(name))>(matio_function(#name))

using MatVariable = std::unique_ptr<matvar_t, decltype(&Mat_VarFree)>;

// matio reports much damage only in its log, and then goes on.
thread_local std::string matio_complaint;
void note_complaint(int level, char* message) {  // NOLINT(readability-non-const-parameter): matio's signature
  if (level <= MATIO_LOG_LEVEL_CRITICAL) matio_complaint = message;
}

double element(const void* data, matio_types type, std::size_t k) {
  const auto as = [&]<typename Number>(Number) {
    const auto value = static_cast<double>(static_cast<const Number*>(data)[k]);
    require(std::is_floating_point_v<Number> || std::abs(value) < 0x1p53, "it has an integer that no double holds");
    return value;
  };
  switch (type) {
    case MAT_T_DOUBLE:
      return as(0.0);
    case MAT_T_SINGLE:
      return as(0.0F);
    case MAT_T_INT8:
      return as(std::int8_t());
    case MAT_T_UINT8:
      return as(std::uint8_t());
    case MAT_T_INT16:
      return as(std::int16_t());
    case MAT_T_UINT16:
      return as(std::uint16_t());
    case MAT_T_INT32:
      return as(std::int32_t());
    case MAT_T_UINT32:
      return as(std::uint32_t());
    case MAT_T_INT64:
      return as(std::int64_t());
    case MAT_T_UINT64:
      return as(std::uint64_t());
    default:
      throw std::invalid_argument("it is not an array of numbers");
  }
}

void read_sparse(const matvar_t& variable, SedumiArray& array) {
  const auto& sparse = *static_cast<const mat_sparse_t*>(variable.data);
  require(sparse.njc == array.cols + 1 && sparse.jc != nullptr, "it is damaged");
  const std::span starts(sparse.jc, sparse.njc);
  require(std::ranges::is_sorted(starts) && starts.back() <= std::min(sparse.nir, sparse.ndata), "it is damaged");
  for (Index col = 0; col < array.cols; ++col) {
    for (std::size_t k = starts[col]; k < starts[col + 1]; ++k) {
      require(sparse.ir != nullptr && sparse.data != nullptr && sparse.ir[k] < array.rows, "it is damaged");
      const double value = element(sparse.data, variable.data_type, k);
      if (value != 0) array.entries.push_back({sparse.ir[k], col, value});
    }
  }
}

SedumiArray array_of(const matvar_t& variable, const std::string& name) try {
  require(variable.rank == 2 && variable.class_type >= MAT_C_SPARSE, "it is not a matrix of numbers");
  require(variable.isComplex == 0, "it is complex");
  require(std::max(variable.dims[0], variable.dims[1]) <= INT32_MAX, "it is too large");
  SedumiArray array{static_cast<Index>(variable.dims[0]), static_cast<Index>(variable.dims[1])};
  if (array.rows * array.cols == 0) return array;
  require(variable.data != nullptr, "it is damaged, or too large");
  if (variable.class_type == MAT_C_SPARSE) read_sparse(variable, array);
  for (Index k = 0; k < array.rows * array.cols && variable.class_type != MAT_C_SPARSE; ++k) {
    const double value = element(variable.data, variable.data_type, k);
    if (value != 0) array.entries.push_back({k % array.rows, k / array.rows, value});
  }
  return array;
} catch (const std::invalid_argument& error) {
  throw std::invalid_argument("the variable " + name + ": " + error.what());
}

/// The first that the file has.
MatVariable read_variable(mat_t* file, std::initializer_list<const char*> names) {
  for (const char* name : names) {
    MatVariable variable(MATIO(Mat_VarRead)(file, name), MATIO(Mat_VarFree));
    if (!matio_complaint.empty())
      throw std::invalid_argument("it is damaged or too large: " + printable(matio_complaint));
    if (variable) return variable;
  }
  throw std::invalid_argument(std::string("it has no variable ") + *names.begin() +
                              "; SeDuMi's data are A or At, b, c and K");
}

std::map<std::string, SedumiArray> cones_in(matvar_t& structure) {
  require(structure.class_type == MAT_C_STRUCT && structure.data != nullptr, "K is not a structure with cones");
  std::map<std::string, SedumiArray> cones;
  for (const std::string name : kSedumiFields) {
    const matvar_t* const field = MATIO(Mat_VarGetStructFieldByName)(&structure, name.c_str(), 0);
    if (field != nullptr && field->class_type != MAT_C_EMPTY) cones[name] = array_of(*field, "K." + name);
  }
  return cones;
}

}  // namespace

bool is_mat(const Source& source) { return source.bytes.starts_with("MATLAB "); }

StatedFile parse_mat(const Source& source) try {
  const MemoryFile bytes(source.bytes);
  MATIO(Mat_LogInitFunc)("specbundle", &note_complaint);
  matio_complaint.clear();
  const std::unique_ptr<mat_t, decltype(&Mat_Close)> file(MATIO(Mat_Open)(bytes.path().c_str(), MAT_ACC_RDONLY),
                                                          MATIO(Mat_Close));
  require(file != nullptr, "it is not a MAT-file that can be opened");
  const SedumiArray a = array_of(*read_variable(file.get(), {"A", "At"}), "A"),
                    b = array_of(*read_variable(file.get(), {"b"}), "b");
  const SedumiArray c = array_of(*read_variable(file.get(), {"c", "C"}), "c");
  return {sedumi_program(a, b, c, cones_in(*read_variable(file.get(), {"K"}))), "sedumi"};
} catch (const std::invalid_argument& error) {
  source.fail(0, error.what());
}

}  // namespace specbundle::io
