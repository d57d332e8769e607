import type * as V8 from "node:v8";
import { compileFunction } from "node:vm";
import { requireLazily } from "../../../support/own-package.js";
import type { Module } from "./module.js";
import { parserFault } from "./syntax-tree.js";

export type ModuleKind = "module" | "script";

export interface SyntaxFault {
  problem: string;
  /** In bytes. */
  offset: number;
}

/** What a syntax tree may cost. */
const HEAP_PER_CHARACTER = 120;
const COMMONJS_PARAMETERS = ["exports", "require", "module", "__filename", "__dirname"];

const textOf = (bytes: Buffer) =>
  bytes
    .toString()
    .replace(/^\ufeff/, "")
    .replace(/^#!/, "//");

/** V8 has no public way to check a module, but it checks a function's body at native speed. */
function asFunctionBody({ bytes, scan }: Pick<Module, "bytes" | "scan">): string {
  const parts: Buffer[] = [];
  let from = 0;
  for (const { range, replacement } of scan.moduleSyntax) {
    parts.push(bytes.subarray(from, range[0]), Buffer.from(replacement));
    from = range[1];
  }
  return `"use strict"; async function module() {\n${textOf(Buffer.concat([...parts, bytes.subarray(from)]))}\n}`;
}

function compiles(module: Pick<Module, "bytes" | "scan">, kind: ModuleKind): boolean {
  try {
    if (kind === "module") compileFunction(asFunctionBody(module));
    else compileFunction(textOf(module.bytes), COMMONJS_PARAMETERS);
    return true;
  } catch {
    return false;
  }
}

/**
 * Why a file is not JavaScript of this kind. Nothing in it is run. The running Node may be older than a host's, so
 * what it refuses is put to a parser that knows the latest syntax. With `isThorough`, every module is.
 */
export function syntaxFault(
  module: Pick<Module, "bytes" | "scan">,
  kind: ModuleKind,
  isThorough = false,
): SyntaxFault | undefined {
  if (!(isThorough && kind === "module") && compiles(module, kind)) return undefined;
  const { bytes } = module;
  if (
    bytes.length * HEAP_PER_CHARACTER >
    requireLazily<typeof V8>("node:v8").getHeapStatistics().heap_size_limit
  )
    return undefined;
  const text = textOf(bytes);
  const fault = parserFault(text, kind);
  const skipped = bytes.length - Buffer.byteLength(text);
  return (
    fault && {
      problem: fault.problem,
      offset: Math.max(0, skipped) + Buffer.byteLength(text.slice(0, fault.position)),
    }
  );
}

const MODULE_SYNTAX =
  /^(?:import|export)\b[^;"'(=]*["'][^"'\n]*["']|^export \{[^}]*\}|^export (default\b)?|\bimport\.meta\b/gm;

/** True for most sound files, without a scan. False tells nothing. */
export function isPlainlySound(bytes: Buffer, kind: ModuleKind | undefined): boolean {
  const text = textOf(bytes);
  const isModule = kind === undefined ? /^(import|export)\b/m.test(text) : kind === "module";
  const body = isModule
    ? `async function module() {\n${text.replace(MODULE_SYNTAX, (found, isDefault) => (isDefault ? "void " : found === "import.meta" ? "Object" : ""))}\n}`
    : text;
  try {
    return Boolean(compileFunction(body));
  } catch {
    return false;
  }
}
