"""An outside client: asks an indicator for its BASE record with pyserial, and prints the net weight."""

import sys

import serial


def main(port_name: str) -> int:
    with serial.Serial(port_name, 9600, timeout=5) as port:
        port.write(b"$")
        record: bytes = port.read_until(b"\r")
    if len(record) != 31:
        return 1
    print(record[9:16].decode("ascii").strip())
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
