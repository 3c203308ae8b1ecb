// networkx's multiline adjacency list: "VERTEX COUNT", and then that many lines "NEIGHBOUR {ATTRIBUTES}".
#include "io/graph/attributes.hpp"
#include "io/graph/formats.hpp"
#include "io/graph/names.hpp"
#include "io/graph/table.hpp"

namespace specbundle::io {

ArcList read_multiline_list(const Source& source, const GraphFileOptions& options) {
  Table table(source);
  ArcList list;
  VertexNames names(list);
  EdgeAttributes attributes(list, options);
  const Record& row = table.row();
  while (table.next()) {
    const Place start = table.place();
    if (row.fields.size() != 2) start.fail("expected a vertex and the number of its neighbours");
    const int tail = names.vertex(start, row[0]);
    for (auto left = start.integer(row[1], "the number of neighbours", 0, kMaxEntries); left > 0; --left) {
      if (!table.next()) start.fail("the file ends before the neighbours of this vertex do");
      if (row.fields.size() != 2) table.place().fail("expected a neighbour and its attributes");
      list.add(table.place(), {tail, names.vertex(table.place(), row[0]), {1}, row.line});
      attributes.add_dictionary(table.place(), row[1]);
    }
  }
  attributes.set_weights(source);
  list.fit = list.arcs.empty() ? Fit::strained : Fit::confirmed;
  order_integer_names(list);
  return list;
}

}  // namespace specbundle::io
