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

/** An unsigned Mach-O file with the two segments that signing needs. */
export function machO() {
  const bytes = Buffer.concat([
    executable("darwin-arm64").subarray(0, 32),
    Buffer.alloc(992),
    Buffer.alloc(9001, 7),
  ]);
  const segment = (at, size, name, start, length) => {
    bytes.writeUInt32LE(0x19, at);
    bytes.writeUInt32LE(size, at + 4);
    bytes.write(name, at + 8);
    bytes.writeUInt32LE(start, at + 40);
    bytes.writeUInt32LE(length, at + 48);
  };
  segment(32, 152, "__TEXT", 0, 8192);
  bytes.writeUInt32LE(1, 32 + 64);
  bytes.writeUInt32LE(1024, 32 + 72 + 48);
  segment(184, 72, "__LINKEDIT", 8192, bytes.length - 8192);
  bytes.writeUInt32LE(2, 16);
  bytes.writeUInt32LE(224, 20);
  return bytes;
}

/** Reads a Mach-O file's code directory, and checks that the signature ends the file. */
export function signatureOf(file) {
  let at = 32;
  while (file.readUInt32LE(at) !== 0x1d) at += file.readUInt32LE(at + 4);
  const blob = file.subarray(file.readUInt32LE(at + 8));
  if (blob.length !== file.readUInt32LE(at + 12)) throw new Error("the signature does not end the file");
  const directory = blob.subarray(blob.readUInt32BE(16));
  const hash = (_, page) => directory.subarray(directory.readUInt32BE(16) + page * 32).toString("hex", 0, 32);
  return {
    flags: directory.readUInt32BE(12),
    codeLimit: directory.readUInt32BE(32),
    hashes: Array.from({ length: directory.readUInt32BE(28) }, hash),
  };
}
