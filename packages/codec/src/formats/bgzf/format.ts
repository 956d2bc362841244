import type { Format } from "../format";
import { LARGEST_HELD_SPAN } from "../gzip/format";
import { LARGEST_MEMBER, memberSize } from "./header";

export const bgzf: Format<"bgzf"> = {
  name: "bgzf",
  block: "member",
  access: "direct",
  largestBlock: LARGEST_MEMBER,
  // Only a block that ordinary gzip members have joined is this large, and those are inflated in order.
  suitsThreads: ({ decoded }) => decoded <= LARGEST_HELD_SPAN,
  detect: (head) => memberSize(head) > 0,
  load: async () => (await import("./decoder")).load(),
};
