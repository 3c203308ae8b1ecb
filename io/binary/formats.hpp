// The formats of a binary program with rows. docs/formats.md describes each.
#pragma once

#include <array>

#include "io/binary/program_text.hpp"

namespace specbundle::io {

/// As --format spells them, in the order of ProgramFormat.
inline constexpr std::array<std::string_view, 7> kProgramFormatNames = {"auto",  "lp", "mps",   "opb",
                                                                        "qplib", "bc", "qaplib"};

void read_lp(ProgramText& text);
void read_mps(ProgramText& text);
void read_opb(ProgramText& text);
void read_qplib(ProgramText& text);
void read_biqcrunch(ProgramText& text);
void read_qaplib(ProgramText& text);

/// `automatic` if the top of the decoded file shows none.
ProgramFormat marked_program_format(const Source& source);

ProgramFile parse_program(Source source, ProgramFormat format);

}  // namespace specbundle::io
