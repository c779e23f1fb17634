"""The readers under NAG's calling convention: maxima go in, and arrays of those lengths out."""

from sdpa.nag_reader.mps_file import MiqpMpsReadReturnData, miqp_mps_read, read_mps_within
from sdpa.nag_reader.sdpa_file import SdpReadSdpaReturnData, read_within, sdp_read_sdpa

__all__ = [
    "MiqpMpsReadReturnData",
    "SdpReadSdpaReturnData",
    "miqp_mps_read",
    "read_mps_within",
    "read_within",
    "sdp_read_sdpa",
]
