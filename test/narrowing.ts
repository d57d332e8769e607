// Checking `ok` shows which fields are there. This is compiled, and never run.
import * as mcpb from "mcpb-toolchain";

export async function fields(bundle: string): Promise<string[]> {
  const signed = await mcpb.sign({ bundle, signal: AbortSignal.timeout(1000) });
  const seen = await mcpb.inspect({ target: bundle });
  const unpacked = await mcpb.unpack({ bundle });
  // @ts-expect-error Until `ok` is checked, there may be no signature.
  void signed.signature.fingerprint;
  if (!signed.ok || !seen.ok || !unpacked.ok) return [];
  return [signed.signature.fingerprint, seen.manifest.name, seen.signature.status, unpacked.directory];
}
