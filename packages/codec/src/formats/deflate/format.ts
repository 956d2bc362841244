import { looksLikeText } from "../../lookalikes/binary";
import type { Format } from "../format";

/** Raw deflate (RFC 1951) has no magic bytes. */
export const deflate: Format<"deflate"> = {
  name: "deflate",
  block: "file",
  access: "none",
  naming: { ending: /\.deflate$/, title: "deflate" },
  isKnownByName: true,
  detect: (head, name) => head.length > 0 && name.endsWith(".deflate") && !looksLikeText(head),
  load: async () => (await import("./decoder")).load(),
};
