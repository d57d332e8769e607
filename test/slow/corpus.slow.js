import fs from "node:fs";
import path from "node:path";
import { expect } from "vitest";
import { CORPUS, corpusProject } from "../../bench/corpus.js";
import { client, packed, readZip, testWith, tree } from "../helpers/index.js";

/** Some of the servers need a newer Node than the oldest that mcpb runs on. */
const NODE = process.env.MCPB_TEST_NODES?.split(path.delimiter).at(-2) ?? process.execPath;
/** What these answer changes from run to run. */
const UNSTEADY =
  /^(get-env|get-resource-\w+|trigger-.*|get_(usage_stats|config|file_info|recent_tool_calls)|list_processes|start_search|list_searches)$/;
const SAMPLES = { string: "x", number: 1, integer: 1, boolean: true, array: [], object: {} };

const argumentsFor = ({ required = [], properties = {} }) =>
  Object.fromEntries(
    required.map((key) => [key, properties[key]?.enum?.[0] ?? SAMPLES[properties[key]?.type] ?? "x"]),
  );

/** Runs a bundle with no network and no other program, and gives all that it answers and each file that it has opened. */
async function observe({ file, manifest, names }) {
  const [folder, home] = [tree(await readZip(file)), tree()];
  for (const name of names) fs.utimesSync(path.join(folder, name), 0, 1);
  const { args, env } = manifest.server.mcp_config;
  const server = await client({
    command: "unshare",
    args: [
      "--map-root-user",
      "--net",
      "env",
      `PATH=${home}`,
      NODE,
      ...args.map((arg) => arg.replace("${__dirname}", folder)),
    ],
    env: { ...env, HOME: home, TMPDIR: home },
    cwd: home,
  });
  const settled = (request) => request.catch(({ code, message }) => ({ code, message }));
  const { resources: hasResources, prompts: hasPrompts } = server.getServerCapabilities();
  const { tools } = await server.listTools();
  const { resources = [] } = hasResources ? await settled(server.listResources()) : {};
  const answers = {
    version: server.getServerVersion(),
    instructions: server.getInstructions(),
    tools,
    resources,
    templates: hasResources && (await settled(server.listResourceTemplates())),
    prompts: hasPrompts && (await settled(server.listPrompts())),
  };
  for (const { uri } of resources) answers[uri] = await settled(server.readResource({ uri }));
  for (const { name, inputSchema } of tools.filter(({ annotations }) => annotations?.readOnlyHint)) {
    const call = server.callTool({ name, arguments: argumentsFor(inputSchema) }, undefined, {
      timeout: 3000,
    });
    const answer = await settled(call);
    if (!UNSTEADY.test(name)) answers[`call ${name}`] = answer;
  }
  await server.close();
  const text = JSON.stringify(answers).replaceAll(folder, "BUNDLE").replaceAll(home, "HOME");
  return {
    answers: JSON.parse(text),
    opened: names.filter((name) => fs.statSync(path.join(folder, name)).atimeMs > 0),
  };
}

testWith("unshare").each(CORPUS)("$name answers the same plain, trimmed and compiled", async (server) => {
  const root = corpusProject(server);
  const plain = await observe(await packed(root));
  expect(plain.answers.tools).not.toEqual([]);
  expect(plain.opened, "the file system must record reads").not.toEqual([]);

  const trimmed = await packed(root, ["--trim"]);
  expect(plain.opened.filter((name) => !trimmed.files[name])).toEqual([]);
  expect((await observe(trimmed)).answers).toEqual(plain.answers);
  expect((await observe(await packed(root, ["--bundle"]))).answers).toEqual(plain.answers);
});
