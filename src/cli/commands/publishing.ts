import type { Command } from "commander";
import type { AnnounceOptions } from "../../operations/announce.js";
import type { ServerJsonOptions } from "../../operations/server-json.js";
import { printableJson } from "../../report/printable.js";
import { announceSummary } from "../../report/summaries.js";
import { formatOf, report, STDERR, STDOUT, write, type FormatOptions } from "../output.js";
import { showProgress } from "../progress.js";

export function addServerJson(program: Command): void {
  program
    .command("server-json")
    .description("write the MCP registry's entry for bundles")
    .argument("<bundle...>")
    .option("--url <url>", "where each will be downloaded from; it may hold {file} and {version}")
    .option("--name <name>", "the registry name, such as io.github.owner/server")
    .option("--description <text>", "at most 100 characters (default: the manifest's)")
    .option("-o, --output <file>", "write or update this server.json, instead of printing")
    .action(async (bundles: string[], options: ServerJsonOptions & FormatOptions) => {
      const { serverJson } = await import("../../operations/server-json.js");
      const result = await serverJson({ ...options, bundles });
      // Stdout holds the entry alone, so that it can be redirected.
      report(result, options, ({ ok }) => (ok && options.output ? [`Wrote ${options.output}`] : []), STDERR);
      if (result.serverJson && !options.output && formatOf(options) === "text")
        write(STDOUT, printableJson(result.serverJson));
    });
}

export function addAnnounce(program: Command): void {
  program
    .command("announce")
    .description("tell the mpak registry of a release")
    .argument("<bundle>", "the same file as the release's asset")
    .option("--registry <url>", "the registry (default: https://registry.mpak.dev)")
    .option("--tag <tag>", "the release's tag (default: the workflow's, or v<version>)")
    .option("--os <system>", "darwin, linux, win32 or any (default: from the bundle)")
    .option("--arch <cpu>", "x64, arm64 or any (default: from the bundle)")
    .option("--dry-run", "print the request, and send nothing")
    .action(async (bundle: string, options: AnnounceOptions & FormatOptions) => {
      const { announce } = await import("../../operations/announce.js");
      report(await announce({ ...options, bundle, onProgress: showProgress }), options, announceSummary);
    });
}
