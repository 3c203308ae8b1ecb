/* max 2 X(0,1) with X(0,0) = 1 and X(1,1) <= 4, whose optimum is 4. */
#include <specbundle/specbundle.h>
#include <stdio.h>

int main(void) {
  const int64_t order = 2;
  const int32_t first = 0;
  const int32_t second = 1;
  const double one = 1;
  const char* kind = NULL;
  double bound = 0;

  specbundle_handle* handle = specbundle_new();
  const int failed = specbundle_set_blocks(handle, 1, &order) ||
                     specbundle_set_objective(handle, 1, &first, &second, &one) ||
                     specbundle_add_row(handle, 1, &first, &first, &one, SPECBUNDLE_EQUAL, 1, NULL) ||
                     specbundle_add_row(handle, 1, &second, &second, &one, SPECBUNDLE_AT_MOST, 4, NULL) ||
                     specbundle_set(handle, "tolerance", 1e-7) || specbundle_solve(handle) ||
                     specbundle_get_text(handle, "bound_kind", &kind) || specbundle_get_number(handle, "bound", &bound);
  if (failed) {
    fprintf(stderr, "%s\n", specbundle_message(handle));
  } else {
    printf("%s bound %.5f\n", kind, bound);
  }
  specbundle_free(handle);
  return failed;
}
