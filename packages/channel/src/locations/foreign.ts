import { checkCount } from "../arguments";
import type { Channel, Source } from "../contracts";
import { guardChannel } from "../guards/channel";
import { guardSource, hintsOf } from "../guards/source";
import { checkReadCount, readFully } from "../reading/read-fully";

/** Holds someone's source to the contract, so that a short read can't pass for the end of the data. */
export function foreignSource(source: Source): Source & AsyncDisposable {
  checkCount("A source's size", source.size);
  const channel = source.channel?.bind(source);
  return guardSource({
    ...hintsOf(source),
    size: source.size,
    fill: (into, position, signal) => readFully(source, into, position, { signal }),
    channel: channel && ((start, end) => foreignChannel(channel(start, end))),
    assertUnchanged: source.assertUnchanged?.bind(source),
    close: () => source.close?.(),
  });
}

/** Holds someone's channel to the contract, so that a wrong count is an error and not an endless loop. */
export function foreignChannel(channel: Channel): Channel & AsyncDisposable {
  return guardChannel({
    async read(into, signal) {
      const count = await channel.read(into, { signal });
      if (count !== null) checkReadCount("read", count, 1, into.length);
      return count;
    },
    close: () => channel.close?.(),
  });
}
