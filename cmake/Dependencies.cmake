# Eigen 5 refuses a request for 3.4, and Eigen 3.4 one for a range.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "specbundle needs Eigen 3.4 or later, and found ${Eigen3_VERSION}")
endif()
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(fmt REQUIRED)
find_package(ZLIB REQUIRED)
find_package(LibLZMA REQUIRED)
find_package(BZip2 REQUIRED)
find_package(LibArchive REQUIRED)
find_package(pugixml REQUIRED)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_path(SPECTRA_INCLUDE_DIR Spectra/LinAlg/Lanczos.h REQUIRED)
find_path(QD_INCLUDE_DIR qd/dd_real.h REQUIRED)  # Only its inline arithmetic is used.
find_path(LAPACK_INCLUDE_DIR lapack.h REQUIRED)
find_path(CHOLMOD_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(CHOLMOD_LIBRARY cholmod REQUIRED)
find_path(CLP_INCLUDE_DIR ClpSimplex.hpp PATH_SUFFIXES coin coin-or REQUIRED)
find_library(CLP_LIBRARY Clp REQUIRED)
find_library(COINUTILS_LIBRARY CoinUtils REQUIRED)
find_path(MATIO_INCLUDE_DIR matio.h REQUIRED)
find_library(MATIO_LIBRARY matio REQUIRED)  # It is loaded when first needed, by its soname.
file(REAL_PATH ${MATIO_LIBRARY} matio_file)
string(REGEX MATCH "libmatio[.]so[.][0-9]+" matio_soname ${matio_file})
find_path(UTF8PROC_INCLUDE_DIR utf8proc.h REQUIRED)
find_library(UTF8PROC_LIBRARY utf8proc REQUIRED)
# The OpenMP build shares our threads and takes its thread count from the calling thread.
find_library(OPENBLAS_LIBRARY openblas PATH_SUFFIXES openblas-openmp REQUIRED)

# What every file of ours is compiled with. The proofs need IEEE arithmetic, so never add -ffast-math.
add_library(specbundle_settings INTERFACE)
target_include_directories(specbundle_settings INTERFACE ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR})
target_include_directories(specbundle_settings SYSTEM INTERFACE
                           ${SPECTRA_INCLUDE_DIR} ${CHOLMOD_INCLUDE_DIR} ${LAPACK_INCLUDE_DIR} ${LibArchive_INCLUDE_DIRS}
                           ${UTF8PROC_INCLUDE_DIR} ${QD_INCLUDE_DIR} ${CLP_INCLUDE_DIR})
target_compile_definitions(specbundle_settings INTERFACE EIGEN_USE_BLAS EIGEN_DONT_PARALLELIZE ZLIB_CONST
                           SPECBUNDLE_VERSION="${PROJECT_VERSION}")
target_compile_options(specbundle_settings INTERFACE -Wall -Wextra -Wshadow -Wpedantic -Wno-missing-field-initializers
                       -fno-fast-math -fno-math-errno $<$<BOOL:${SPECBUNDLE_WERROR}>:-Werror>)
# Clang would take the packs of base/kernels.hpp to be aligned to their size, whatever their attribute says.
target_compile_options(specbundle_settings INTERFACE $<$<COMPILE_LANG_AND_ID:CXX,Clang>:-fmax-type-align=8>)
target_link_libraries(specbundle_settings INTERFACE Eigen3::Eigen OpenMP::OpenMP_CXX ${OPENBLAS_LIBRARY}
                      ${CHOLMOD_LIBRARY} fmt::fmt ZLIB::ZLIB LibLZMA::LibLZMA BZip2::BZip2 ${CMAKE_DL_LIBS}
                      ${CLP_LIBRARY} ${COINUTILS_LIBRARY} ${UTF8PROC_LIBRARY} pugixml::pugixml nlohmann_json::nlohmann_json)
