import type { S3Credentials } from "../location";

/** Keys are renewed this long before they expire, which allows for clocks that differ. */
const MARGIN_MS = 60_000;

type Provider = () => S3Credentials | undefined | Promise<S3Credentials | undefined>;

/** Holds the current keys. However many requests find them stale, the provider is asked once. */
export class Keyring {
  readonly #provide: Provider;
  #keys?: S3Credentials;
  #known = false;
  #asking?: Promise<void>;

  constructor(provide: Provider) {
    this.#provide = provide;
  }

  /** Undefined if requests go unsigned. */
  async current(): Promise<S3Credentials | undefined> {
    const expiration = this.#keys?.expiration;
    if (!this.#known || (expiration && new Date(expiration).getTime() - Date.now() < MARGIN_MS))
      await this.#ask();
    return this.#keys;
  }

  /** Asks again after the server called `refused` expired, and tells whether there are other keys now. */
  async renew(refused: S3Credentials): Promise<boolean> {
    if (this.#keys === refused) await this.#ask();
    return (
      this.#keys?.accessKeyId !== refused.accessKeyId || this.#keys.sessionToken !== refused.sessionToken
    );
  }

  #ask(): Promise<void> {
    this.#asking ??= this.#load().finally(() => {
      this.#asking = undefined;
    });
    return this.#asking;
  }

  async #load(): Promise<void> {
    const keys = await this.#provide();
    this.#keys = keys && checked(keys);
    this.#known = true;
  }
}

/** The id and the token go into headers, whose own errors would quote them. */
function checked({ accessKeyId, secretAccessKey, sessionToken, expiration }: S3Credentials): S3Credentials {
  const isPrintable = (text: unknown): boolean => typeof text === "string" && /^[\x20-\x7e]+$/.test(text);
  if (!isPrintable(accessKeyId) || !secretAccessKey || (sessionToken && !isPrintable(sessionToken))) {
    throw new TypeError(
      "S3 credentials need an accessKeyId and a secretAccessKey, and no line break in the id or token",
    );
  }
  return { accessKeyId, secretAccessKey, sessionToken, expiration };
}
