const CPUS = {
  linux: { x64: 0x3e, arm64: 0xb7 },
  win32: { x64: 0x8664, arm64: 0xaa64 },
  darwin: { x64: 0x01000007, arm64: 0x0100000c },
};

/** The header of an executable for a target, for systems whose programs cannot be built here. */
export function executable(target) {
  const [system, cpu] = target.split("-");
  const bytes = Buffer.alloc(256);
  if (cpu === "universal") {
    bytes.writeUInt32BE(0xcafebabe, 0);
    bytes.writeUInt32BE(2, 4);
    bytes.writeUInt32BE(CPUS.darwin.x64, 8);
    bytes.writeUInt32BE(CPUS.darwin.arm64, 28);
  } else if (system === "linux") {
    bytes.write("\x7fELF\x02\x01\x01", "latin1");
    bytes.writeUInt16LE(2, 16);
    bytes.writeUInt16LE(CPUS.linux[cpu], 18);
  } else if (system === "win32") {
    bytes.write("MZ");
    bytes.writeUInt32LE(0x80, 0x3c);
    bytes.write("PE", 0x80);
    bytes.writeUInt16LE(CPUS.win32[cpu], 0x84);
  } else {
    bytes.writeUInt32LE(0xfeedfacf, 0);
    bytes.writeUInt32LE(CPUS.darwin[cpu], 4);
    bytes.writeUInt32LE(2, 12);
  }
  return bytes;
}
