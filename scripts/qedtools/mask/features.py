"""The optional features of x86-64 that the library uses: their bits and their instructions."""

import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Feature:
    """A feature, where CPUID reports it, and the instructions that need it."""

    # As /proc/cpuinfo spells it.
    name: str
    leaf: int
    register: str
    bit: int
    # Matches the start of an instruction's form.
    forms: str
    # The compiler uses it only here and there, so a test need not reach any of its instructions.
    is_incidental: bool = False

    def is_needed_by(self, form: str) -> bool:
        """Say whether an instruction of that form is illegal without the feature."""
        return re.match(self.forms, form) is not None


_ENCODINGS = {"62": "evex", "c4": "vex", "c5": "vex"}


def form_of(first_byte: str, text: str) -> str:
    """Reduce a disassembled instruction to its encoding, its mnemonic and its widest register."""
    mnemonic = text.removeprefix("{evex} ").partition(" ")[0]
    width = (
        "zmm" if "%zmm" in text else "ymm" if "%ymm" in text else "xmm" if "%xmm" in text else ""
    )
    return f"{_ENCODINGS.get(first_byte, 'plain')} {mnemonic} {width}"


_SSSE3 = r"pshufb|palignr|pabs[bwd]|psign[bwd]|phadds?[wd]|phsubs?[wd]|pmaddubsw|pmulhrsw"
_SSE4_1 = (
    r"p?blend\w+|p(insr|extr)[bdq]|ptest|pmov[sz]x\w+|pmul(ld|dq)|pcmpeqq|packusdw"
    r"|p(min|max)(sb|sd|uw|ud)|(insert|extract)ps"
)
_AVX512BW = (
    r"evex (vp(?!mov)\w+[bw]|vpmov(wb|[sz]xbw|[bw]2m|m2[bw])|vmovdqu(8|16)|vpmaddwd|vpalignr) "
    r"|vex k\w+[dq] "
)

FEATURES = (
    Feature("ssse3", 1, "ecx", 9, rf"plain ({_SSSE3}) "),
    Feature("sse4_1", 1, "ecx", 19, rf"plain ({_SSE4_1}) ", is_incidental=True),
    Feature("popcnt", 1, "ecx", 23, r"plain popcnt"),
    Feature("aes", 1, "ecx", 25, r"\w+ v?aes"),
    Feature("pclmulqdq", 1, "ecx", 1, r"\w+ v?pclmul"),
    Feature("sha_ni", 7, "ebx", 29, r"plain sha(1|256)"),
    Feature("avx", 1, "ecx", 28, r"e?vex v"),
    Feature("avx2", 7, "ebx", 5, r"evex |vex (vp(?!test|ermil|erm2f)\w+ ymm|vpbroadcast|v\w+i128)"),
    Feature("bmi1", 7, "ebx", 3, r"vex (andn|bextr|blsi|blsmsk|blsr)"),
    Feature("bmi2", 7, "ebx", 8, r"vex (bzhi|mulx|pdep|pext|rorx|sarx|shlx|shrx)"),
    Feature("vaes", 7, "ecx", 9, r"evex vaes|vex vaes\w+ ymm"),
    Feature("vpclmulqdq", 7, "ecx", 10, r"evex vpclmul|vex vpclmul\w+ ymm"),
    Feature("avx512f", 7, "ebx", 16, r"evex |vex k"),
    Feature("avx512vl", 7, "ebx", 31, r"evex (?!vmov[dq] |vp(insr|extr))\w+ [xy]mm"),
    Feature("avx512bw", 7, "ebx", 30, _AVX512BW),
    Feature("avx512vbmi", 7, "ecx", 1, r"evex (vperm(i2|t2)?b|vpmultishiftqb) "),
    Feature("avx512_vbmi2", 7, "ecx", 6, r"evex (vp(compress|expand)[bw]|vpsh[lr]dv?[wdq]) "),
    Feature("avx512ifma", 7, "ebx", 21, r"evex vpmadd52"),
)
