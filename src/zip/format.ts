// Record layouts from PKWARE's APPNOTE.TXT: each field's offset within its record.

export const LOCAL = {
  signature: 0x04034b50,
  versionNeeded: 4,
  flags: 6,
  method: 8,
  time: 10,
  crc: 14,
  compressedSize: 18,
  size: 22,
  nameLength: 26,
  extraLength: 28,
  length: 30,
} as const;

export const CENTRAL = {
  signature: 0x02014b50,
  versionMadeBy: 4,
  versionNeeded: 6,
  flags: 8,
  method: 10,
  time: 12,
  crc: 16,
  compressedSize: 20,
  size: 24,
  nameLength: 28,
  extraLength: 30,
  commentLength: 32,
  attributes: 38,
  localOffset: 42,
  length: 46,
} as const;

export const END = {
  signature: 0x06054b50,
  disk: 4,
  entriesOnDisk: 8,
  entries: 10,
  directorySize: 12,
  directoryOffset: 16,
  commentLength: 20,
  length: 22,
} as const;

export const END64 = {
  signature: 0x06064b50,
  remainingLength: 4,
  versionMadeBy: 12,
  versionNeeded: 14,
  entriesOnDisk: 24,
  entries: 32,
  directorySize: 40,
  directoryOffset: 48,
  length: 56,
} as const;

export const LOCATOR64 = { signature: 0x07064b50, endOffset: 8, disks: 16, length: 20 } as const;

export const END_MARKER = Buffer.from("PK\x05\x06", "latin1");
export const ZIP64_EXTRA_ID = 1;
export const MAX_16 = 0xffff;
export const MAX_32 = 0xffffffff;
export const STORED = 0;
export const DEFLATED = 8;
export const FLAG_ENCRYPTED = 1;
export const FLAG_UTF8 = 0x800;
export const FILE_TYPE = { mask: 0o170000, regular: 0o100000, folder: 0o040000 } as const;
