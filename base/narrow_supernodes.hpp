// CHOLMOD stores a supernode as a rectangle, so the dense last block of L takes twice the memory of its triangle. Cut
// into narrow supernodes, it takes hardly more than the triangle.
#pragma once

#include <cholmod.h>

#include <cstdint>

namespace specbundle {

/// For a supernodal factor with 64-bit indices that has no values yet.
void narrow_supernodes(cholmod_factor& factor, std::int64_t max_width, cholmod_common& common);

}  // namespace specbundle
