// Where a request's connection comes from: straight to the host, or through a proxy.
import http, { type ClientRequest } from "node:http";
import https, { type RequestOptions } from "node:https";
import { isIP } from "node:net";
import { createSecureContext, type SecureContext } from "node:tls";
import { takeBasicAuthorization } from "../headers";
import { bareHost } from "./proxy-choice";

/** An idle connection is dropped before the five seconds after which many servers drop it. */
const POOLING = { keepAlive: true, timeout: 4000 };

/** What differs from a direct connection that trusts Node's own certificate authorities. */
export interface Way {
  proxy?: URL;
  /** The authorities to trust instead, as PEM. */
  ca?: string;
}

/** Makes a request, which has yet to be ended. */
export type Starter = (options: { method: string; headers: Record<string, string> }) => ClientRequest;

/** The connections of one way. Those of two ways are never mixed. */
interface Pool {
  plain: http.Agent;
  secure: https.Agent;
  tunnels?: Promise<https.Agent>;
  secureContext?: SecureContext;
}

const pools = new Map<string | undefined, Map<string | undefined, Pool>>();

function poolOf({ proxy, ca }: Way): Pool {
  const byProxy = pools.get(ca) ?? new Map<string | undefined, Pool>();
  const pool = byProxy.get(proxy?.href) ?? {
    plain: new http.Agent(POOLING),
    secure: new https.Agent(POOLING),
    secureContext: ca === undefined ? undefined : createSecureContext({ ca }),
  };
  pools.set(ca, byProxy.set(proxy?.href, pool));
  return pool;
}

export async function starterFor(url: URL, way: Way, signal: AbortSignal): Promise<Starter> {
  const pool = poolOf(way);
  const { secureContext } = pool;
  const send = (to: URL, options: RequestOptions): ClientRequest =>
    to.protocol === "https:"
      ? https.request(to, { agent: pool.secure, ...options })
      : http.request(to, { agent: pool.plain, ...options });
  if (!way.proxy) return (options) => send(url, { ...options, ...(secureContext && { secureContext }) });

  const proxy = new URL(way.proxy);
  const basic = takeBasicAuthorization(proxy);
  const forProxy: Record<string, string> = basic ? { "proxy-authorization": basic } : {};
  if (url.protocol === "http:") {
    // The proxy is asked for the whole address (RFC 9112, 3.2.2). Its certificate has its own name, not the Host's.
    const servername = isIP(bareHost(proxy.hostname)) ? "" : proxy.hostname;
    return ({ method, headers }) =>
      send(proxy, {
        method,
        servername,
        path: url.href,
        headers: { ...headers, ...forProxy, host: url.host },
      });
  }

  pool.tunnels ??= import("./tunnel").then(({ tunnelAgent }) => tunnelAgent(proxy, forProxy, POOLING));
  const tunnelled: RequestOptions & { secureContext?: SecureContext; tunnelSignal: AbortSignal } = {
    agent: await pool.tunnels,
    secureContext,
    tunnelSignal: signal,
  };
  return (options) => send(url, { ...options, ...tunnelled });
}
