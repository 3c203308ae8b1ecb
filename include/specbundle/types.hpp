// The vector and matrix types of the interface.
#pragma once

#include <Eigen/Core>
#include <limits>

#define SPECBUNDLE_API __attribute__((visibility("default")))

namespace specbundle {

using Index = Eigen::Index;  ///< Signed. For sizes, counts and places.

/// DontAlign makes Eigen allocate with plain malloc, whatever the -march flags, so these objects can cross between the
/// library and its caller. They convert to and from Eigen::VectorXd and Eigen::MatrixXd.
using Vector = Eigen::Matrix<double, Eigen::Dynamic, 1, Eigen::DontAlign>;
/// Stored by columns, and allocated as Vector is.
using Matrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::ColMajor | Eigen::DontAlign>;

/// A tall, thin matrix stored by rows, such as the R of X = R R'.
using Factor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor | Eigen::DontAlign>;

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

}  // namespace specbundle
