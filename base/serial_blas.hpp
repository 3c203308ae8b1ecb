// We link the OpenMP build of OpenBLAS, which a ThreadScope keeps to one thread. NumPy, or a system's settings, may
// load the pthread build in its place. That has one count of threads for the whole process.
#pragma once

namespace specbundle {

/// Keeps that count at 1 while any of these lives. It affects the whole process, so it is for interfaces to use.
class SerialBlas {
 public:
  SerialBlas();
  ~SerialBlas();
  SerialBlas(const SerialBlas&) = delete;
  SerialBlas& operator=(const SerialBlas&) = delete;
};

}  // namespace specbundle
