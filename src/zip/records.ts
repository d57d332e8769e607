import {
  CENTRAL,
  END,
  END64,
  FILE_TYPE,
  FLAG_UTF8,
  LOCAL,
  LOCATOR64,
  MAX_16,
  MAX_32,
  ZIP64_EXTRA_ID,
} from "./format.js";

export interface EntryRecord {
  name: Buffer;
  executable: boolean;
  dosTime: number;
  method: number;
  crc: number;
  size: number;
  compressedSize: number;
  offset: number;
}

const MADE_ON_UNIX = 3 << 8;
const VERSION = { plain: 20, zip64: 45 };
const NO_EXTRA = Buffer.alloc(0);
/** A large file's header is written before its compressed size is known, and deflate can add a little. */
const ZIP64_FROM = MAX_32 - 2 ** 24;

/** The UTC fields of a moment, held to the years that the format can store. */
export function dosTime(epochMs: number): number {
  const date = new Date(Math.min(Math.max(epochMs, Date.UTC(1980, 0, 1)), Date.UTC(2107, 11, 31)));
  const day = ((date.getUTCFullYear() - 1980) << 9) | ((date.getUTCMonth() + 1) << 5) | date.getUTCDate();
  return (
    day * 0x10000 + ((date.getUTCHours() << 11) | (date.getUTCMinutes() << 5) | (date.getUTCSeconds() >> 1))
  );
}

function zip64Extra(values: number[]): Buffer {
  if (values.length === 0) return NO_EXTRA;
  const extra = Buffer.alloc(4 + 8 * values.length);
  extra.writeUInt16LE(ZIP64_EXTRA_ID, 0);
  extra.writeUInt16LE(8 * values.length, 2);
  values.forEach((value, index) => extra.writeBigUInt64LE(BigInt(value), 4 + 8 * index));
  return extra;
}

function header(layout: typeof LOCAL | typeof CENTRAL, entry: EntryRecord, farOffset: number[]): Buffer {
  const large = entry.size >= ZIP64_FROM;
  const extra = zip64Extra(large ? [entry.size, entry.compressedSize, ...farOffset] : farOffset);
  const record = Buffer.allocUnsafe(layout.length + entry.name.length + extra.length).fill(
    0,
    0,
    layout.length,
  );
  record.writeUInt32LE(layout.signature, 0);
  record.writeUInt16LE(extra.length > 0 ? VERSION.zip64 : VERSION.plain, layout.versionNeeded);
  record.writeUInt16LE(FLAG_UTF8, layout.flags);
  record.writeUInt16LE(entry.method, layout.method);
  record.writeUInt32LE(entry.dosTime, layout.time);
  record.writeUInt32LE(entry.crc, layout.crc);
  record.writeUInt32LE(large ? MAX_32 : entry.compressedSize, layout.compressedSize);
  record.writeUInt32LE(large ? MAX_32 : entry.size, layout.size);
  record.writeUInt16LE(entry.name.length, layout.nameLength);
  record.writeUInt16LE(extra.length, layout.extraLength);
  record.set(entry.name, layout.length);
  record.set(extra, layout.length + entry.name.length);
  return record;
}

export function localHeader(entry: EntryRecord): Buffer {
  return header(LOCAL, entry, []);
}

export function centralHeader(entry: EntryRecord): Buffer {
  const record = header(CENTRAL, entry, entry.offset >= MAX_32 ? [entry.offset] : []);
  record.writeUInt16LE(MADE_ON_UNIX | VERSION.zip64, CENTRAL.versionMadeBy);
  record.writeUInt32LE(
    (FILE_TYPE.regular | (entry.executable ? 0o755 : 0o644)) * 0x10000,
    CENTRAL.attributes,
  );
  record.writeUInt32LE(Math.min(entry.offset, MAX_32), CENTRAL.localOffset);
  return record;
}

export function endRecords(entries: number, directoryOffset: number, directorySize: number): Buffer {
  const end = Buffer.alloc(END.length);
  end.writeUInt32LE(END.signature, 0);
  end.writeUInt16LE(Math.min(entries, MAX_16), END.entriesOnDisk);
  end.writeUInt16LE(Math.min(entries, MAX_16), END.entries);
  end.writeUInt32LE(Math.min(directorySize, MAX_32), END.directorySize);
  end.writeUInt32LE(Math.min(directoryOffset, MAX_32), END.directoryOffset);
  if (entries < MAX_16 && directoryOffset < MAX_32) return end;

  const end64 = Buffer.alloc(END64.length);
  end64.writeUInt32LE(END64.signature, 0);
  end64.writeBigUInt64LE(BigInt(END64.length - END64.versionMadeBy), END64.remainingLength);
  end64.writeUInt16LE(MADE_ON_UNIX | VERSION.zip64, END64.versionMadeBy);
  end64.writeUInt16LE(VERSION.zip64, END64.versionNeeded);
  end64.writeBigUInt64LE(BigInt(entries), END64.entriesOnDisk);
  end64.writeBigUInt64LE(BigInt(entries), END64.entries);
  end64.writeBigUInt64LE(BigInt(directorySize), END64.directorySize);
  end64.writeBigUInt64LE(BigInt(directoryOffset), END64.directoryOffset);
  const locator = Buffer.alloc(LOCATOR64.length);
  locator.writeUInt32LE(LOCATOR64.signature, 0);
  locator.writeBigUInt64LE(BigInt(directoryOffset + directorySize), LOCATOR64.endOffset);
  locator.writeUInt32LE(1, LOCATOR64.disks);
  return Buffer.concat([end64, locator, end]);
}
