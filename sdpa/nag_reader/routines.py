"""e04rdf and e04mxf. They stand here, and not in `sdpa.fortran`, to be had without a solver."""

from nagio import FileObjManager
from nagio.fortran.x04.ifail import Call
from nagio.support.arguments import integer
from sdpa.nag_reader.mps_file import read_mps_within
from sdpa.nag_reader.outputs import INTEGER, REAL, Array, NameArray, Outputs
from sdpa.nag_reader.sdpa_file import read_within

_MPS_SIZES = ("n", "m", "nnz", "ncolh", "nnzh", "lintvar")


def e04rdf(
    infile: int,
    maxnvar: int,
    maxnblk: int,
    maxnnz: int,
    filelst: int,
    cvec: Array | None,
    nnza: Array | None,
    irowa: Array | None,
    icola: Array | None,
    a: Array | None,
    blksizea: Array | None,
    ifail: int,
    *,
    io_manager: FileObjManager | None = None,
) -> tuple[int, int, int, int]:
    """Read a sparse SDPA file from a unit into the caller's arrays, as `sdp_read_sdpa` does.

    An array whose maximum is 0 may be None. The arrays change only if the call succeeds.

    Returns
    -------
    nvar, nblk, nnz, ifail : int
        With ``ifail`` 1, a maximum was too small and the sizes are those that are needed. With
        any other failure they are 0.
    """
    nvar = nblk = nnz = 0
    with Call("sdpa.fortran.e04rdf", ifail, io_manager) as call:
        maxnvar = integer(maxnvar, "maxnvar")
        maxnblk, maxnnz = integer(maxnblk, "maxnblk"), integer(maxnnz, "maxnnz")
        outputs = Outputs(
            cvec=(cvec, REAL, maxnvar),
            nnza=(nnza, INTEGER, maxnvar and maxnvar + 1),
            irowa=(irowa, INTEGER, maxnnz),
            icola=(icola, INTEGER, maxnnz),
            a=(a, REAL, maxnnz),
            blksizea=(blksizea, INTEGER, maxnblk),
        )
        data, warnings = read_within(infile, maxnvar, maxnblk, maxnnz, filelst, call)
        for warning in warnings:
            call.warn(warning)
        if call.ifail == 0:
            outputs.fill(data)
        nvar, nblk, nnz = data.nvar, data.nblk, data.nnz
    return nvar, nblk, nnz, call.ifail


def e04mxf(
    infile: int,
    maxn: int,
    maxm: int,
    maxnnz: int,
    maxncolh: int,
    maxnnzh: int,
    maxlintvar: int,
    mpslst: int,
    a: Array | None,
    irowa: Array | None,
    iccola: Array | None,
    bl: Array | None,
    bu: Array | None,
    pnames: list[str] | Array,
    crname: list[str] | Array | None,
    h: Array | None,
    irowh: Array | None,
    iccolh: Array | None,
    intvar: Array | None,
    ifail: int,
    *,
    io_manager: FileObjManager | None = None,
) -> tuple[int, int, int, int, int, int, int, int, int, int]:
    """Read an MPS file from a unit into the caller's arrays, as `miqp_mps_read` does.

    `pnames` and `crname` are lists, or NumPy arrays of strings. A size query touches no array, and
    all but `pnames` may then be None.

    Returns
    -------
    n, m, nnz, ncolh, nnzh, lintvar, iobj, nname, minmax, ifail : int
        With ``ifail`` 1, the file is not in the fixed format, and has been read all the same. With
        2, a maximum was too small and the sizes are those that are needed. With any other failure
        they are 0.
    """
    scalars = (0, 0, 0, 0, 0, 0, 0, 0, 0)
    with Call("sdpa.fortran.e04mxf", ifail, io_manager) as call:
        given = zip((maxn, maxm, maxnnz, maxncolh, maxnnzh, maxlintvar), _MPS_SIZES, strict=True)
        n, m, nnz, ncolh, nnzh, lintvar = (integer(value, f"max{name}") for value, name in given)
        is_read = min(n, m, nnz) >= 1 and min(ncolh, nnzh) >= 0
        outputs = Outputs(
            a=(a, REAL, is_read * nnz),
            irowa=(irowa, INTEGER, is_read * nnz),
            iccola=(iccola, INTEGER, is_read * (n + 1)),
            bl=(bl, REAL, is_read * (n + m)),
            bu=(bu, REAL, is_read * (n + m)),
            h=(h, REAL, is_read * nnzh),
            irowh=(irowh, INTEGER, is_read * nnzh),
            iccolh=(iccolh, INTEGER, is_read * (ncolh + 1) * (ncolh > 0 or iccolh is not None)),
            intvar=(intvar, INTEGER, is_read * lintvar),
        )
        chosen = NameArray(pnames, "pnames", 5)
        names = NameArray(crname, "crname", is_read * (n + m))
        data, warnings = read_mps_within(
            infile, n, m, nnz, ncolh, nnzh, lintvar, pnames[:5], mpslst, call
        )
        for warning in warnings:
            call.warn(warning)
        if data.nname:
            texts = chosen.checked(data.pnames), names.checked(data.crname)
            outputs.fill(data)
            chosen.fill(texts[0])
            names.fill(texts[1])
        scalars = (*data[:7], data.nname, data.minmax)
    return *scalars, call.ifail
