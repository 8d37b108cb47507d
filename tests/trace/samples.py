"""Inputs that the tests and the fuzzer's seeds share."""

import io
import tarfile
import zipfile

from writers import FETCH as F
from writers import INSTRUCTIONS as N
from writers import LOAD as L
from writers import STORE as S

# Text, the format that is detected, the accesses, and the counts of what is left out.
READABLE = [
    ("I  00401000,3\nSB 00401000\n M 10,4 \n--7-- note\n S ff,160\n", "lackey",
     [(F, 0x401000, 3), (L, 16, 4), (S, 16, 4), (S, 255, 160)], {}),
    ("==7== Lackey\n==7== Exit code: 0\n", "lackey", [], {}),
    (" L 10,1", "lackey", [(L, 16, 1)], {}),
    (" L\t10\t16\n S\t20\t8\n", "lackey", [(L, 16, 16), (S, 32, 8)], {}),
    ("2 40017c 27a50004\n3 0x3eb syscall\n4 0\n5 a0\n", "din",
     [(F, 0x40017c, 4), (L, 0x3e8, 4)], {"flushes": 2}),
    ('"0";"1a0"\n"1";"1b0"\n', "din", [(L, 0x1a0, 4), (S, 0x1b0, 4)], {}),
    ("r 1001 10 note\nM 2002 a\nc 0 0\nv 30 4\n", "xdin",
     [(L, 0x1001, 16), (L, 0x2002, 10)], {"flushes": 2}),
    ("0x10: R 0x20\n0x11: W (nil)\n0x12: R 0x30; TID: 7\n[99]: W 0x40\n#eof\n", "pin",
     [(L, 32, 1), (S, 0, 1), (L, 48, 1), (S, 64, 1)], {}),
    ("00401000: R 0012FF40\n", "pin", [(L, 0x12ff40, 1)], {}),
    ("l 0x1fffff58 6\ns 0x10 9\n", "rw", [(L, 0x1fffff58, 1), (S, 16, 1)], {}),
    ("l 1fffff58 6\ns 10 9\n", "rw", [(L, 0x1fffff58, 1), (S, 16, 1)], {}),
    ("Read 0x10 # first\nSTORE 0X20\nm 0x30\nprefetch 0x40\n", "rw",
     [(L, 16, 1), (S, 32, 1), (L, 48, 1), (S, 48, 1)], {"prefetches": 1}),
    ("r 0xffffffffffffffff\nw 0x000000000000000000\n", "rw", [(L, 2**64 - 1, 1), (S, 0, 1)], {}),
    ("LD 4096\nST 0x10\n", "ramulator2", [(L, 4096, 1), (S, 16, 1)], {}),
    ("0x77ad0 I\n0x40868 D\n", "hex", [(F, 0x77ad0, 1), (L, 0x40868, 1)], {}),
    ("1000\n10a0\n", "hex", [(L, 0x1000, 1), (L, 0x10a0, 1)], {}),
    ("13 4096 W\n0 64 R\n27 128\n", "ramulator-cpu",
     [(N, 0, 14), (S, 4096, 1), (N, 0, 1), (L, 64, 1), (N, 0, 28), (L, 128, 1)], {}),
    ("0x10 P_FETCH 1\n0x20 P_MEM_RD 2\n0x30 P_LOCK_RD 3\n0x40 P_MEM_WR 4\n0x50 BOFF 5\n", "dramsim",
     [(F, 16, 1), (L, 32, 1), (L, 48, 1), (S, 64, 1), (S, 80, 1)], {}),
    ("pc\tAddress\tis_write\n0x1\t0x10\tTrue\n0x2\t0x20\t0\n", "csv", [(S, 16, 1), (L, 32, 1)], {}),
    (',addr,note,"Size (bytes)"\n0,0x10,"a, ""b""",16.0\n1,"0x20",,8,\n', "csv",
     [(L, 16, 16), (L, 32, 8)], {}),
    ("Address (decimal);what\n10;Read\n20;Write\n", "csv", [(L, 10, 1), (S, 20, 1)], {}),
    ("# op,paddr,vaddr\nw,0x10,0x20\n", "csv", [(S, 32, 1)], {}),
    ("op address size\nr 0x10 16\n", "csv", [(L, 16, 16)], {}),
    ("address\n0x10\n0x20\n", "csv", [(L, 16, 1), (L, 32, 1)], {}),
    ("address,op\n", "csv", [], {}),
    ("how,address\nw,0x10\naddress\n0x20\naddress,how\n0x30,w\n", "csv",
     [(S, 16, 1), (L, 32, 1), (S, 48, 1)], {}),
    ("label,address\n0,1a0\n2,1b0\n", "din", [(L, 0x1a0, 4), (F, 0x1b0, 4)], {"ignored": 1}),
    ("10: system.cpu: T0 : 0x400 @f.part.0    : push rbp\n"
     "10: system.cpu: T0 : 0x400 @f.part.0. 0 :   PUSH : st rbp : MemWrite :  D=0x1 A=0x7f0\n"
     "15: system.cpu.icache: access for ReadReq\n"
     "20: system.cpu A0 T0 : @main+4    : ld1 : SimdUnitStrideLoad :  A=0x20  flags=(IsLoad)\n"
     "30: system.cpu: T0 : 0x408    : amoadd : IntAlu :  D=0x1 A=0x30\n"
     "40: system.cpu: T0 : 0x40c    : ldrne : MemRead :  Predicated False\n", "gem5-exec",
     [(F, 0x400, 1), (S, 0x7f0, 1), (N, 0, 1), (L, 32, 1), (F, 0x408, 1), (F, 0x40c, 1)],
     {"ignored": 3}),
    ("0: global: Write from functional of size 64 on address 0x40 C\n"
     "0: global: 00000000  7f 45 4c 46\n00000010  02 00 3e 00\n"
     "5: cpu: x5: global: Read/Write from cpu.data of size 4 on address 0 data 0x1 U\n",
     "gem5-memory", [(L, 0, 4), (S, 0, 4)], {"ignored": 2}),
    ("Output format:\n<--record#-> <--instr#->: <---tid---> <record details>\n------------\n"
     "1 0: 77 <marker: version 7>\n2 1: 77 ifetch 10 byte(s) @ 0x400 48 b8 00 mov\n"
     "                 00 00 00\n3 1: 77 prefetch-r-L1 1 byte(s) @ 0x10 by PC 0x400\n"
     "4 1: 77 non-fetched 2 byte(s) @ 0x40a f3 aa\n5 1: 77 write 0 byte(s) @ 0x20 by PC 0x40a\n"
     "6 1: 77 dflush 64 byte(s) @ 0x40\n7 1: 77 <thread 77 exited>\nView tool results:\n"
     "   1 : total instructions\n", "drmemtrace-view",
     [(F, 0x400, 10), (S, 32, 1)], {"prefetches": 1, "flushes": 1, "ignored": 1}),
    ("Format: <instr address>,<(r)ead/(w)rite>,<data size>,<data address>\n0x400,w,16,0x70\n",
     "memtrace", [(S, 0x70, 16)], {}),
    ("0x400:  2, rep movs\n0x70:  8, r\n0x402:  2, repne scas\n", "memtrace",
     [(F, 0x400, 2), (L, 0x70, 8), (F, 0x402, 2)], {}),
    ('0, 0x80, 0xb510, "push {r4, lr}", store, 0x100, RAM, store, 0x104, RAM, sp -> 0x100\n'
     '1, 0x82, 0x0, "load, 0x1"\n\n', "qemu",
     [(F, 0x80, 1), (S, 0x100, 1), (S, 0x104, 1), (F, 0x82, 1)], {}),
    ('"0","0x80","0x1","ldr r0","load","0x100"\n', "qemu", [(F, 0x80, 1), (L, 0x100, 1)], {}),
    ("core   0: 0x10 (0x0062a2af) amoadd.w t0, t1, (t0)\n"
     "core   0: 3 0x10 (0x0062a2af) x5  0x00000001 mem 0x40 mem 0x40 0x00000002\n"
     "core1000: 3 0x14 (0x4501) x10 0x00000000\n3 0x16 (0x4501)\n", "spike",
     [(F, 16, 4), (L, 64, 1), (S, 64, 4), (F, 20, 2), (F, 22, 2)], {}),
]


class Unseekable(io.BytesIO):
    def seek(self, *arguments):
        raise OSError


def zip_of(members, method=zipfile.ZIP_DEFLATED, buffer=io.BytesIO, zip64=False):
    made = buffer()
    with zipfile.ZipFile(made, "w", method) as archive:
        for name, data in members.items():
            with archive.open(name, "w", force_zip64=zip64) as member:
                member.write(data)
    return made.getvalue()


def tar_of(members, style=tarfile.GNU_FORMAT):
    made = io.BytesIO()
    with tarfile.open(fileobj=made, mode="w", format=style) as archive:
        for name, data in members.items():
            member = tarfile.TarInfo(name)
            member.size, member.mtime = len(data), 0.5
            member.type = tarfile.DIRTYPE if name.endswith("/") else tarfile.REGTYPE
            archive.addfile(member, io.BytesIO(data))
    return made.getvalue()
