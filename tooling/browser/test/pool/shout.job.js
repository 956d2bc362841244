// A job as a package other than codec would write it.
import { XioError } from "@x/channel";
import { instantiate } from "@x/codec/internal";

/** Appends its input in capitals, and tells where it ran. Its parameter names a way to fail. */
export const shout = {
  name: "shout",
  start(module) {
    const { answer } = instantiate(module);
    return {
      run(input, failure, output) {
        output.append(new TextEncoder().encode(new TextDecoder().decode(input).toUpperCase()));
        if (failure === "bug") throw new RangeError("a bug");
        if (failure === "data")
          throw Object.assign(new XioError("ERR_LIMIT", "too loud"), {
            remedy: { options: [{ volume: 1 }] },
          });
        return { answer: answer(), isOnThread: "port" in globalThis };
      },
    };
  },
};
