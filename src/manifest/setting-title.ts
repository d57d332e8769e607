const ACRONYM = /^(api|url|uri|id|db|http|ssl|tls|aws|sql|mcp)$/;

/** "API key" from "api_key", "apiKey" or "API_KEY". */
export function titleFromKey(key: string): string {
  const words = key
    .replace(/([a-z0-9])([A-Z])/g, "$1 $2")
    .toLowerCase()
    .split(/[\s_.-]+/)
    .filter(Boolean);
  const title = words.map((word) => (ACRONYM.test(word) ? word.toUpperCase() : word)).join(" ");
  return title.charAt(0).toUpperCase() + title.slice(1);
}
