import { isSecretName, knownTokenAt } from "./secrets.js";

const ASSIGNMENT =
  /([A-Za-z_][\w.-]{1,60})\\?["']?[ \t]*(?:[:=]|value=)[ \t]*\\?["']?(?:Bearer |Basic )?([^\s"'\\,;<>(){}[\]]{8,4000})/g;
const PASSWORD_IN_URL = /\b[a-z][a-z\d+]{1,20}:\/\/[^\s/:@"']{0,100}:([^\s/@"'`]{6,200})@([\w.-]+)/g;
const MADE_UP =
  /example|sample|your|dummy|fake|mock|test|demo|change|replace|placeholder|redacted|insert|here$|secret|passw|token|api[-_]?key|foo|xxx|abc123|^abcde|12345|0000|\.\.\.|\*\*|[${}<>%]|^[./~]|^https?:|^\w+:\/\/|^(env|process|os|self|this|config|secrets)\./i;

/** Whether a value looks drawn at random, as a real secret is, and not like a word or a stand-in. */
export function looksRandom(value: string, shortest = 12): boolean {
  if (value.length < shortest || /\s/.test(value) || !/\d/.test(value) || !/[a-z]/i.test(value)) return false;
  // By chance, a long token may hold any short word.
  if (MADE_UP.test(value.length > 100 ? value.slice(0, 24) : value)) return false;
  return (value.match(/\d[a-z]|[a-z]\d/gi)?.length ?? 0) >= 3;
}

export interface SecretInText {
  what: "an access token" | "a URL with a password" | "a secret";
  offset: number;
}

export function passwordInUrl(text: string): SecretInText | undefined {
  for (const { 1: password = "", 2: host = "", index } of text.includes("://")
    ? text.matchAll(PASSWORD_IN_URL)
    : []) {
    const isChosen =
      /[a-z]/i.test(password) &&
      /[\d!#^&]/.test(password) &&
      !/^(pass|pw|my|user|admin|p[4@]ss|s3cr)/i.test(password);
    const isReal =
      !/^(localhost|127\.|host(name)?$)|(^|\.)example\.\w+$/.test(host) &&
      !MADE_UP.test(password) &&
      isChosen;
    if (isReal || looksRandom(password)) return { what: "a URL with a password", offset: index };
  }
  return undefined;
}

/** The first secret in a file of settings, in whatever syntax: JSON, TOML, YAML, INI, XML or a shell's. */
export function secretInText(text: string): SecretInText | undefined {
  const token = knownTokenAt(text);
  if (token !== undefined) return { what: "an access token", offset: token };
  const url = passwordInUrl(text);
  if (url || !/secret|token|pass|key|auth|credential/i.test(text)) return url;
  for (const { 1: name = "", 2: value = "", index } of text.matchAll(ASSIGNMENT))
    if (
      (isSecretName(name) || /^_?auth$|[-_]key$/i.test(name)) &&
      !/pub|hash|cache|sort|primary|partition/i.test(name) &&
      looksRandom(value)
    )
      return { what: "a secret", offset: index };
  return undefined;
}
