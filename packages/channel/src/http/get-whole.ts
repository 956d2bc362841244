import { Exchange } from "./exchange";
import { type Link, withRetries } from "./retries";

/**
 * Sends a GET without a range, and gives the answer to `consume`. After a setback both start again.
 * If the body has a Content-Encoding, that is undone strictly.
 */
export function getWhole<T>(
  link: Link,
  signal: AbortSignal | undefined,
  consume: (exchange: Exchange) => Promise<T>,
): Promise<T> {
  return withRetries(link, signal, async ({ isRepeat }) => {
    const exchange = await Exchange.start(
      link,
      { method: "GET", headers: {}, encoded: true, isRepeat },
      signal,
    );
    const stop = exchange.cancelOn(signal);
    return consume(exchange).finally(() => {
      stop();
      exchange.cancel();
    });
  });
}
