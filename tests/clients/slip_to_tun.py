"""Passes packets between SLIP on a pseudo-terminal and a TUN device, so that the kernel judges them.

Usage, inside a network namespace of its own: slip_to_tun.py LINK ADDRESS/BITS
"""
import fcntl
import os
import select
import struct
import subprocess
import sys
import tty

END, ESC = b"\xc0", b"\xdb"
TUNSETIFF, IFF_TUN_WITHOUT_HEADER = 0x400454CA, 0x1001


def main(link: str, address: str) -> None:
    tun = os.open("/dev/net/tun", os.O_RDWR)
    fcntl.ioctl(tun, TUNSETIFF, struct.pack("16sH", b"slip0", IFF_TUN_WITHOUT_HEADER))
    subprocess.run(["ip", "address", "add", address, "dev", "slip0"], check=True)
    subprocess.run(["ip", "link", "set", "slip0", "up"], check=True)
    line, other_end = os.openpty()
    tty.setraw(other_end)
    os.symlink(os.ttyname(other_end), link)
    print("ready", flush=True)
    rest = b""
    while True:
        ready = select.select([line, tun], [], [])[0]
        if tun in ready:
            os.write(line, END + os.read(tun, 2000).replace(ESC, ESC + b"\xdd").replace(END, ESC + b"\xdc") + END)
        if line in ready:
            *frames, rest = (rest + os.read(line, 2000)).split(END)
            for frame in filter(None, frames):
                os.write(tun, frame.replace(ESC + b"\xdc", END).replace(ESC + b"\xdd", ESC))


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2])
