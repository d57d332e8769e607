import { randomUUID } from "node:crypto";
import fs from "node:fs";
import { usageError } from "../operations/outcome.js";
import { commandData } from "../report/github.js";

const variableOf = (name: string) => `INPUT_${name.toUpperCase().replaceAll("-", "_")}`;

/** Inputs reach us as environment variables, and are never part of a script. */
export function input(name: string): string | undefined {
  return process.env[variableOf(name)]?.trim() || undefined;
}

export function flag(name: string, fallback = false): boolean {
  const value = input(name)?.toLowerCase();
  if (value === undefined || value === "auto") return fallback;
  if (value === "true" || value === "false") return value === "true";
  throw usageError(`the input ${name} must be true or false`, "correct it in the workflow");
}

export const listInput = (name: string) =>
  input(name)
    ?.split(/[\s,]+/)
    .filter(Boolean);

export function maskInLog(secret: string): void {
  const lines = secret
    .split(/\r?\n/)
    .map((line) => line.trim())
    .filter((line) => line !== "" && !line.startsWith("-----"));
  for (const line of lines) process.stdout.write(`::add-mask::${commandData(line)}\n`);
}

/** Masks an input, and takes it out of the environment that child processes inherit. */
export function secretInput(name: string): string | undefined {
  const variable = variableOf(name);
  const value = process.env[variable] || undefined;
  delete process.env[variable];
  if (value) maskInLog(value);
  return value;
}

function append(variable: string, text: string): void {
  const file = process.env[variable];
  if (file) fs.appendFileSync(file, text);
}

export function setOutput(name: string, value: string | number | boolean): void {
  const [text, delimiter] = [String(value), randomUUID()];
  append(
    "GITHUB_OUTPUT",
    /[\r\n]/.test(text) ? `${name}<<${delimiter}\n${text}\n${delimiter}\n` : `${name}=${text}\n`,
  );
}

export const addToSummary = (markdown: string) => append("GITHUB_STEP_SUMMARY", markdown);
