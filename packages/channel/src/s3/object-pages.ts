// Requests for the pages of a listing.
import { XioError } from "../error";
import { getWhole } from "../http/get-whole";
import { HttpError } from "../http/http-error";
import type { Patience } from "../http/retries";
import { compareAsUtf8 } from "../listing/byte-order";
import { joinChunks } from "../listing/read-whole";
import type { Bucket } from "./bucket";
import { type ListedObject, type ListPage, parseListPage } from "./list-page";

/** Several times a page of 1,000 keys of the greatest length, with every byte escaped. */
const MOST_PAGE_BYTES = 16 * 1024 * 1024;
/** The last character in UTF-8's order. A folder's name with this after it comes after the keys in it. */
const LAST_CHARACTER = "\u{10FFFF}";
/** How a server refuses `start-after`. */
const UNKNOWN_PARAMETER = [400, 501];

/** The objects whose keys start with a prefix, page by page, in byte order and each once. */
export class ObjectPages {
  /** True once the last page has been given. */
  isDone = false;
  readonly #bucket: Bucket;
  readonly #query: Record<string, string> & { prefix: string };
  readonly #usedTokens = new Set<string>();
  #token?: string;
  #lastKey = "";
  #canSkip = true;

  constructor(bucket: Bucket, prefix: string, { pageSize }: { pageSize?: number } = {}) {
    this.#bucket = bucket;
    this.#query = { "list-type": "2", "encoding-type": "url", prefix };
    if (pageSize) this.#query["max-keys"] = String(pageSize);
  }

  /** The next page, which may be empty. The rest of the `unwanted` folder, if one is named, may be missing. */
  async next(signal?: AbortSignal, unwanted?: string): Promise<ListedObject[]> {
    const isFirst = this.#token === undefined;
    const { objects, token } =
      (await this.#pageAfter(unwanted, signal)) ??
      (await this.#request(this.#token ? { "continuation-token": this.#token } : {}, signal));
    if (token && this.#usedTokens.has(token)) throw this.#fault("goes round in a circle");
    if (token) this.#usedTokens.add(token);
    this.#token = token;
    this.isDone = token === undefined;
    // Directory buckets list in no order. That can be mended only if there is no more to come.
    if (isFirst && this.isDone) objects.sort((a, b) => compareAsUtf8(a.key, b.key));
    return objects.filter(({ key }) => this.#isNew(key));
  }

  /** The page that follows a folder. Undefined if there is none to skip, or the server can't. */
  async #pageAfter(folder: string | undefined, signal?: AbortSignal): Promise<ListPage | undefined> {
    if (folder === undefined || !this.#canSkip) return undefined;
    const after = folder + LAST_CHARACTER;
    if (compareAsUtf8(after, this.#lastKey) <= 0) return undefined;
    // The token leads on as well, so a jump that fails is not tried again.
    const page = await this.#request({ "start-after": after }, signal, { retries: 0 }).catch((error) => {
      if (!(error instanceof HttpError)) throw error;
      if (UNKNOWN_PARAMETER.includes(error.status)) this.#canSkip = false;
    });
    if (!page) return undefined;
    // A page that is empty and not the last does not show that the server went where it was told.
    const first = page.objects[0];
    if (first ? compareAsUtf8(first.key, after) > 0 : !page.token) return page;
    if (first) this.#canSkip = false;
    return undefined;
  }

  /** False for a key that was just given. Throws for one that is out of place. */
  #isNew(key: string): boolean {
    if (!key.startsWith(this.#query.prefix))
      throw this.#fault("has keys outside the prefix that was asked for");
    const order = compareAsUtf8(key, this.#lastKey);
    if (order < 0) {
      throw new XioError(
        "ERR_UNSUPPORTED",
        `${this.#bucket.host} does not list keys in order, as directory buckets don't; name the objects, or a prefix that fits one page`,
      );
    }
    this.#lastKey = key;
    return order > 0;
  }

  #fault(fault: string): HttpError {
    return new HttpError(200, `${this.#bucket.host} sent a listing that ${fault}`);
  }

  async #request(
    position: Record<string, string>,
    signal?: AbortSignal,
    patience?: Partial<Patience>,
  ): Promise<ListPage> {
    const link = {
      ...this.#bucket.patience,
      ...patience,
      transport: this.#bucket.listing({ ...this.#query, ...position }),
    };
    return getWhole(link, signal, async (exchange) => {
      const bytes = await joinChunks(() => exchange.next(), MOST_PAGE_BYTES);
      return parseListPage(new TextDecoder().decode(bytes), link.transport.host);
    });
  }
}
