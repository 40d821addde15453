// One small history in each code's format: two sinks at the times 1, 2 and 3.
#pragma once

#include <string>

namespace infall::test {

inline const std::string flash_header =
    "   [00]part_tag   [01]time   [02]posx   [03]posy   [04]posz   [05]velx   [06]vely   [07]velz"
    "   [08]accelx   [09]accely   [10]accelz   [11]anglx   [12]angly   [13]anglz   [14]mass"
    "   [15]mdot   [16]ptime\n";

inline std::string flash_row(int tag, const std::string& time, const std::string& mass) {
  return std::string(3, ' ').append(std::to_string(tag)) + "  " + time +
         "  1.0E+00 -2.0E+00  3.0E+00  4.0D+00  5.0E+00  6.00-123  0.0E+00  0.0E+00  0.0E+00"
         "  0.0E+00  0.0E+00  0.0E+00  " +
         mass + "  9.0E+00  1.0E+00\n";
}

/// Restarted from time 1, after it had reached 2.
inline const std::string flash_sample =
    flash_header + flash_row(131073, "1.0E+00", "1.0E+01") +
    flash_row(65537, "1.0E+00", "5.0E+00") + flash_row(131073, "2.0E+00", "9.9E+01") +
    flash_row(65537, "2.0E+00", "9.9E+01") + flash_header +
    flash_row(131073, "2.0E+00", "2.0E+01") + flash_row(65537, "2.0E+00", "6.0E+00") +
    flash_row(131073, "3.0E+00", "3.0E+01") + flash_row(65537, "3.0E+00", "7.0E+00");

inline const std::string phantom_header =
    "# [01        time]   [02           x]   [03           y]   [04           z]   [05        mass]"
    "   [06          vx]   [07          vy]   [08          vz]   [09     sink ID]   [10   "
    "nptmass]\n";

/// As PREFIX01.sink.
inline const std::string phantom_sample =
    "Each sink has its own rows in this file\n" + phantom_header +
    " 1.0E+00  1.0E+00 2.0E+00 3.0E+00  1.0E+01  4.0E+00 5.0E+00 6.0E+00   1   2\n"
    " 1.0E+00 -1.0E+00 0.0E+00 0.0E+00  5.0E+00  0.0E+00 0.0E+00 0.0E+00   2   2\n"
    " 2.0E+00  1.0E+00 2.0E+00 3.0E+00  2.0E+01  4.0E+00 5.0E+00 6.0E+00   1   2\n"
    " 2.0E+00 -1.0E+00 0.0E+00 0.0E+00  6.0E+00  0.0E+00 0.0E+00 0.0E+00   2   2\n"
    " 3.0E+00  1.0E+00 2.0E+00 3.0E+00  3.0E+01  4.0E+00 5.0E+00 6.0E+00   1   2\n"
    " 3.0E+00 -1.0E+00 0.0E+00 0.0E+00  7.0E+00  0.0E+00 0.0E+00 0.0E+00   2   2\n";

/// One output of the three.
inline std::string ramses_sinks(int time) {
  return std::string(
             " # id,msink,x,y,z,vx,vy,vz,tform,acc_rate,cs**2,level \n"
             " # 1,m,l,l,l,l t**-1,l t**-1,l t**-1,t,m t**-1,l**2 t**-2,1\n"
             "   1,  ")
             .append(std::to_string(time)) +
         ".0E+01, 2.0E+00, 1.0E+00, 1.5E+00, 4.0E+00, 5.0E+00, 6.0E+00, 5.0E-01, 9.0E+00, 1.0, 9\n"
         "   2,  " +
         std::to_string(4 + time) +
         ".0E+00, 1.0E+00, 1.0E+00, 1.0E+00, 0.0E+00, 0.0E+00, 0.0E+00, 5.0E-01, 9.0E+00, 1.0, 9\n";
}

inline std::string ramses_info(int time) {
  return std::string("ncpu        =          1\n\nboxlen      =  0.200E+01\ntime        =  0.")
             .append(std::to_string(time)) +
         "00E+01\naexp        =  0.100E+01\nunit_l      =  0.100E+03\nunit_d      =  0.150E+08\n"
         "unit_t      =  0.100E+01\n\nordering type=hilbert\n";
}

inline const std::string spreadsheet_sample =
    "Run 7;;;\r\n\r\n\"Sink ID\";Time [yr];Mass (Msun);Remark\r\n"
    "1;1,0;10;formed\r\n2;1,0;5;\r\n1;2,0;20;\r\n2;2,0;6;\"a; "
    "b\"\r\n1;3,0;30;\r\n2;3,0;7;\r\n;;;\r\n";

}  // namespace infall::test
