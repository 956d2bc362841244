// A record format for WARC (ISO 28500), in which a record's header gives the length of its content. It uses only
// xio's public API. A record is its header and its content, without the two CRLFs that follow.
import { XioError } from "@x/channel";

const HEADER_END = "\r\n\r\n";
const LONGEST_HEADER = 65536;
const VERSION_LINE = /^WARC\/1\.[01]\r\n/;

const latin1 = (bytes) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");

class WarcScanner {
  /** Where the record begins that is not yet complete. */
  unfinished = 0;
  #position = 0;
  /** Its header, as far as it has come. */
  #header = "";
  /** Where its content ends, once the header is whole. */
  #end;

  scan(chunk, found) {
    const chunkStart = this.#position;
    this.#position += chunk.length;
    while (this.unfinished < this.#position) {
      if (this.#end === undefined)
        this.#readHeader(chunk.subarray(Math.max(0, this.unfinished - chunkStart)));
      if (this.#end === undefined || this.#end + HEADER_END.length > this.#position) return;
      found.add(this.unfinished, this.#end);
      this.unfinished = this.#end + HEADER_END.length;
      this.#header = "";
      this.#end = undefined;
    }
  }

  finish() {
    if (this.unfinished < this.#position) throw new XioError("ERR_TRUNCATED", "the WARC record is cut off");
  }

  #readHeader(bytes) {
    let length = -1;
    for (let at = 0; length < 0 && at < bytes.length; at += 1024) {
      this.#header += latin1(bytes.subarray(at, at + 1024));
      length = this.#header.indexOf(HEADER_END);
    }
    if (length < 0 && this.#header.length <= LONGEST_HEADER) return;
    const size = /^Content-Length:\s*(\d+)\s*$/im.exec(this.#header.slice(0, Math.max(0, length)))?.[1];
    if (!size || !VERSION_LINE.test(this.#header))
      throw new XioError("ERR_INVALID_RECORD", "this is not a WARC header with a Content-Length");
    this.#end = this.unfinished + length + HEADER_END.length + Number(size);
  }
}

export const warc = {
  key: "warc 1",
  // A record is reported once the CRLFs after it have come.
  lookahead: HEADER_END.length,
  scanner: () => new WarcScanner(),
  // Content may look like this too. Then the split before the guess fails, and `exactSplits` is the way out.
  guess(bytes) {
    const at = latin1(bytes).indexOf(`${HEADER_END}WARC/1.`);
    return at < 0 ? undefined : at + HEADER_END.length;
  },
};
