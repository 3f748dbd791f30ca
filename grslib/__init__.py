from grslib.codes.grs import GRSCode
from grslib.codes.linear import LinearCode
from grslib.codes.classical import *
from grslib.decoding.lcosd import LCOSD
from grslib.decoding.erasure import ErasureDecoder
