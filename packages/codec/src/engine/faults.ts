import { XioError } from "@x/channel";
import { option, remedy } from "@x/channel/internal";

export function corrupt(format: string, position: number, detail: string): XioError {
  const message = `damaged ${format} data at stored byte ${position}: ${detail}; get a fresh copy of the file`;
  return new XioError("ERR_CORRUPT", message);
}

export function truncated(format: string, position: number): XioError {
  const message = `the ${format} data is cut off at stored byte ${position}; check that the file was copied or written in full`;
  return new XioError("ERR_TRUNCATED", message);
}

export function trailingData(format: string, position: number): XioError {
  const problem = `foreign bytes or a damaged header follow the ${format} data at stored byte ${position}`;
  return new XioError("ERR_TRAILING_DATA", problem, {
    remedy: remedy`to accept the data before them, use ${option("trailing", "ignore")}`,
  });
}

/** A split did not arrive at the block where its neighbour starts. */
export function splitsDisagree(format: string, position: number): XioError {
  const message = `what looks like a ${format} block at stored byte ${position} is not one of this file's blocks, so its splits would not join up; read the file whole`;
  return new XioError("ERR_CORRUPT", message);
}
