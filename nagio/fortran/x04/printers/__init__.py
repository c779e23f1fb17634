"""NAG's matrix printers, under their short and long names, and `print_matrix`.

`general`, `packed` and `band` have the routines, and `calls` checks their arguments. `storage`
finds the entries, `cells` gives their text, `layout` or `matlab` places it, and `printing`
sends it.
"""

from nagio.fortran.x04.printers.band import x04cef, x04cff, x04def, x04dff
from nagio.fortran.x04.printers.general import x04caf, x04cbf, x04daf, x04dbf, x04eaf, x04ebf
from nagio.fortran.x04.printers.packed import x04ccf, x04cdf, x04dcf, x04ddf
from nagio.fortran.x04.printers.printing import print_matrix

nagf_file_print_matrix_real_gen = x04caf
nagf_file_print_matrix_real_gen_comp = x04cbf
nagf_file_print_matrix_complex_gen = x04daf
nagf_file_print_matrix_complex_gen_comp = x04dbf
nagf_file_print_matrix_integer = x04eaf
nagf_file_print_matrix_integer_comp = x04ebf
nagf_file_print_matrix_real_packed = x04ccf
nagf_file_print_matrix_real_packed_comp = x04cdf
nagf_file_print_matrix_complex_packed = x04dcf
nagf_file_print_matrix_complex_packed_comp = x04ddf
nagf_file_print_matrix_real_band = x04cef
nagf_file_print_matrix_real_band_comp = x04cff
nagf_file_print_matrix_complex_band = x04def
nagf_file_print_matrix_complex_band_comp = x04dff

__all__ = [
    "nagf_file_print_matrix_complex_band",
    "nagf_file_print_matrix_complex_band_comp",
    "nagf_file_print_matrix_complex_gen",
    "nagf_file_print_matrix_complex_gen_comp",
    "nagf_file_print_matrix_complex_packed",
    "nagf_file_print_matrix_complex_packed_comp",
    "nagf_file_print_matrix_integer",
    "nagf_file_print_matrix_integer_comp",
    "nagf_file_print_matrix_real_band",
    "nagf_file_print_matrix_real_band_comp",
    "nagf_file_print_matrix_real_gen",
    "nagf_file_print_matrix_real_gen_comp",
    "nagf_file_print_matrix_real_packed",
    "nagf_file_print_matrix_real_packed_comp",
    "print_matrix",
    "x04caf",
    "x04cbf",
    "x04ccf",
    "x04cdf",
    "x04cef",
    "x04cff",
    "x04daf",
    "x04dbf",
    "x04dcf",
    "x04ddf",
    "x04def",
    "x04dff",
    "x04eaf",
    "x04ebf",
]
