// Which proxy a request goes through. The variables are read as curl reads them. No I/O.
import { BlockList, isIP } from "node:net";

const LOOPBACK = ["localhost", "127.0.0.1", "::1"];

type Variables = Record<string, string | undefined>;

/** Lower case goes first. */
const either = (variables: Variables, name: string): string | undefined =>
  variables[name] || variables[name.toUpperCase()] || undefined;

/** The proxy for `url`; "direct" if there is one that this host is exempt from; undefined if there is none. */
export function chooseProxy(
  url: URL,
  option: boolean | string | undefined,
  variables: Variables,
): URL | "direct" | undefined {
  if (!option) return undefined;
  const name = url.protocol === "https:" ? "https_proxy" : "http_proxy";
  const address = option === true ? either(variables, name) : option;
  if (!address) return undefined;
  const exempt = option === true ? (either(variables, "no_proxy") ?? "").toLowerCase().split(/[\s,]+/) : [];
  const host = bareHost(url.hostname);
  const port = url.port || (url.protocol === "https:" ? "443" : "80");
  if (LOOPBACK.includes(host) || exempt.some((entry) => covers(entry, host, port))) return "direct";
  return parseProxy(address, option === true ? `The variable ${name}` : "The option proxy");
}

/** Without the brackets of an IPv6 address, or the dot that may end a name. */
export const bareHost = (host: string): string => host.replace(/^\[|\]$|\.$/g, "");

/** The address is never quoted: it may hold a password. */
function parseProxy(address: string, what: string): URL {
  const text = address.includes("://") ? address : `http://${address}`;
  const proxy = URL.canParse(text) ? new URL(text) : undefined;
  // A password with a bare / ? or # would be taken for a host and a path, and be shown as one.
  if (
    proxy &&
    /^https?:$/.test(proxy.protocol) &&
    !`${proxy.pathname}${proxy.search}${proxy.hash}`.includes("@")
  )
    return proxy;
  throw new TypeError(
    `${what} must be an address such as http://proxy.example.org:3128, with any password percent-encoded; SOCKS is not supported`,
  );
}

/** Whether an entry of `no_proxy` stands for this host: `*`, a domain, an address or a block of them. */
function covers(entry: string, host: string, port: string): boolean {
  if (entry === "*") return true;
  if (entry.includes("/")) return isInBlock(entry, host);
  const [, name = entry, onlyPort = port] = (!isIP(entry) && /^(.+):(\d+)$/.exec(entry)) || [];
  const domain = bareHost(name).replace(/^\*?\./, "");
  if (domain === "" || onlyPort !== port) return false;
  return host === domain || (!isIP(host) && host.endsWith(`.${domain}`));
}

function isInBlock(entry: string, host: string): boolean {
  const [, network = "", bits] = /^(.+)\/(\d+)$/.exec(entry) ?? [];
  const version = isIP(network);
  if (version === 0 || version !== isIP(host) || Number(bits) > (version === 4 ? 32 : 128)) return false;
  const family = version === 4 ? "ipv4" : "ipv6";
  const block = new BlockList();
  block.addSubnet(network, Number(bits), family);
  return block.check(host, family);
}
